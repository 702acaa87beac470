// A model with coordinates, in pixels at 100%. The layout makes it and the panel paints it.

import type { Graph, GraphEdge, GraphNode, ModelRef } from "../protocol";
import type { Box, Point } from "./geometry";

export interface Drawing extends ModelRef {
  revision: string;
  kind: Graph["kind"];
  shapes: Shape[];
  wires: Wire[];
  /** How many of the model's nodes have no shape. */
  omitted: number;
  /** Whether the model is large enough to be shown in part. */
  large: boolean;
}

export interface Shape extends Box {
  node: GraphNode;
  /** Shown only as a neighbour of what matters. */
  faint: boolean;
  inside: string;
  label: (Box & { lines: string[] }) | null;
}

export interface Wire {
  edge: GraphEdge;
  /** The arc in the other direction, which shares this line. */
  opposite: GraphEdge | null;
  /** A point, and then three more for each cubic Bézier segment. */
  curve: Point[];
  /** The tips of the arrowheads, beyond the curve's end and before its start. */
  head: Point | null;
  tail: Point | null;
}

export const LINE_HEIGHT = 15;
