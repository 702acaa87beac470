import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

/** The page holds nothing from a model: its script builds all content as elements and text. */
export function panelPage(webview: vscode.Webview, dist: vscode.Uri): string {
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" nonce="${nonce}" href="${asset("panel.css")}">
    <title>AdamMC</title>
  </head>
  <body><script nonce="${nonce}" src="${asset("panel.js")}"></script></body>
</html>`;
}
