import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Executable } from "vscode-languageclient/node";

const SERVER = process.platform === "win32" ? "adammc-lsp.exe" : "adammc-lsp";

/**
 * The server to run: the setting, the bundled one, or the one on PATH.
 *
 * VS Code hides an untrusted workspace's path settings (`restrictedConfigurations` in package.json).
 * Such a workspace is not the working directory either, so no relative path can lead into it.
 */
export function serverExecutable(extension: vscode.Uri): Executable {
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  const cwd = folder && fs.existsSync(folder) ? folder : extension.fsPath;
  const configured = vscode.workspace.getConfiguration("adammc").get("serverPath", "");
  const bundled = path.join(extension.fsPath, "dist", SERVER);
  const command =
    configured.replace(/^~(?=[/\\])/, () => os.homedir()) || (fs.existsSync(bundled) ? bundled : SERVER);
  return { command, args: ["--stdio"], options: { cwd } };
}
