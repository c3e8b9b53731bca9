import * as vscode from "vscode";
import type { TextEdit } from "vscode-languageclient";

import type { Server } from "../server";
import { isRow, type LineEdit } from "./cells";
import type { KeyQueue } from "./key-queue";
import { isSettled, repad } from "./padding";

const PAUSE_MS = 600;
/** VS Code joins 1,000 edits or more into one, which would carry the cursor off. */
const EDITS_AT_ONCE = 500;
/** The padding belongs to the undo step of the typing that called for it. */
const SAME_UNDO_STEP = { undoStopBefore: false, undoStopAfter: false };

export function rangeOf({ line, start, end }: LineEdit): vscode.Range {
  return new vscode.Range(line, start, line, end);
}

/** Aligns the grid that was typed in, once the typing pauses. It never sets the selection. */
export class Aligner implements vscode.Disposable {
  private due: { editor: vscode.TextEditor; line: number } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isEditing = false;

  constructor(
    private readonly server: Server,
    private readonly keys: KeyQueue,
  ) {}

  noteChange(editor: vscode.TextEditor, change: vscode.TextDocumentChangeEvent): void {
    const line = change.contentChanges[0]?.range.start.line;
    if (this.isEditing || line === undefined) return;
    const { document } = editor;
    if (change.reason !== undefined) {
      // To align after an undo would leave nothing to redo.
      this.due = undefined;
    } else if (line < document.lineCount && isRow(document.lineAt(line).text)) {
      this.due = { editor, line };
    }
    this.postpone();
  }

  postpone(): void {
    clearTimeout(this.timer);
    if (this.due) this.timer = setTimeout(() => void this.align(this.keys), PAUSE_MS);
  }

  /** `queue` is left out by a caller that is itself a job of the queue. */
  async align(queue?: KeyQueue): Promise<void> {
    const { due } = this;
    if (!due || !vscode.workspace.getConfiguration("tl").get("cells.align")) return;
    const { editor, line } = due;
    const { document, selections } = editor;
    const cursor = editor.selection.end;
    const row = document.lineAt(cursor.line).text;
    if (!document.isDirty || selections.length > 1) return;
    if (isRow(row) && !isSettled(row, cursor.character)) return;

    let { version } = document;
    // The line may have become the table's `end` since.
    const start = { line: Math.max(0, line - 1), character: 0 };
    const params = {
      range: { start, end: { line: line + 1, character: 0 } },
      options: { tabSize: 2, insertSpaces: true },
    };
    const formatted = await this.server
      .request<TextEdit[] | null>("textDocument/rangeFormatting", document.uri, params)
      .catch(() => undefined);
    if (!formatted || document.version !== version) return;

    const edits = formatted.flatMap(({ range: { start, end }, newText }) => {
      const { text } = document.lineAt(start.line);
      const aligned = text.slice(0, start.character) + newText + text.slice(end.character);
      const isCursorRow = start.line === cursor.line;
      return repad(start.line, text, aligned, isCursorRow ? cursor.character : undefined);
    });
    const applySome = async (): Promise<boolean> => {
      if (document.version !== version || !editor.selection.end.isEqual(cursor)) return false;
      // From the end, so that the places of the others stay as they are.
      const some = edits.splice(-EDITS_AT_ONCE);
      version += 1;
      return this.apply(editor, some);
    };
    // The cursor's row goes last, because its edits shift the cursor.
    edits.sort((a, b) => Number(b.line === cursor.line) - Number(a.line === cursor.line));
    while (edits.length > 0) {
      if (!(await (queue ? queue.run(applySome) : applySome()))) {
        this.postpone();
        return;
      }
    }
    if (this.due === due) this.due = undefined;
  }

  dispose(): void {
    clearTimeout(this.timer);
  }

  private async apply(editor: vscode.TextEditor, edits: LineEdit[]): Promise<boolean> {
    this.isEditing = true;
    try {
      return await editor.edit((builder) => {
        for (const edit of edits) builder.replace(rangeOf(edit), edit.text);
      }, SAME_UNDO_STEP);
    } catch {
      // The editor was closed meanwhile.
      this.due = undefined;
      return false;
    } finally {
      this.isEditing = false;
    }
  }
}
