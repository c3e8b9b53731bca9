import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import * as vscode from "vscode";
import type { CodeAction, TextEdit } from "vscode-languageclient";

import type { EditParams, Evaluation, Finding, Preview, Range } from "../../../web/src/protocol";
import { messageOf, type Server } from "../server";
import { Latest } from "./latest";
import type { FromPage, Methods, ToPage } from "./messages";
import { page } from "./page";

const TYPING_PAUSE_MS = 100;
const CHANGED = "The text has changed meanwhile, so this edit was not made.";
const NO_TABLE = "This file is not read as a table yet. Run “TL: Check This File as a Table”.";

const rangeOf = ({ start, end }: Range): vscode.Range =>
  new vscode.Range(start.line, start.character, end.line, end.character);

/** Keeps the page of one grid editor in step with its file. A workbook has no `document`. */
export class Panel {
  private readonly reading = new Latest();
  private readonly evaluating = new Latest();
  private isClosed = false;
  /** Whether the file has changed since the page last got it. */
  private isStale = false;

  private readonly methods: Methods = {
    ready: async () => {
      await this.refresh(0);
      this.follow(this.textEditors()[0]);
    },
    evaluate: (call) =>
      this.server.request<Evaluation>("tl/evaluate", this.uri, call, this.evaluating.restart()),
    edit: (params) => this.edit(params),
    fixes: (finding) => this.fixes(finding),
    applyFix: (action) => this.applyFix(action),
    select: (range, focus) => this.select(rangeOf(range), focus),
    insertLine: async (afterLine, text) => {
      const end = this.document?.lineAt(afterLine).range.end;
      if (end) await this.apply([{ range: { start: end, end }, newText: `\n${text}` }]);
    },
    undo: () => this.runIfActive("undo"),
    redo: () => this.runIfActive("redo"),
    save: async () => {
      await this.document?.save();
    },
  };

  constructor(
    private readonly view: vscode.WebviewPanel,
    extension: vscode.Uri,
    private readonly server: Server,
    private readonly uri: vscode.Uri,
    private readonly document: vscode.TextDocument | undefined,
  ) {
    const assets = vscode.Uri.joinPath(extension, "dist");
    view.webview.options = { enableScripts: true, localResourceRoots: [assets] };
    view.webview.html = page(view.webview, assets, document?.languageId === "tl");

    const refreshIfOwn = (uris: readonly vscode.Uri[]): void => {
      if (uris.some((other) => other.toString() === uri.toString())) void this.refresh();
    };
    const folder = new vscode.RelativePattern(vscode.Uri.file(path.dirname(uri.fsPath)), "*");
    const watcher = document ? undefined : vscode.workspace.createFileSystemWatcher(folder);
    watcher?.onDidChange((changed) => refreshIfOwn([changed]));
    watcher?.onDidCreate((created) => refreshIfOwn([created]));
    const listeners = vscode.Disposable.from(
      this.reading,
      this.evaluating,
      ...(watcher ? [watcher] : []),
      view.webview.onDidReceiveMessage((message: FromPage) => this.answer(message)),
      view.onDidChangeViewState(() => this.refreshIfStale()),
      server.onDidStart(() => this.refresh()),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (!view.active && textEditor === vscode.window.activeTextEditor) this.follow(textEditor);
      }),
      vscode.workspace.onDidChangeTextDocument((change) => refreshIfOwn([change.document.uri])),
      // New findings may come from a used file or from tl.toml, with no edit here.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => refreshIfOwn(uris)),
    );
    view.onDidDispose(() => {
      this.isClosed = true;
      listeners.dispose();
    });
  }

  private async refreshIfStale(): Promise<void> {
    if (this.isStale) await this.refresh(0);
  }

  private async refresh(pauseMs = TYPING_PAUSE_MS): Promise<void> {
    const token = this.reading.restart();
    this.isStale = true;
    await sleep(pauseMs);
    if (token.isCancellationRequested || !this.view.visible) return;
    try {
      const preview = await this.server.request<Preview | null>("tl/preview", this.uri, {}, token);
      if (preview === undefined) return;
      this.isStale = false;
      this.post(
        preview
          ? { type: "show", uri: this.uri.toString(), preview }
          : { type: "notice", text: NO_TABLE },
      );
    } catch (error) {
      this.post({ type: "notice", text: messageOf(error) });
    }
  }

  private textEditors(): vscode.TextEditor[] {
    return vscode.window.visibleTextEditors.filter((editor) => editor.document === this.document);
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    const isWanted = vscode.workspace.getConfiguration("tl").get("preview.followCursor");
    if (!isWanted || !editor || editor.document !== this.document) return;
    const { line, character } = editor.selection.start;
    this.post({ type: "follow", cursor: { line, character } });
  }

  private async select(range: vscode.Range, focus: boolean): Promise<void> {
    const [beside] = this.textEditors();
    if (focus && this.document) {
      const viewColumn = beside?.viewColumn ?? vscode.ViewColumn.Beside;
      await vscode.window.showTextDocument(this.document, { viewColumn, selection: range });
    } else if (beside) {
      beside.selection = new vscode.Selection(range.start, range.end);
      beside.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  private async edit(params: EditParams): Promise<number> {
    const edits = await this.server.request<TextEdit[] | null>("tl/edit", this.uri, params);
    if (!edits || this.document?.version !== params.version) throw new Error(CHANGED);
    await this.apply(edits);
    return this.document.version;
  }

  private async apply(edits: TextEdit[]): Promise<void> {
    const edit = new vscode.WorkspaceEdit();
    for (const { range, newText } of edits) edit.replace(this.uri, rangeOf(range), newText);
    if (!(await vscode.workspace.applyEdit(edit))) throw new Error(CHANGED);
  }

  private async fixes({ range, message }: Finding): ReturnType<Methods["fixes"]> {
    const context = { diagnostics: [{ range, message }], only: ["quickfix"] };
    const actions = await this.server.request<CodeAction[] | null>(
      "textDocument/codeAction",
      this.uri,
      { range, context },
    );
    return (actions ?? []).map((action) => ({
      title: action.title,
      isPreferred: action.isPreferred ?? false,
      action,
    }));
  }

  /** The action's command is left out: it would take the focus to the text. */
  private async applyFix(action: object): Promise<void> {
    const resolved = await this.server.request<CodeAction>("codeAction/resolve", this.uri, action);
    const [change] = resolved?.edit?.documentChanges ?? [];
    if (!change || !("edits" in change) || change.textDocument.version !== this.document?.version) {
      throw new Error(CHANGED);
    }
    await this.apply(change.edits);
  }

  /** These commands act on the active editor. */
  private async runIfActive(command: string): Promise<void> {
    if (this.view.active) await vscode.commands.executeCommand(command);
  }

  private async answer({ id, method, args }: FromPage): Promise<void> {
    try {
      const result = await (this.methods[method] as (...args: unknown[]) => Promise<unknown>)(
        ...args,
      );
      this.post({ type: "answer", id, result });
    } catch (error) {
      this.post({ type: "answer", id, error: messageOf(error) });
    }
  }

  private post(message: ToPage): void {
    if (!this.isClosed) void this.view.webview.postMessage(message);
  }
}
