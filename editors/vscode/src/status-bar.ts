import * as vscode from "vscode";
import type { Server } from "./server";
import type { DocumentState } from "./store";
import { describeSpec, type Verdict, VERDICTS, verdictOf } from "./verdict";

const ICONS: Record<Verdict, string> = {
  running: "sync~spin",
  violated: "error",
  error: "warning",
  unknown: "question",
  vacuous: "warning",
  unchecked: "circle-large-outline",
  holds: "pass",
};

const SPECS_IN_TOOLTIP = 20;

/** The tally of a document's verdicts. */
export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);

  constructor() {
    this.item.name = "AdamMC";
  }

  draw(server: Server["state"], document: DocumentState | undefined): void {
    const { item } = this;
    if (!document) {
      item.hide();
      return;
    }
    const stopped = server === "stopped";
    item.text = stopped ? "$(debug-disconnect) AdamMC: server stopped" : tally(document);
    item.tooltip = stopped
      ? "Restart the server"
      : document.specs.slice(0, SPECS_IN_TOOLTIP).map(describeSpec).join("\n");
    item.command = stopped ? "adammc.editor.restart" : "adammc.editor.showPanel";
    item.backgroundColor = stopped ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}

function tally({ specs, trace }: DocumentState): string {
  const parts = VERDICTS.flatMap((verdict) => {
    const count = specs.filter((spec) => verdictOf(spec) === verdict).length;
    const word = verdict === "holds" && count > 1 ? "hold" : verdict;
    return count > 0 ? `$(${ICONS[verdict]}) ${count} ${word}` : [];
  });
  if (trace?.requested) parts.push(`· step ${trace.current.step}/${trace.steps.length}`);
  return ["AdamMC", ...parts].join(" ");
}
