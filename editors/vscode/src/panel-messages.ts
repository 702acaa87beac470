// What the extension and the panel's page tell each other.

import type { Drawing } from "./layout/drawing";
import type { Size } from "./layout/geometry";
import type { Id, ModelStatus, SpecStatus, Timeline, Trace } from "./protocol";

export interface PanelState {
  uri: string;
  models: ModelStatus[];
  model: ModelStatus | null;
  /** Those of `model`. */
  specs: SpecStatus[];
  trace: Trace | null;
  /** Why the picture is missing or out of date. */
  notice: string | null;
}

export type ToPanel =
  | { type: "state"; state: PanelState }
  | { type: "drawing"; drawing: Drawing }
  | { type: "timeline"; timeline: Timeline | null };

export type FromPanel =
  | { type: "ready" | "resized"; room: Size }
  | { type: "stepForward" | "stepBack" | "closeTrace" | "simulate" | "undo" | "toggleWhole" | "rearrange" }
  | { type: "check" | "cancel" | "showTrace"; spec: string }
  | { type: "goToStep"; step: number }
  | { type: "fire" | "goToSource"; id: Id; revision: string }
  | { type: "watch" | "unwatch"; formula: string }
  | { type: "chooseModel"; model: string }
  | { type: "export"; svg: string };
