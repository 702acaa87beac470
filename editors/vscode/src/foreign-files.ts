// PNML and `.sdn` files. The manifest claims neither, so that another extension's claim always wins.
import * as vscode from "vscode";
import { isModel } from "./documents";
import type { Commands } from "./protocol";

const OPEN_RESULT: keyof Commands = "adammc.showDocument";

/** Gives the language `apt` to network files that have no other. */
export function adoptNetworkFiles(): vscode.Disposable {
  // A change of language opens a document anew, and the user's own change must stand.
  const adopted = new Set<string>();
  return forEachDocument((document) => {
    const uri = document.uri.toString();
    if (adopted.has(uri) && isShown(document)) return;
    if (!isUnclaimedNetwork(document)) return;
    adopted.add(uri);
    void vscode.languages.setTextDocumentLanguage(document, "apt");
  });
}

function isShown(document: vscode.TextDocument): boolean {
  return vscode.window.visibleTextEditors.some((editor) => editor.document === document);
}

function isUnclaimedNetwork(document: vscode.TextDocument): boolean {
  if (document.languageId !== "plaintext" || !/\.sdn$/i.test(document.uri.path)) return false;
  const associations = vscode.workspace.getConfiguration("files", document).get("associations", {});
  const isAssociated = Object.keys(associations).some((pattern) => /\.sdn$/i.test(pattern));
  return !isAssociated && /^\s*$|\.switches\b/.test(document.getText());
}

/** Any XML or text file activates the extension, but only a model is worth a server. */
export function onFirstModel(start: () => void): vscode.Disposable {
  let started = false;
  return forEachDocument((document) => {
    if (started || !isModel(document)) return;
    started = true;
    start();
  });
}

function forEachDocument(visit: (document: vscode.TextDocument) => void): vscode.Disposable {
  vscode.workspace.textDocuments.forEach(visit);
  return vscode.workspace.onDidOpenTextDocument(visit);
}

/** Takes the server's code action that creates an `.adam` file beside this one. */
export async function startAdamFile(uri: vscode.Uri): Promise<void> {
  const actions = await vscode.commands.executeCommand<vscode.CodeAction[]>(
    "vscode.executeCodeActionProvider",
    uri,
    new vscode.Range(0, 0, 0, 0),
    vscode.CodeActionKind.RefactorRewrite.value,
  );
  const { edit, command } = actions.find((action) => action.command?.command === OPEN_RESULT) ?? {};
  if (!edit || !command) throw new Error("This needs a saved PNML, .apt or network file without errors.");
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error("The .adam file could not be created.");
  await vscode.commands.executeCommand(command.command, ...((command.arguments ?? []) as unknown[]));
}
