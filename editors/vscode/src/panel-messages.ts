// What the extension and the panel's page tell each other.

import type { Drawing } from "./layout/drawing";
import type { Id, ModelStatus, SpecStatus, Trace } from "./protocol";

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

export type ToPanel = { type: "state"; state: PanelState } | { type: "drawing"; drawing: Drawing };

export type FromPanel =
  | { type: "ready" | "stepForward" | "stepBack" | "closeTrace" | "simulate" | "undo" | "toggleWhole" }
  | { type: "check" | "cancel" | "showTrace"; spec: string }
  | { type: "goToStep"; step: number }
  | { type: "fire" | "goToSource"; id: Id; revision: string }
  | { type: "chooseModel"; model: string }
  | { type: "export"; svg: string };
