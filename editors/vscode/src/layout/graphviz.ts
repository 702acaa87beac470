import type { Viz } from "@viz-js/viz";
import type { Connection, Route, Shape } from "./drawing";
import type { Point } from "./geometry";

export type Attributes = Record<string, string | number | boolean | { html: string }>;

export const POINTS_PER_INCH = 72;

interface Output {
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string }[];
}

/** Attributes, beyond the shapes' sizes and the wires' arrowheads. */
interface Settings {
  graph: Attributes;
  node?: (shape: Shape) => Attributes;
  edge?: (connection: Connection) => Attributes;
}

/** Where Graphviz puts each shape and wire, in their order. It sees numbers and sizes, never a name. */
export function runGraphviz(
  viz: Viz,
  shapes: Shape[],
  connections: Connection[],
  settings: Settings,
): { positions: Point[]; routes: Route[] } {
  const numbers = new Map(shapes.map(({ node }, index) => [node.id, String(index)]));
  const output = viz.renderJSON({
    graphAttributes: settings.graph,
    nodes: shapes.map((shape, index) => ({
      name: String(index),
      attributes: { ...outline(shape), ...settings.node?.(shape) },
    })),
    edges: connections.map((connection, id) => ({
      tail: numbers.get(connection.edge.from) ?? "",
      head: numbers.get(connection.edge.to) ?? "",
      attributes: { id, dir: connection.arrows, arrowsize: 0.7, ...settings.edge?.(connection) },
    })),
  }) as Output;

  const positions: Point[] = [];
  const routes: Route[] = [];
  for (const { name, pos } of output.objects ?? []) positions[Number(name)] = parsePoint(pos);
  for (const { id, pos } of output.edges ?? []) if (pos) routes[Number(id)] = parseRoute(pos);
  return { positions, routes };
}

function outline({ node, width, height }: Shape): Attributes {
  return {
    shape: node.kind === "place" ? "circle" : "box",
    fixedsize: true,
    margin: 0,
    width: width / POINTS_PER_INCH,
    height: height / POINTS_PER_INCH,
    label: "",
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
