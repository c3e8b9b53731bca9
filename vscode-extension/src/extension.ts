import * as vscode from "vscode";

import { Previews } from "./preview/previews";
import { Server } from "./server";
import { registerTyping } from "./typing/typing";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const started = new Server(context.extensionPath);
  const previews = new Previews(context.extensionUri, started);
  server = started;
  context.subscriptions.push(
    started,
    previews,
    vscode.commands.registerCommand("tl.showPreview", () => previews.show()),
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
