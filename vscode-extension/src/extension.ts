import * as vscode from "vscode";

import { registerGrids } from "./grid/editors";
import { registerOtherFormats } from "./other-formats";
import { Server } from "./server";
import { Testing } from "./testing";
import { registerTyping } from "./typing/typing";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const started = new Server(context.extensionPath);
  server = started;
  context.subscriptions.push(
    started,
    registerGrids(context.extensionUri, started),
    registerOtherFormats(started),
    new Testing(started),
    registerTyping(started),
    vscode.commands.registerCommand("tl.restartServer", () => started.restart()),
    vscode.commands.registerCommand("tl.showLog", () => started.showLog()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("tl.server")) await started.restart();
    }),
  );
  void vscode.commands.executeCommand("setContext", "tl.running", true);
  void started.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
