import { parentPort } from "node:worker_threads";
import { instance } from "@viz-js/viz";
import { layOut, type LayoutRequest } from "./lay-out";

const graphviz = instance();

// A failure is left unhandled: it ends the thread and reaches its owner as an "error" event.
parentPort?.on("message", (request: LayoutRequest) => {
  void graphviz.then((viz) => parentPort?.postMessage(layOut(viz, request)));
});
