import type { PanelState } from "../panel-messages";
import type { Action, Step, Trace } from "../protocol";
import { button, fill, html, icon, iconButton, send, whenChanged, withAttributes } from "./dom";

const PLAY_INTERVAL_MS = 950;
const MOST_ACTIONS = 100;

type Run = Pick<Trace, "kind" | "steps">;

/** The controls and the list of steps. */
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
  private readonly list = html("div", { class: "steps" });
  readonly root = html(
    "section",
    { class: "player" },
    html("div", { class: "controls" }, this.transport, this.undo, this.simulate),
    this.actions,
    this.list,
  );
  private rows: HTMLElement[] = [];
  private trace: Trace | null = null;
  private playing = false;
  private timer: number | undefined;

  update({ model, trace }: PanelState): void {
    const before = this.trace;
    this.trace = trace;
    const simulating = trace?.kind === "simulation";
    this.root.hidden = !model?.revision;
    this.transport.hidden = this.list.hidden = !trace;
    this.undo.hidden = this.actions.hidden = !simulating;
    this.simulate.textContent = trace ? (simulating ? "Start over" : "Simulate from here") : "Simulate";
    this.drawList(trace && { kind: trace.kind, steps: trace.steps });
    this.drawActions({ revision: trace?.revision ?? "", enabled: simulating ? trace.current.enabled : [] });
    if (!trace || trace.spec !== before?.spec || this.isAtEnd()) this.setPlaying(false);
    if (!trace) return;

    const { step } = trace.current;
    this.position.textContent = `Step ${step} of ${trace.steps.length}`;
    this.first.disabled = this.back.disabled = this.undo.disabled = step === 0;
    this.forward.disabled = this.isAtEnd();
    this.play.disabled = trace.steps.length === 0;
    const [previous, row] = [this.list.querySelector("[aria-current]"), this.rows[step]];
    if (previous === row) return;
    previous?.removeAttribute("aria-current");
    row?.setAttribute("aria-current", "step");
    row?.scrollIntoView({ block: "nearest" });
  }

  togglePlay(): void {
    if (!this.trace?.steps.length) return;
    this.setPlaying(!this.playing);
    if (this.playing) send(this.isAtEnd() ? { type: "goToStep", step: 0 } : { type: "stepForward" });
  }

  /** A move by hand, which ends playing. */
  moveBy(move: { type: "stepBack" | "stepForward" } | { type: "goToStep"; step: number }): void {
    this.setPlaying(false);
    send(move);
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

  private readonly drawList = whenChanged((run: Run | null) => {
    this.rows = [];
    fill(this.list);
    if (!run) return;
    const row = ({ number, title, detail }: Pick<Step, "number" | "title" | "detail">) =>
      (this.rows[number] = button(
        { class: "step", title: detail ? `${title}: ${detail}` : title },
        () => this.moveBy({ type: "goToStep", step: number }),
        html("span", { class: "number" }, String(number)),
        html("span", { class: "title" }, title),
        html("span", { class: "detail" }, detail),
      ));
    const prefix = html(
      "div",
      { class: "prefix" },
      row({ number: 0, title: "", detail: "the initial state" }),
    );
    const loop = html("div", { class: "loop" }, html("h2", {}, icon("loop"), "repeats forever"));
    for (const step of run.steps) (step.inLoop ? loop : prefix).append(row(step));
    const ending = run.steps.at(-1)?.inLoop ? loop : html("h2", { class: "stop" }, "the run stops");
    fill(this.list, prefix, run.kind === "counterexample" && ending);
  });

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
