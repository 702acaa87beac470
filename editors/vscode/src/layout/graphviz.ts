import type { Viz } from "@viz-js/viz";
import type { Id } from "../protocol";
import type { Shape, Wire } from "./drawing";
import type { Point } from "./geometry";

export type Attributes = Record<string, string | number | boolean>;
export type Route = Pick<Wire, "curve" | "head" | "tail">;

export const POINTS_PER_INCH = 72;

interface Output {
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string }[];
}

/** Where Graphviz puts each shape and edge, in their order. It sees numbers and sizes, never a name. */
export function runGraphviz(
  viz: Viz,
  graphAttributes: Attributes,
  shapes: Shape[],
  edges: { from: Id; to: Id; attributes: Attributes }[],
): { positions: Point[]; routes: Route[] } {
  const numbers = new Map(shapes.map(({ node }, index) => [node.id, String(index)]));
  const output = viz.renderJSON({
    graphAttributes,
    nodes: shapes.map((shape, index) => ({ name: String(index), attributes: nodeAttributes(shape) })),
    edges: edges.map(({ from, to, attributes }, id) => ({
      tail: numbers.get(from) ?? "",
      head: numbers.get(to) ?? "",
      attributes: { ...attributes, id },
    })),
  }) as Output;

  const positions: Point[] = [];
  const routes: Route[] = [];
  for (const { name, pos } of output.objects ?? []) positions[Number(name)] = parsePoint(pos);
  for (const { id, pos } of output.edges ?? []) if (pos) routes[Number(id)] = parseRoute(pos);
  return { positions, routes };
}

/** An empty table as the label keeps room for the real one, above or below the shape. */
function nodeAttributes({ node, width, height, label }: Shape) {
  const room = label && `width="${Math.ceil(label.width)}" height="${height + label.height}"`;
  return {
    shape: node.kind === "transition" ? "box" : "circle",
    fixedsize: room ? "shape" : true,
    margin: 0,
    width: width / POINTS_PER_INCH,
    height: height / POINTS_PER_INCH,
    label: room ? { html: `<table border="0" ${room}><tr><td></td></tr></table>` } : "",
  };
}

function parsePoint(text: string): Point {
  const [x = 0, y = 0] = text.split(",").slice(-2).map(Number);
  return { x, y: -y };
}

/** Reads `s,x,y e,x,y x,y x,y …`, where the tips `s` and `e` are optional. */
function parseRoute(text: string): Route {
  const words = text.split(/\s+/);
  const tip = (prefix: string) => words.filter((word) => word.startsWith(prefix)).map(parsePoint)[0] ?? null;
  return {
    curve: words.filter((word) => !/^[se],/.test(word)).map(parsePoint),
    head: tip("e,"),
    tail: tip("s,"),
  };
}
