// The parts of a picture that no step changes.

import { LINE_HEIGHT, type Shape, type Wire } from "../layout/drawing";
import { distance, type Point, sample, towards } from "../layout/geometry";
import type { Id } from "../protocol";
import { svg } from "./dom";

const coordinates = ({ x, y }: Point) => `${x.toFixed(1)},${y.toFixed(1)}`;

export function translation(point: Point): string {
  return `translate(${coordinates(point)})`;
}

export function polyline(points: Point[]): string {
  return `M${points.map(coordinates).join(" ")}`;
}

export function paintWire({ edge, curve, head, tail }: Wire): SVGGElement {
  const [start, end] = [curve[0], curve.at(-1)];
  const d = `${polyline(curve.slice(0, 1))}C${curve.slice(1).map(coordinates).join(" ")}`;
  const group = svg("g", { class: `wire ${edge.kind}` }, svg("path", { class: "line", d }));
  if (head && end) group.append(edge.kind === "inhibitor" ? ring(end, head) : arrowhead(end, head));
  if (tail && start) group.append(arrowhead(start, tail));
  if ("weight" in edge && edge.weight !== 1) {
    const points = sample(curve, 4);
    group.append(svg("text", { ...points[points.length >> 1], class: "label" }, String(edge.weight)));
  }
  return group;
}

function arrowhead(base: Point, tip: Point): SVGElement {
  const length = distance(base, tip);
  const corners = [tip, towards(base, tip, -1, length * 0.48), towards(base, tip, -1, -length * 0.48)];
  return svg("path", { class: "head", d: `${polyline(corners)}z` });
}

function ring(base: Point, tip: Point): SVGElement {
  const r = distance(base, tip) / 2;
  const { x, y } = towards(base, tip, r);
  return svg("circle", { class: "ring", cx: x, cy: y, r });
}

export function paintShape(shape: Shape, nameOf: (id: Id) => string): SVGGElement {
  const { node, width, height, inside, label } = shape;
  const outline = (name: string, grow: number) =>
    node.kind === "transition"
      ? svg("rect", {
          class: name,
          x: -width / 2 - grow,
          y: -height / 2 - grow,
          width: width + 2 * grow,
          height: height + 2 * grow,
          rx: 3 + grow,
        })
      : svg("circle", { class: name, r: width / 2 + grow });
  const kinds = [node.kind, shape.faint && "faint", node.kind === "switch" && node.ingress && "ingress"];
  const group = svg(
    "g",
    {
      class: ["node", ...kinds.filter(Boolean)].join(" "),
      transform: translation(shape),
      "aria-label": node.name,
      role: "button",
    },
    svg("title", {}, describe(shape, nameOf)),
    outline("halo", 5),
    outline("body", 0),
    node.kind === "switch" && node.egress && outline("rim", -3.5),
    node.kind === "place" && svg("circle", { class: "token", r: 5.5 }),
    inside && svg("text", { class: "name" }, inside),
  );
  if (node.kind === "transition" && node.fairness !== "none") {
    const transform = translation({ x: width / 2 - 1, y: -height / 2 });
    group.append(
      svg(
        "g",
        { class: "fairness", transform },
        svg("circle", { r: 6.5 }),
        svg("text", {}, node.fairness.charAt(0)),
      ),
    );
  }
  label?.lines.forEach((line, index) => {
    const y = label.y - shape.y - label.height / 2 + (index + 0.5) * LINE_HEIGHT;
    const role = inside !== "" || index > 0;
    group.append(svg("text", { class: role ? "label role" : "label", x: label.x - shape.x, y }, line));
  });
  return group;
}

function describe({ node }: Shape, nameOf: (id: Id) => string): string {
  if (node.kind !== "transition") return `${node.kind} ${node.name}`;
  const fairness = node.fairness === "none" ? "" : `${node.fairness} `;
  const transits = node.transits.map(
    ({ from, to }) => `${from === null ? "new" : nameOf(from)} → ${nameOf(to)}`,
  );
  return [`${fairness}transition ${node.name}`, ...transits].join("\n");
}
