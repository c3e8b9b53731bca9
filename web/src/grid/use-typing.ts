// Typing in the cells: Tab and Enter as in a spreadsheet, and the clipboard.

import type { DOMAttributes, RefObject } from "preact";
import { useRef, useState } from "preact/hooks";

import { parseRows, printRows } from "./clipboard";
import { addRule, clear, copy, type Outcome, paste, setText, type Sheet, textAt } from "./commands";
import { moved, nameOf, tabbed } from "./keys";
import { clamp } from "./selection";

interface Setting {
  sheet: Sheet;
  input: RefObject<HTMLTextAreaElement>;
  isTurned: boolean;
  isReadOnly: boolean;
  perform: (outcome: Outcome) => void;
  /** The commands, by the names of their keys. */
  shortcuts: Map<string, () => void>;
}

export interface Typing {
  isEditing: boolean;
  /** Opens the active cell with its text. */
  start: () => void;
  commit: () => void;
  events: DOMAttributes<HTMLTextAreaElement>;
}

const transposed = (rows: string[][]): string[][] =>
  (rows[0] ?? []).map((_, column) => rows.map((row) => row[column] ?? ""));

export function useTyping({
  sheet,
  input,
  isTurned,
  isReadOnly,
  perform,
  shortcuts,
}: Setting): Typing {
  // While a value replaces the cell's, the arrows go to the next cell. After F2 they move the caret.
  const [mode, setMode] = useState<"replacing" | "changing">();
  /** Where a run of Tabs began, which Enter comes back to. */
  const runStart = useRef<number>();
  const { selection } = sheet;
  const size = { rows: sheet.rows.length, columns: sheet.columns.length };
  const [down, across] = isTurned ? (["row", "column"] as const) : (["column", "row"] as const);

  const close = (): string => {
    const text = input.current?.value ?? "";
    if (input.current) input.current.value = "";
    setMode(undefined);
    return text;
  };
  const commit = (): void => {
    if (!mode) return;
    const text = close().trim();
    // The field has only one kind of line end.
    const isSame = text === textAt(sheet, selection).replace(/\r\n?/g, "\n");
    perform({ edits: isSame ? [] : setText(sheet, selection, text) });
  };
  const start = (): void => {
    if (isReadOnly || !input.current) return;
    input.current.value = textAt(sheet, selection);
    setMode("changing");
  };

  /** Typing on from the last rule starts another. */
  const isTypingLastRule = (): boolean =>
    isTurned &&
    sheet.rows[selection.row]?.rule === sheet.end - 1 &&
    (!!mode || runStart.current !== undefined);

  const act = (key: string): boolean => {
    if (key === "Escape" && mode) {
      close();
    } else if (key === "Tab" || key === "Shift+Tab") {
      const to = tabbed(selection, key === "Tab" ? 1 : -1, size, isTurned);
      const addsRule = key === "Tab" && to?.row !== selection.row && !!mode && isTypingLastRule();
      commit();
      if (!to && !mode) return false;
      runStart.current =
        to?.[down] === selection[down] ? (runStart.current ?? selection[across]) : undefined;
      perform(addsRule ? addRule(sheet, "last") : { edits: [], selection: to });
    } else if (key === "Enter" || key === "Shift+Enter") {
      const addsRule =
        key === "Enter" && runStart.current !== undefined && !isReadOnly && isTypingLastRule();
      const step = key === "Enter" ? 1 : -1;
      const to = {
        ...selection,
        [down]: selection[down] + step,
        [across]: runStart.current ?? selection[across],
      };
      commit();
      runStart.current = undefined;
      perform(addsRule ? addRule(sheet, "last") : { edits: [], selection: clamp(to, size) });
    } else if (key === "Alt+Enter" && mode) {
      input.current?.setRangeText(
        "\n",
        input.current.selectionStart,
        input.current.selectionEnd,
        "end",
      );
    } else if (key === "F2") {
      if (mode) setMode("changing");
      else start();
    } else if (mode && key === "Ctrl+S") {
      commit();
      shortcuts.get(key)?.();
    } else if (mode && (mode === "changing" || !["Up", "Down", "Left", "Right"].includes(key))) {
      return false;
    } else {
      const [to, shortcut] = [moved(key, selection, size, isTurned), shortcuts.get(key)];
      if (!to && !shortcut) return false;
      commit();
      runStart.current = undefined;
      if (shortcut) shortcut();
      else perform({ edits: [], selection: to });
    }
    return true;
  };

  const onCopy = (event: ClipboardEvent): void => {
    if (mode) return;
    event.preventDefault();
    event.clipboardData?.setData(
      "text/plain",
      printRows(isTurned ? copy(sheet) : transposed(copy(sheet))),
    );
    if (event.type === "cut") perform(clear(sheet));
  };
  const events: Typing["events"] = {
    onKeyDown(event) {
      const key = nameOf(event);
      const isHandled = !event.isComposing && act(key);
      if (isHandled) event.preventDefault();
      // The host would undo in the file, and not in the open cell.
      if (isHandled || (mode && /^Ctrl\+(Shift\+)?[YZ]$/.test(key))) event.stopPropagation();
    },
    onInput: () => setMode((old) => old ?? "replacing"),
    onBlur: commit,
    onCopy,
    onCut: onCopy,
    onPaste(event) {
      if (mode) return;
      event.preventDefault();
      const values = parseRows(event.clipboardData?.getData("text/plain") ?? "");
      if (values.length > 0) perform(paste(sheet, isTurned ? values : transposed(values)));
    },
  };
  return { isEditing: mode !== undefined, start, commit, events };
}
