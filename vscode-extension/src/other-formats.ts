// DMN, CSV, TSV and Markdown files. Their formatting and colours stay with the user's own tools.

import path from "node:path";

import * as vscode from "vscode";
import {
  type DynamicFeature,
  type LanguageClient,
  TextDocumentSyncKind,
} from "vscode-languageclient/node";

import type { Server } from "./server";
import { tablesEntry } from "./tables-entry";

const SETTINGS = "tl.toml";

/** The server decides which of them hold rules. */
const DOCUMENTS = [
  { scheme: "file", pattern: "**/*.{dmn,xml,csv,tsv,tab,md,markdown,DMN,CSV,TSV}" },
];

/** Only these are registered for them, so VS Code never offers TL as their formatter. */
const FEATURES = {
  didOpen: {},
  didChange: { syncKind: TextDocumentSyncKind.Incremental },
  didSave: {},
  didClose: {},
  hover: {},
  definition: {},
  documentSymbol: { label: "TL" },
  codeAction: { codeActionKinds: ["quickfix"], resolveProvider: true },
};

export function attachOtherFormats(client: LanguageClient): void {
  for (const [name, options] of Object.entries(FEATURES)) {
    // The client's typings have one overload for each method.
    const feature = client.getFeature(`textDocument/${name}` as "textDocument/didOpen");
    const registerOptions = { documentSelector: DOCUMENTS, ...options };
    (feature as DynamicFeature<object>).register({
      id: `tl.other-formats.${name}`,
      registerOptions,
    });
  }
}

async function isTable(
  server: Server,
  document: vscode.TextDocument | undefined,
): Promise<boolean> {
  if (!document || vscode.languages.match(DOCUMENTS, document) === 0) return false;
  const symbols = await server
    .request<unknown[] | null>("textDocument/documentSymbol", document.uri, {})
    .catch(() => null);
  return Array.isArray(symbols);
}

export function registerOtherFormats(server: Server): vscode.Disposable {
  const updateButton = async (): Promise<void> => {
    const editor = vscode.window.activeTextEditor;
    const isOne = await isTable(server, editor?.document);
    if (editor && editor === vscode.window.activeTextEditor) {
      await vscode.commands.executeCommand(
        "setContext",
        "tl.tablePaths",
        isOne ? [editor.document.uri.fsPath] : [],
      );
    }
  };
  return vscode.Disposable.from(
    server.onDidStart(updateButton),
    vscode.window.onDidChangeActiveTextEditor(updateButton),
    vscode.languages.onDidChangeDiagnostics(updateButton),
    vscode.commands.registerCommand("tl.checkAsTable", async (clicked?: unknown) => {
      const tab = vscode.window.tabGroups.activeTabGroup.activeTab?.input as
        { uri?: vscode.Uri } | undefined;
      const uri = clicked instanceof vscode.Uri ? clicked : tab?.uri;
      if (uri?.scheme === "file") await checkAsTable(uri);
      else
        void vscode.window.showErrorMessage("Save this file first, so that tl.toml can name it.");
      await updateButton();
    }),
  );
}

/** Adds the file to the `tl.toml` that governs it, or to a new one in its workspace folder. */
async function checkAsTable(file: vscode.Uri): Promise<void> {
  const top = vscode.workspace.getWorkspaceFolder(file)?.uri ?? vscode.Uri.joinPath(file, "..");
  const existing = await nearestSettings(file);
  const settings = existing ?? vscode.Uri.joinPath(top, SETTINGS);
  if (!existing) await vscode.workspace.fs.writeFile(settings, new Uint8Array());
  const document = await vscode.workspace.openTextDocument(settings);
  const relative = path
    .relative(path.dirname(settings.fsPath), file.fsPath)
    .split(path.sep)
    .join("/");
  const entry = tablesEntry(document.getText(), relative);
  if (entry) {
    const edit = new vscode.WorkspaceEdit();
    edit.insert(settings, document.lineAt(document.lineCount - 1).range.end, entry);
    if (!(await vscode.workspace.applyEdit(edit)) || !(await document.save())) {
      throw new Error(`${settings.fsPath} could not be written.`);
    }
  }
  const message = `${SETTINGS} ${entry ? "now" : "already"} lists ${path.basename(file.fsPath).replaceAll("](", "] (")} as a table.`;
  void vscode.window
    .showInformationMessage(message, `Open ${SETTINGS}`)
    .then((choice) => choice && vscode.window.showTextDocument(document));
}

async function nearestSettings(below: vscode.Uri): Promise<vscode.Uri | undefined> {
  const folder = vscode.Uri.joinPath(below, "..");
  if (folder.path === below.path) return undefined;
  const settings = vscode.Uri.joinPath(folder, SETTINGS);
  return vscode.workspace.fs.stat(settings).then(
    () => settings,
    () => nearestSettings(folder),
  );
}
