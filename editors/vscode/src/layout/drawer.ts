import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { messageOf } from "../errors";
import type { Graph, Id, ModelRef } from "../protocol";
import type { Drawing } from "./drawing";
import type { LayoutRequest } from "./worker";

/** Keeps the drawing of one model up to date. A layout can take seconds, so it runs in a thread. */
export class Drawer {
  drawing: Drawing | undefined;
  notice: string | null = null;
  /** Draw a large model in full, and not just the part that matters. */
  whole = false;
  private wanted: { model: string; revision: string; whole: boolean; touched: Set<Id> } | undefined;
  private worker: Worker | undefined;
  private job: AbortController | undefined;

  constructor(
    private readonly workerScript: string,
    private readonly fetchGraph: (model: ModelRef) => Promise<Graph>,
    private readonly onFinished: (drawing: Drawing | undefined) => void,
  ) {}

  /** Starts a layout, unless the last one is of this revision and has every `touched` node. */
  want(ref: ModelRef, revision: string, touched: Id[]): void {
    const model = JSON.stringify(ref);
    if (model !== this.wanted?.model) this.whole = false;
    const { wanted, whole } = this;
    const same = wanted?.model === model && wanted.revision === revision && wanted.whole === whole;
    if (same && this.covers(touched)) return;
    this.wanted = { model, revision, whole, touched: new Set(touched) };
    this.notice = "Drawing…";
    this.stopJob();
    this.job = new AbortController();
    void this.draw(ref, touched, this.job.signal);
  }

  reset(): void {
    this.stopJob();
    this.stopWorker();
    this.drawing = this.wanted = undefined;
    this.notice = null;
  }

  private covers(touched: Id[]): boolean {
    // A running job is judged when it is done, by what it drew.
    if (this.job) return true;
    const drawn = new Set(this.drawing?.shapes.map(({ node }) => node.id));
    return touched.every((id) => drawn.has(id) || this.wanted?.touched.has(id));
  }

  private async draw(model: ModelRef, touched: Id[], signal: AbortSignal): Promise<void> {
    let drawing: Drawing | undefined;
    let failure: string | null = null;
    try {
      const request: LayoutRequest = { graph: await this.fetchGraph(model), touched, whole: this.whole };
      signal.throwIfAborted();
      // An edit may have overtaken the request.
      if (this.wanted) this.wanted.revision = request.graph.revision;
      this.worker ??= new Worker(this.workerScript).on("error", () => undefined);
      this.worker.postMessage(request);
      [drawing] = (await once(this.worker, "message", { signal })) as [Drawing];
      this.drawing = drawing = { ...drawing, ...model };
    } catch (error) {
      if (signal.aborted) return;
      this.stopWorker();
      failure = `Cannot draw this model: ${messageOf(error)}`;
    }
    this.job = undefined;
    this.notice = failure;
    this.onFinished(drawing);
  }

  private stopJob(): void {
    if (!this.job) return;
    this.job.abort();
    this.job = undefined;
    this.stopWorker();
  }

  private stopWorker(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
