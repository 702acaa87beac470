import type { Fold, Trace } from "../protocol";

/** Steps that the list shows as one row, and the timeline as one column. Step 0 is the initial state. */
export interface Stretch {
  from: number;
  to: number;
  /** The fold that these steps are, or that this step has come out of. */
  fold: Fold | undefined;
  folded: boolean;
}

/** Which folds of the shown run the user has opened. */
export class Outline {
  private run: string | undefined;
  private readonly unfolded = new Set<number>();

  constructor(private readonly onToggled: () => void) {}

  toggle({ from }: Fold): void {
    if (!this.unfolded.delete(from)) this.unfolded.add(from);
    this.onToggled();
  }

  stretchesOf({ model, spec, steps, folds }: Trace): Stretch[] {
    const run = JSON.stringify([model, spec, folds]);
    if (run !== this.run) this.unfolded.clear();
    this.run = run;
    const stretches: Stretch[] = [];
    for (let from = 0; from <= steps.length;) {
      const fold = folds.find((fold) => fold.from <= from && from <= fold.to);
      const folded = fold !== undefined && !this.unfolded.has(fold.from);
      const to = folded ? fold.to : from;
      stretches.push({ from, to, fold, folded });
      from = to + 1;
    }
    return stretches;
  }
}

export function spanOf({ from, to }: Pick<Fold, "from" | "to">): string {
  return from === to ? String(from) : `${from}–${to}`;
}
