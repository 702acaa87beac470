import type { PanelState } from "./panel-messages";
import type { ModelRef, Timeline } from "./protocol";

/** Keeps the timeline of the shown trace up to date, with the formulas that the user watches in each model. */
export class TimelineFeed {
  timeline: Timeline | null = null;
  private readonly watches = new Map<string, string[]>();
  private run: string | undefined;
  private question: string | undefined;

  constructor(
    private readonly fetch: (uri: string, watch: string[]) => Promise<Timeline>,
    private readonly onChanged: (timeline: Timeline | null) => void,
  ) {}

  watch(model: ModelRef, formula: string): void {
    this.unwatch(model, formula);
    this.watches.get(keyOf(model))?.push(formula);
  }

  unwatch(model: ModelRef, formula: string): void {
    const others = this.watches.get(keyOf(model))?.filter((other) => other !== formula);
    this.watches.set(keyOf(model), others ?? []);
  }

  /** An edit to a `let` can change a row and nothing else, hence the document's `version`. */
  follow({ uri, trace }: PanelState, version: number | undefined): void {
    const run = trace
      ? JSON.stringify([uri, trace.revision, trace.spec, trace.steps.map(({ id }) => id)])
      : undefined;
    if (run !== this.run) this.set(null);
    this.run = run;
    const watch = (trace && this.watches.get(keyOf({ uri, model: trace.model }))) ?? [];
    const question = run && JSON.stringify([run, version, watch]);
    if (question === this.question) return;
    this.question = question;
    if (question === undefined) return;
    const accept = (timeline: Timeline | null) => question === this.question && this.set(timeline);
    // The request fails where the trace was withdrawn meanwhile.
    this.fetch(uri, watch).then(accept, () => accept(null));
  }

  private set(timeline: Timeline | null): void {
    this.timeline = timeline;
    this.onChanged(timeline);
  }
}

function keyOf({ uri, model }: ModelRef): string {
  return JSON.stringify([uri, model]);
}
