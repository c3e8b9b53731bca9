import { randomUUID } from "node:crypto";

import * as vscode from "vscode";

/** The grid's empty page. It holds no text of the user's, and may load only its own two files. */
export function page(webview: vscode.Webview, assets: vscode.Uri, isTl: boolean): string {
  const address = (file: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(assets, file)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link nonce="${nonce}" rel="stylesheet" href="${address("grid.css")}">
  </head>
  <body data-is-tl="${String(isTl)}">
    <script nonce="${nonce}" src="${address("grid.js")}"></script>
  </body>
</html>`;
}
