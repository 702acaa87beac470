import * as vscode from "vscode";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A notification turns `[text](target)` into a link, even one that runs a command. Names must not. */
export function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}

/** Runs what the user asked for, and tells them if it fails. */
export async function reportingErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
  }
}
