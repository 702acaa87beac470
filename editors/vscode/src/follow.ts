import * as vscode from "vscode";
import { scrollTo } from "./documents";
import type { ModelPanel } from "./model-panel";
import type { Server } from "./server";
import type { Store } from "./store";

/** Opens the panel on a counterexample that was asked for. One found while typing never opens it. */
export function openPanelOnViolation(server: Server, store: Store, panel: ModelPanel): vscode.Disposable {
  let awaited: { uri: vscode.Uri; model?: string; spec?: string } | undefined;
  const look = () => {
    if (!awaited) return;
    const { uri, model, spec } = awaited;
    const { trace } = store.get(uri);
    if (trace?.kind !== "counterexample") return;
    if (spec !== undefined && (trace.model !== model || trace.spec !== spec)) return;
    awaited = undefined;
    if (vscode.workspace.getConfiguration("adammc").get("openPanel")) panel.show(uri, trace.model);
  };
  const asking = ["adammc.check", "adammc.checkWithAbc", "adammc.checkAll", "adammc.showTrace"];
  return vscode.Disposable.from(
    server.onDidExecute(({ command, argument }) => {
      if (asking.includes(command)) awaited = { ...argument, uri: vscode.Uri.parse(argument.uri) };
      look();
    }),
    store.onDidChange(look),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && document.uri.toString() === awaited?.uri.toString())
        awaited = undefined;
    }),
  );
}

/** Keeps the current step on screen as it moves. */
export function scrollToCurrentStep(store: Store, panel: ModelPanel): vscode.Disposable {
  let last: { uri?: string; step?: number } = {};
  return store.onDidChange(() => {
    const uri = panel.documentInFocus();
    const current = store.get(uri).trace?.current;
    const now = { uri: uri?.toString(), step: current?.step };
    const stepped = last.uri === now.uri && last.step !== undefined && last.step !== now.step;
    if (stepped && current?.fired) scrollTo(current.fired.location);
    last = now;
  });
}
