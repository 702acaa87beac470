import * as vscode from "vscode";
import { showAbcHint } from "./abc-hint";
import { registerCommands } from "./commands";
import { Decorations } from "./decorations";
import { openPanelOnViolation, scrollToCurrentStep } from "./follow";
import { adoptNetworkFiles, onFirstModel } from "./foreign-files";
import { ModelPanel } from "./model-panel";
import { Server } from "./server";
import { StatusBar } from "./status-bar";
import { Store } from "./store";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const store = new Store();
  const server = new Server(context.extension, store);
  const panel = new ModelPanel(context.extensionUri, server, store);
  const statusBar = new StatusBar();
  const drawFocus = () => {
    const uri = panel.documentInFocus();
    const state = uri && store.get(uri);
    statusBar.draw(server.state, state);
    void vscode.commands.executeCommand("setContext", "adammc.traceShown", Boolean(state?.trace));
  };
  const restartIfStarted = () => {
    if (running) void server.restart();
  };

  context.subscriptions.push(
    store,
    server,
    panel,
    statusBar,
    new Decorations(context.extensionUri, store),
    ...registerCommands(server, store, panel),
    openPanelOnViolation(server, store, panel),
    scrollToCurrentStep(store),
    store.onDidChange(drawFocus),
    panel.onDidChangeFocus(drawFocus),
    server.onAbcMissing((hint) => showAbcHint(hint, context.globalState)),
    vscode.workspace.onDidGrantWorkspaceTrust(restartIfStarted),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("adammc.serverPath")) restartIfStarted();
      else if (change.affectsConfiguration("adammc")) void server.reconfigure();
    }),
    adoptNetworkFiles(),
    onFirstModel(() => {
      running = server;
      void server.restart();
    }),
  );
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
