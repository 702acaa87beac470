import type { Viz } from "@viz-js/viz";
import type { GraphEdge } from "../protocol";
import type { Shape, Wire } from "./drawing";
import { between, boundsOf, towards } from "./geometry";
import { POINTS_PER_INCH, runGraphviz } from "./graphviz";
import { spread } from "./spread";

const MOST_SWITCHES_FOR_STRESS = 1000;
const ARROW_LENGTH = 10;
/** Between a link's middle and each of two opposite rules. */
const LANE_OFFSET = 5;

/** Positions the switches by their links alone, so that no rule change moves one. Returns the wires. */
export function layOutNetwork(viz: Viz, shapes: Shape[], edges: GraphEdge[]): Wire[] {
  const byId = new Map(shapes.map((shape) => [shape.node.id, shape]));
  const length = (shapes.length <= 12 ? 140 : 92) / POINTS_PER_INCH;
  const links = edges
    .filter(({ kind }) => kind === "link")
    .map(({ from, to }) => {
      const minor = byId.get(from)?.faint === true || byId.get(to)?.faint === true;
      return { from, to, attributes: { len: minor ? length * 0.75 : length } };
    });
  const layout = shapes.length <= MOST_SWITCHES_FOR_STRESS ? "neato" : "sfdp";
  const { positions } = runGraphviz(viz, { layout, mode: "sgd", K: length, overlap: true }, shapes, links);
  shapes.forEach((shape, index) => Object.assign(shape, positions[index]));
  turnTrafficRightwards(shapes);
  if (layout === "neato") {
    const busy = edges
      .filter(({ kind }) => kind === "rule")
      .map(({ from, to }) => [byId.get(from), byId.get(to)]);
    spread(
      shapes,
      busy.flatMap(([from, to]) => (from && to ? [[from, to] as const] : [])),
    );
  }

  const rules = new Set(edges.filter(({ kind }) => kind === "rule").map(({ from, to }) => `${from} ${to}`));
  return edges.flatMap((edge) => {
    const [from, to] = [byId.get(edge.from), byId.get(edge.to)];
    if (!from || !to) return [];
    if (edge.kind === "link")
      return {
        edge,
        opposite: null,
        curve: [from, from, to, to].map(({ x, y }) => ({ x, y })),
        head: null,
        tail: null,
      };
    const lane = rules.has(`${edge.to} ${edge.from}`) ? LANE_OFFSET : 0;
    const start = towards(from, to, from.width / 2 + 5, lane);
    const head = towards(to, from, to.width / 2 + 5, -lane);
    const end = towards(head, start, ARROW_LENGTH);
    return {
      edge,
      opposite: null,
      curve: [start, between(start, end, 1 / 3), between(start, end, 2 / 3), end],
      head,
      tail: null,
    };
  });
}

function turnTrafficRightwards(shapes: Shape[]): void {
  const centre = (role: "ingress" | "egress") =>
    boundsOf(shapes.filter(({ node }) => node.kind === "switch" && node[role]));
  const [from, to] = [centre("ingress"), centre("egress")];
  const angle = -Math.atan2(to.y - from.y, to.x - from.x);
  for (const shape of shapes) {
    const { x, y } = shape;
    shape.x = x * Math.cos(angle) - y * Math.sin(angle);
    shape.y = x * Math.sin(angle) + y * Math.cos(angle);
  }
}
