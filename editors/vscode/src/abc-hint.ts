import * as vscode from "vscode";
import { withoutLinks } from "./errors";
import type { AbcMissing } from "./protocol";

const DISMISSED = "abcHintDismissed";

export async function showAbcHint(
  { message, installCommand }: AbcMissing,
  memory: vscode.Memento,
): Promise<void> {
  if (memory.get(DISMISSED)) return;
  const actions = {
    "Copy Command": () => vscode.env.clipboard.writeText(installCommand),
    "Set Path": () => vscode.commands.executeCommand("workbench.action.openSettings", "adammc.abcPath"),
    "Don't Show Again": () => memory.update(DISMISSED, true),
  };
  const text = message.includes(installCommand) ? message : `${message} To install it: ${installCommand}`;
  const labels = (Object.keys(actions) as (keyof typeof actions)[]).filter(
    (label) => installCommand !== "" || label !== "Copy Command",
  );
  const choice = await vscode.window.showInformationMessage(withoutLinks(text), ...labels);
  if (choice) await actions[choice]();
}
