import * as vscode from "vscode";

/** Work of which only the newest matters: starting it again cancels what is under way. */
export class Latest implements vscode.Disposable {
  private source: vscode.CancellationTokenSource | undefined;

  restart(): vscode.CancellationToken {
    this.dispose();
    this.source = new vscode.CancellationTokenSource();
    return this.source.token;
  }

  dispose(): void {
    this.source?.cancel();
    this.source?.dispose();
  }
}
