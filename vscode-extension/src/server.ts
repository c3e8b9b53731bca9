import * as vscode from "vscode";
import { LanguageClient, LSPErrorCodes, ResponseError, State } from "vscode-languageclient/node";

import { locate } from "./locate";
import { middleware } from "./middleware";
import { attachOtherFormats } from "./other-formats";

const DOCUMENTS = ["file", "untitled"].map((scheme) => ({ scheme, language: "tl" }));
const OVERTAKEN: number[] = [LSPErrorCodes.ContentModified, LSPErrorCodes.RequestCancelled];

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The language server's process, and its item in the status bar. */
export class Server implements vscode.Disposable {
  private readonly log = vscode.window.createOutputChannel("TL");
  private readonly status = vscode.languages.createLanguageStatusItem("tl.server", DOCUMENTS);
  private readonly started = new vscode.EventEmitter<void>();
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other, or two quick restarts would leave two servers. */
  private lastChange = Promise.resolve();

  readonly onDidStart = this.started.event;

  constructor(private readonly extensionPath: string) {
    this.status.name = "TL server";
    this.status.command = { command: "tl.restartServer", title: "Restart" };
  }

  restart(): Promise<void> {
    this.lastChange = this.stop().then(() => this.start());
    return this.lastChange;
  }

  stop(): Promise<void> {
    this.lastChange = this.lastChange.then(async () => {
      const { client } = this;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => this.log.appendLine(messageOf(error)));
    });
    return this.lastChange;
  }

  /** Sends a request about a file. Gives nothing if it was cancelled, or overtaken by an edit. */
  async request<Result>(
    method: string,
    uri: vscode.Uri,
    params: object,
    token = new vscode.CancellationTokenSource().token,
  ): Promise<Result | undefined> {
    await this.lastChange;
    if (!this.client?.isRunning()) throw new Error("The TL server is not running.");
    const textDocument = { uri: this.client.code2ProtocolConverter.asUri(uri) };
    try {
      const result = await this.client.sendRequest<Result>(
        method,
        { textDocument, ...params },
        token,
      );
      return token.isCancellationRequested ? undefined : result;
    } catch (error) {
      const isOvertaken = error instanceof ResponseError && OVERTAKEN.includes(error.code);
      if (isOvertaken || token.isCancellationRequested) return undefined;
      throw error;
    }
  }

  showLog(): void {
    this.log.show(true);
  }

  dispose(): void {
    vscode.Disposable.from(this.log, this.status, this.started).dispose();
  }

  private async start(): Promise<void> {
    this.status.busy = true;
    try {
      const { command, version } = await locate({
        setting: vscode.workspace.getConfiguration("tl").get("server.path", "").trim(),
        extension: this.extensionPath,
        workspace: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      });
      this.log.appendLine(`Starting ${version}: ${command}`);
      const options = { documentSelector: DOCUMENTS, outputChannel: this.log, middleware };
      const client = new LanguageClient("tl", "TL", { command, args: ["lsp", "--stdio"] }, options);
      this.client = client;
      client.onDidChangeState(({ newState }) => {
        this.showStatus(newState === State.Stopped ? undefined : version);
        if (newState !== State.Running) return;
        // The client's own features are set up by the time that its start is done.
        void client.start().then(() => {
          attachOtherFormats(client);
          this.started.fire();
        });
      });
      await client.start();
    } catch (error) {
      this.showStatus(undefined);
      void this.offerHelp(messageOf(error));
    }
    this.status.busy = false;
  }

  private showStatus(version: string | undefined): void {
    const { Information, Error } = vscode.LanguageStatusSeverity;
    this.status.text = version ?? "The TL server is not running";
    this.status.severity = version === undefined ? Error : Information;
  }

  private async offerHelp(message: string): Promise<void> {
    this.log.appendLine(message);
    const choice = await vscode.window.showErrorMessage(message, "Open Settings", "Try Again");
    if (choice === "Try Again") await this.restart();
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "tl.server.path");
    }
  }
}
