import * as vscode from "vscode";

import type { Server } from "../server";
import { SNIPPETS } from "../snippets";
import { Aligner, rangeOf } from "./aligner";
import { cellsOf, contentOf, type Lines } from "./cells";
import { KeyQueue, registerKey } from "./key-queue";
import { bar, enter, type Key, shiftTab, tab } from "./moves";
import { looksLikeCells, pastedRows } from "./paste";

const TYPED_KEYS = new Map([
  ["\n", enter],
  ["|", bar],
]);

const { executeCommand } = vscode.commands;

/** Gives the text of a TL grid a spreadsheet's keys. */
export function registerTyping(server: Server): vscode.Disposable {
  const keys = new KeyQueue(async (text) => {
    const key = TYPED_KEYS.get(text);
    if (!key || !activeEditor()) return false;
    // The answer comes after the news of all earlier keys.
    await executeCommand("noop");
    return press(key);
  });
  const aligner = new Aligner(server, keys);
  const updateQueue = (): void => {
    const isOn = vscode.workspace.getConfiguration("tl").get<boolean>("cells.tab", true);
    keys.setWanted(isOn && activeEditor() !== undefined);
  };
  updateQueue();

  return vscode.Disposable.from(
    keys,
    aligner,
    registerKey("tl.nextCell", () => keys.run(nextCell)),
    registerKey("tl.previousCell", () => keys.run(previousCell)),
    registerKey("tl.inOrder", (command: string) => keys.forward(command)),
    registerKey("tl.alignAndSave", () =>
      keys.run(async () => {
        await executeCommand("noop");
        await aligner.align();
        void executeCommand("workbench.action.files.save");
      }),
    ),
    vscode.window.onDidChangeActiveTextEditor(updateQueue),
    // This is also how a change of a document's language is told.
    vscode.workspace.onDidOpenTextDocument(updateQueue),
    vscode.workspace.onDidChangeConfiguration(updateQueue),
    vscode.window.onDidChangeTextEditorSelection(() => aligner.postpone()),
    vscode.workspace.onDidChangeTextDocument((change) => {
      const editor = activeEditor();
      if (editor?.document !== change.document) return;
      aligner.noteChange(editor, change);
      const { version } = change.document;
      void keys.run(async () => {
        if (change.document.version === version) await spreadPaste(editor, change);
      });
    }),
  );
}

function activeEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.languageId === "tl" ? editor : undefined;
}

function linesOf(document: vscode.TextDocument): Lines {
  return (line) =>
    line >= 0 && line < document.lineCount ? document.lineAt(line).text : undefined;
}

async function nextCell(): Promise<void> {
  if (await jumpInSnippet("jumpToNextSnippetPlaceholder")) return;
  if ((await expandSnippet()) || (await press(tab))) return;
  await executeCommand("tab");
}

async function previousCell(): Promise<void> {
  if (await jumpInSnippet("jumpToPrevSnippetPlaceholder")) return;
  if (!(await press(shiftTab))) await executeCommand("outdent");
}

/** Only trying tells whether a snippet is being filled in by the time that this key has its turn. */
async function jumpInSnippet(command: string): Promise<boolean> {
  await executeCommand("noop");
  const before = activeEditor()?.selection;
  await executeCommand(command);
  return before?.isEqual(activeEditor()?.selection ?? before) === false;
}

/** Tab after a snippet's prefix, alone on its line. */
async function expandSnippet(): Promise<boolean> {
  const editor = activeEditor();
  if (!editor?.selection.isEmpty) return false;
  const { text, range } = editor.document.lineAt(editor.selection.active);
  const body = SNIPPETS.get(text);
  if (body === undefined || !editor.selection.active.isEqual(range.end)) return false;
  return editor.insertSnippet(new vscode.SnippetString(body), range);
}

/** Gives whether the key has a meaning of its own at the cursor. */
async function press(key: Key): Promise<boolean> {
  const editor = activeEditor();
  if (editor?.selections.length !== 1 || !editor.selection.isSingleLine) return false;
  const { document, selection } = editor;
  const move = key(linesOf(document), selection.start.line, selection.start.character);
  if (!move) return false;
  const { edit, line, column } = move;
  const isApplied =
    !edit ||
    (await editor.edit((builder) => builder.replace(rangeOf(edit), edit.text), {
      undoStopBefore: true,
      undoStopAfter: false,
    }));
  if (!isApplied) return true;
  const { text } = document.lineAt(line);
  const [start, end] = contentOf(text, column ?? -1) ?? [text.length, text.length];
  editor.selection = new vscode.Selection(line, start, line, end);
  editor.revealRange(editor.selection);
  return true;
}

async function spreadPaste(
  editor: vscode.TextEditor,
  { document, contentChanges, reason }: vscode.TextDocumentChangeEvent,
): Promise<void> {
  const [change, ...others] = contentChanges;
  if (!change || others.length > 0 || reason !== undefined) return;
  if (!change.range.isSingleLine || !looksLikeCells(change.text)) return;
  const { line, character } = change.range.start;
  const end = document.positionAt(change.rangeOffset + change.text.length);
  const [first, last] = [document.lineAt(line), document.lineAt(end)];
  const row = first.text.slice(0, character) + last.text.slice(end.character);
  const now = linesOf(document);
  const before: Lines = (at) => (at === line ? row : now(at < line ? at : at + end.line - line));
  const rows = pastedRows(before, line, character, change.text);
  if (!rows) return;
  await editor.edit((builder) => builder.replace(first.range.union(last.range), rows.join("\n")), {
    undoStopBefore: false,
    undoStopAfter: true,
  });
  const { text, lineNumber } = document.lineAt(line + rows.length - 1);
  const cursor = new vscode.Position(
    lineNumber,
    contentOf(text, cellsOf(text).length - 1)?.[1] ?? 0,
  );
  editor.selection = new vscode.Selection(cursor, cursor);
}
