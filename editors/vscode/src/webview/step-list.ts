import type { Fold, Step, Trace } from "../protocol";
import { button, classes, fill, html, icon, whenChanged } from "./dom";
import { spanOf, type Stretch } from "./outline";

type Run = Pick<Trace, "kind" | "steps" | "decisive" | "open"> & { stretches: Stretch[] };

/** The steps of a trace, with a row for each fold. */
export class StepList {
  readonly root = html("div", { class: "steps" });
  /** The row of each step, or of the fold that hides it. */
  private rows: HTMLElement[] = [];
  /** The current step, while it lies in a closed fold. */
  private peek: HTMLElement | undefined;
  private current: { run: string; step: number } | undefined;

  constructor(
    private readonly goToStep: (step: number) => void,
    private readonly toggle: (fold: Fold) => void,
  ) {
    // The timeline arrives later, and takes its room from the list.
    new ResizeObserver(() =>
      this.root.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" }),
    ).observe(this.root);
  }

  update(trace: Trace | null, stretches: Stretch[]): void {
    this.root.hidden = !trace;
    this.draw(
      trace && {
        kind: trace.kind,
        steps: trace.steps,
        decisive: trace.decisive,
        open: trace.open,
        stretches,
      },
    );
    this.root.querySelector("[aria-current]")?.removeAttribute("aria-current");
    this.peek?.remove();
    const before = this.current;
    this.current = trace
      ? { run: `${trace.revision} ${trace.spec ?? ""}`, step: trace.current.step }
      : undefined;
    if (!trace) return;

    const { step, fired } = trace.current;
    let row = this.rows[step];
    if (fired && row?.matches(".fold")) row.after((row = this.peek = this.stepRow(fired, trace, "inner")));
    row?.setAttribute("aria-current", "step");
    if (before?.run !== this.current?.run) row?.scrollIntoView({ block: "center" });
    else if (before?.step !== step) row?.scrollIntoView({ block: "nearest" });
  }

  private readonly draw = whenChanged((run: Run | null) => {
    const focused = this.root.querySelector<HTMLElement>(".fold:focus")?.dataset.from;
    this.rows = [];
    if (!run) {
      fill(this.root);
      return;
    }
    const prefix = html("div", { class: "prefix" });
    const loop = html("div", { class: "loop" }, html("h2", {}, icon("loop"), "repeats forever"));
    for (const { from, to, fold, folded } of run.stretches) {
      const step = run.steps[from - 1] ?? INITIAL_STATE;
      const rows = [
        ...(fold?.from === from ? [this.foldRow(fold, folded ? "false" : "true")] : []),
        ...(folded ? [] : [this.stepRow(step, run, fold && "inner")]),
      ];
      // A loop that lies wholly in the folded tail needs no frame of its own.
      const isHidden = folded && fold?.kind === "tail" && loop.childElementCount === 1;
      (step.inLoop && !isHidden ? loop : prefix).append(...rows);
      for (let number = from; number <= to; number++) this.rows[number] = rows.at(-1) as HTMLElement;
    }
    const ends = run.kind !== "simulation" && !run.steps.at(-1)?.inLoop;
    fill(
      this.root,
      prefix,
      loop.childElementCount > 1 && loop,
      ends && html("h2", { class: "stop" }, run.open ? "the run may go on in any way" : "the run stops"),
    );
    if (focused) this.root.querySelector<HTMLElement>(`.fold[data-from="${focused}"]`)?.focus();
  });

  private stepRow(step: RowOfStep, { decisive }: Pick<Run, "decisive">, place?: "inner"): HTMLElement {
    const { number, title, detail, matters } = step;
    const isDecisive = number === decisive;
    return button(
      {
        class: classes("step", place, matters && "matters", isDecisive && "decisive"),
        title: [title, detail].filter(Boolean).join(": "),
      },
      () => this.goToStep(number),
      html("span", { class: "number" }, String(number)),
      html("span", { class: "title" }, title),
      html("span", { class: "detail" }, detail),
      isDecisive && html("span", { class: "verdict" }, "now certain"),
    );
  }

  private foldRow(fold: Fold, expanded: "true" | "false"): HTMLElement {
    return button(
      { class: "fold", title: fold.title, "aria-expanded": expanded, "data-from": fold.from },
      () => this.toggle(fold),
      icon("forward"),
      html("span", { class: "span" }, spanOf(fold)),
      html("span", { class: "detail" }, fold.title),
    );
  }
}

type RowOfStep = Pick<Step, "number" | "title" | "detail" | "matters" | "inLoop">;

const INITIAL_STATE: RowOfStep = {
  number: 0,
  title: "",
  detail: "the initial state",
  matters: false,
  inLoop: false,
};
