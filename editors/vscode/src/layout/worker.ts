import { parentPort } from "node:worker_threads";
import { instance } from "@viz-js/viz";
import type { Graph, Id } from "../protocol";
import type { Drawing } from "./drawing";
import { placeLabels } from "./labels";
import { layOutNet } from "./net";
import { layOutNetwork } from "./network";
import { isLarge, partThatMatters } from "./part";
import { shapeOf } from "./shapes";

export interface LayoutRequest {
  graph: Graph;
  /** The nodes of the shown trace. */
  touched: Id[];
  whole: boolean;
}

const graphviz = instance();

async function layOut({ graph, touched, whole }: LayoutRequest): Promise<Drawing> {
  const { uri, model, revision, kind } = graph;
  const { core, shown } = partThatMatters(graph, touched, whole);
  const shapes = graph.nodes
    .filter(({ id }) => shown.has(id))
    .map((node) => shapeOf(node, !core.has(node.id)));
  const edges = graph.edges.filter(({ from, to }) => shown.has(from) && shown.has(to));
  const wires = (kind === "net" ? layOutNet : layOutNetwork)(await graphviz, shapes, edges);
  placeLabels(shapes, wires);
  const omitted = graph.nodes.length - shapes.length;
  return { uri, model, revision, kind, shapes, wires, omitted, large: isLarge(graph) };
}

// A failure is left unhandled: it ends the thread and reaches its owner as an "error" event.
parentPort?.on("message", (request: LayoutRequest) => {
  void layOut(request).then((drawing) => parentPort?.postMessage(drawing));
});
