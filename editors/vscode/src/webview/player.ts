import type { PanelState } from "../panel-messages";
import type { Action, Timeline, Trace, UpdateStage } from "../protocol";
import { BatchList } from "./batch-list";
import { button, fill, html, icon, iconButton, send, whenChanged, withAttributes } from "./dom";
import { Outline } from "./outline";
import { StepList } from "./step-list";
import { TimelineView } from "./timeline";

const PLAY_INTERVAL_MS = 950;
const MOST_ACTIONS = 100;

type Move = { type: "stepBack" | "stepForward" } | { type: "goToStep"; step: number };

/** The controls, the list of steps and the timeline. With no trace, the batches of a network's update. */
export class Player {
  private readonly first = iconButton("first", "First step", () =>
    this.moveBy({ type: "goToStep", step: 0 }),
  );
  private readonly back = iconButton("back", "Step back", () => this.moveBy({ type: "stepBack" }));
  private readonly play = iconButton("play", "Play", () => this.togglePlay());
  private readonly forward = iconButton("forward", "Step forward", () =>
    this.moveBy({ type: "stepForward" }),
  );
  private readonly position = html("span", { class: "position" });
  private readonly undo = button({ class: "action" }, () => send({ type: "undo" }), icon("undo"), "Undo");
  private readonly simulate = button({ class: "action" }, () => send({ type: "simulate" }));
  private readonly transport = html(
    "div",
    { class: "transport" },
    this.first,
    this.back,
    this.play,
    this.forward,
    this.position,
  );
  private readonly actions = html("div", { class: "actions" });
  private readonly goToStep = (step: number) => this.moveBy({ type: "goToStep", step });
  private readonly outline = new Outline(() => this.redraw());
  private readonly list = new StepList(this.goToStep, (fold) => this.outline.toggle(fold));
  private readonly timeline = new TimelineView(this.goToStep);
  readonly batches = new BatchList(() => this.redraw());
  readonly root = html(
    "section",
    { class: "player" },
    html("div", { class: "controls" }, this.transport, this.undo, this.simulate),
    this.actions,
    this.list.root,
    this.batches.root,
    this.timeline.root,
  );
  private trace: Trace | null = null;
  private playing = false;
  private timer: number | undefined;

  /** `redraw` is called when the user changes something that the server knows nothing of. */
  constructor(private readonly redraw: () => void) {}

  update({ model, trace }: PanelState, timeline: Timeline | null, stages: UpdateStage[]): void {
    const before = this.trace;
    this.trace = trace;
    const simulating = trace?.kind === "simulation";
    this.root.hidden = !model?.revision;
    this.transport.hidden = !trace;
    this.undo.hidden = this.actions.hidden = !simulating;
    this.simulate.textContent = trace ? (simulating ? "Start over" : "Simulate from here") : "Simulate";
    const stretches = trace ? this.outline.stretchesOf(trace) : [];
    this.batches.update(trace ? [] : stages);
    // The list goes after the timeline, which decides how many of its rows are in sight.
    this.timeline.update(trace, stretches, timeline);
    this.list.update(trace, stretches);
    this.drawActions({ revision: trace?.revision ?? "", enabled: simulating ? trace.current.enabled : [] });
    if (!trace || trace.spec !== before?.spec || this.isAtEnd()) this.setPlaying(false);
    if (!trace) return;

    const { step } = trace.current;
    this.position.textContent = `Step ${step} of ${trace.steps.length}`;
    this.first.disabled = this.back.disabled = this.undo.disabled = step === 0;
    this.forward.disabled = this.isAtEnd();
    this.play.disabled = trace.steps.length === 0;
  }

  togglePlay(): void {
    if (!this.trace?.steps.length) return;
    this.setPlaying(!this.playing);
    if (this.playing) send(this.isAtEnd() ? { type: "goToStep", step: 0 } : { type: "stepForward" });
  }

  /** A move by hand, which ends playing. */
  moveBy(move: Move): void {
    this.setPlaying(false);
    const { batches } = this;
    if (this.trace) send(move);
    else batches.choose("step" in move ? move.step : batches.chosen + (move.type === "stepBack" ? -1 : 1));
  }

  private isAtEnd(): boolean {
    return this.trace?.loopStart === null && this.trace.current.step === this.trace.steps.length;
  }

  private setPlaying(playing: boolean): void {
    if (playing === this.playing) return;
    this.playing = playing;
    clearInterval(this.timer);
    if (playing) this.timer = setInterval(() => send({ type: "stepForward" }), PLAY_INTERVAL_MS);
    const title = playing ? "Pause" : "Play";
    fill(withAttributes(this.play, { title, "aria-label": title }), icon(playing ? "pause" : "play"));
  }

  private readonly drawActions = whenChanged(
    ({ revision, enabled }: { revision: string; enabled: Action[] }) => {
      const chips = enabled
        .slice(0, MOST_ACTIONS)
        .map(({ id, title }) =>
          button({ class: "fire" }, () => send({ type: "fire", id, revision }), icon("play"), title),
        );
      const rest = enabled.length - chips.length;
      fill(
        this.actions,
        ...chips,
        enabled.length === 0 && "Nothing can fire: a deadlock.",
        rest > 0 && `and ${rest} more`,
      );
    },
  );
}
