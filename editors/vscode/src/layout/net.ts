import type { Viz } from "@viz-js/viz";
import type { GraphEdge } from "../protocol";
import type { Shape, Wire } from "./drawing";
import { boundsOf } from "./geometry";
import { type Attributes, runGraphviz } from "./graphviz";

/** Beyond this, layers get slow to compute and too wide to read. */
const MOST_WIRES_IN_LAYERS = 300;
const MOST_SHAPES_FOR_STRESS = 1000;
/** Of the space that the picture usually has: half a window, less the list of steps. */
const ASPECT_RATIO = 1.4;

/** Positions the shapes, and returns the wires between them. */
export function layOutNet(viz: Viz, shapes: Shape[], edges: GraphEdge[]): Wire[] {
  const pairs = pairOpposites(edges);
  const lines = pairs.map(({ edge, opposite }) => ({
    from: edge.from,
    to: edge.to,
    attributes: { dir: opposite ? "both" : "forward", arrowsize: 0.8, len: 1.4 },
  }));
  const layers = (rankdir: string) => ({ layout: "dot", rankdir, ranksep: 0.42, nodesep: 0.3 });
  const candidates: Attributes[] =
    pairs.length <= MOST_WIRES_IN_LAYERS
      ? [layers("LR"), layers("TB")]
      : [
          {
            layout: shapes.length <= MOST_SHAPES_FOR_STRESS ? "neato" : "sfdp",
            mode: "sgd",
            K: 1.4,
            overlap: "vpsc",
          },
        ];

  const { positions, routes } = candidates
    .map((attributes) => {
      const layout = runGraphviz(viz, attributes, shapes, lines);
      const { width, height } = boundsOf(
        shapes.map((shape, index) => ({ ...shape, ...layout.positions[index] })),
      );
      return { ...layout, size: Math.max(width, height * ASPECT_RATIO) };
    })
    .reduce((best, other) => (other.size < best.size ? other : best));
  shapes.forEach((shape, index) => Object.assign(shape, positions[index]));
  return pairs.flatMap((pair, index) => (routes[index] ? { ...pair, ...routes[index] } : []));
}

/** A place that a transition takes and puts back gets one line with two heads. */
function pairOpposites(edges: GraphEdge[]): Pick<Wire, "edge" | "opposite">[] {
  const pairs = new Map<string, Pick<Wire, "edge" | "opposite">>();
  for (const edge of edges) {
    const plain = edge.kind === "arc" && edge.weight === 1;
    const partner = plain ? pairs.get(`${edge.to} ${edge.from}`) : undefined;
    if (partner) partner.opposite = edge;
    else pairs.set(plain ? `${edge.from} ${edge.to}` : edge.id, { edge, opposite: null });
  }
  return [...pairs.values()];
}
