import * as vscode from "vscode";

import type { Server } from "../server";
import { Panel } from "./panel";

const GRID = "tl.grid";
const WORKBOOK = "tl.workbook";

/** The grid is an editor of the text document, so undo, saving and the dirty mark are VS Code's own. */
export function registerGrids(extension: vscode.Uri, server: Server): vscode.Disposable {
  const options = {
    supportsMultipleEditorsPerDocument: true,
    webviewOptions: { retainContextWhenHidden: true },
  };
  const grid: vscode.CustomTextEditorProvider = {
    resolveCustomTextEditor: (document, view) => {
      new Panel(view, extension, server, document.uri, document);
    },
  };
  const workbook: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
    resolveCustomEditor: ({ uri }, view) => {
      new Panel(view, extension, server, uri, undefined);
    },
  };
  return vscode.Disposable.from(
    vscode.window.registerCustomEditorProvider(GRID, grid, options),
    vscode.window.registerCustomEditorProvider(WORKBOOK, workbook, options),
    vscode.commands.registerCommand("tl.showPreview", async (clicked?: unknown) => {
      const uri =
        clicked instanceof vscode.Uri ? clicked : vscode.window.activeTextEditor?.document.uri;
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      if (uri) await vscode.commands.executeCommand("vscode.openWith", uri, GRID, place);
    }),
  );
}
