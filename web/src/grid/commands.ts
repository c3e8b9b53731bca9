// What each command does to the selected cells: some table edits, and where the selection goes.

import type { Role, TableEdit } from "../protocol";
import type { Column, Row } from "./rows";
import { type Cell, type Selection, spanOf } from "./selection";

export interface Sheet {
  /** Those that the filter leaves. */
  rows: Row[];
  columns: Column[];
  selection: Selection;
  /** The rule that a new last rule goes before: an else stays at the end. */
  end: number;
}

export interface Outcome {
  edits: TableEdit[];
  selection?: Selection;
}

export function endOf(rows: Row[]): number {
  return rows.findLastIndex((row) => row.rule !== undefined && !row.isElse) + 1;
}

export function textAt({ rows, columns }: Sheet, { row, column }: Cell): string {
  if (row < 0) return columns[column]?.text ?? "";
  return (column < 0 ? rows[row]?.name : rows[row]?.cells[column]) ?? "";
}

export function setText(sheet: Sheet, cell: Cell, text: string): TableEdit[] {
  const [rule, column] = [sheet.rows[cell.row]?.rule, cell.column];
  if (text === textAt(sheet, cell)) return [];
  if (cell.row < 0) return column < 0 ? [] : [{ kind: "setHeading", column, text }];
  if (rule === undefined) return [];
  return [
    column < 0 ? { kind: "setRuleName", rule, text } : { kind: "setCell", rule, column, text },
  ];
}

function selectedRules({ rows, selection }: Sheet): number[] {
  return spanOf(selection, "row").flatMap((row) => rows[row]?.rule ?? []);
}

/** Headings and names are left alone. */
function fill(sheet: Sheet, textFor: (cell: Cell) => string): Outcome {
  const [rows, columns] = (["row", "column"] as const).map((axis) =>
    spanOf(sheet.selection, axis).filter((at) => at >= 0),
  );
  const cells = rows?.flatMap((row) => columns?.map((column) => ({ row, column })) ?? []) ?? [];
  return { edits: cells.flatMap((cell) => setText(sheet, cell, textFor(cell))) };
}

/** A cleared input holds for any value. */
export function clear(sheet: Sheet): Outcome {
  return fill(sheet, ({ column }) => (sheet.columns[column]?.role === "input" ? "-" : ""));
}

export function fillDown(sheet: Sheet): Outcome {
  const [first = 0, second] = spanOf(sheet.selection, "row");
  const row = second === undefined ? first - 1 : first;
  return row < 0 ? { edits: [] } : fill(sheet, ({ column }) => textAt(sheet, { row, column }));
}

export function copy(sheet: Sheet): string[][] {
  const columns = spanOf(sheet.selection, "column");
  return spanOf(sheet.selection, "row").map((row) =>
    columns.map((column) => textAt(sheet, { row, column })),
  );
}

/** One value fills the selection. Rows that reach past the last rule become new rules. */
export function paste(sheet: Sheet, values: string[][]): Outcome {
  const { rows, columns, selection, end } = sheet;
  const isQuoted = columns.map(
    ({ role }, i) => role !== "note" && rows.some((row) => row.cells[i]?.startsWith('"')),
  );
  // A spreadsheet's words have no quotes.
  const spell = (value: string, column: number): string =>
    isQuoted[column] && /^(?!null$)\p{L}[\p{L}\p{N} _-]*$/u.test(value.trim())
      ? `"${value.trim()}"`
      : value.trim();
  const [[only, ...others] = []] = values;
  const [[top = 0], [left = 0]] = [spanOf(selection, "row"), spanOf(selection, "column")];
  if (values.length === 1 && only !== undefined && others.length === 0 && selection.corner) {
    return fill(sheet, ({ column }) => spell(only, column));
  }

  const edits = values.flatMap((line, i): TableEdit[] => {
    const row = top + i;
    const cells = line
      .slice(0, columns.length - left)
      .map((text, j) => ({ column: left + j, text }));
    const rule = rows[row]?.rule;
    if (row < 0) return cells.flatMap(({ column, text }) => setText(sheet, { row, column }, text));
    if (rule !== undefined && (rule < end || i === 0)) {
      const own = cells.filter(({ column }) => column >= 0);
      return own.flatMap(({ column, text }) =>
        setText(sheet, { row, column }, spell(text, column)),
      );
    }
    return [
      {
        kind: "addRule",
        before: end,
        cells: columns.map((_, column) => spell(line[column - left] ?? "", column)),
      },
    ];
  });
  const corner = { row: top + values.length - 1, column: left + (values[0]?.length ?? 1) - 1 };
  return { edits, selection: { row: top, column: left, corner } };
}

/** The selection that it gives counts all rules, so the filter must go. */
export function addRule(
  { rows, selection, end }: Sheet,
  place: "above" | "below" | "last",
  cells?: string[],
): Outcome {
  const own = selection.row < 0 ? -1 : (rows[selection.row]?.rule ?? end);
  const before =
    place === "last" ? end : Math.max(0, Math.min(end, own + Number(place === "below")));
  return { edits: [{ kind: "addRule", before, cells }], selection: { row: before, column: 0 } };
}

export function deleteRules(sheet: Sheet): Outcome {
  const edits = selectedRules(sheet).map((rule): TableEdit => ({ kind: "deleteRule", rule }));
  return {
    edits,
    selection: { row: spanOf(sheet.selection, "row")[0] ?? 0, column: sheet.selection.column },
  };
}

export function moveRules(sheet: Sheet, step: 1 | -1): Outcome {
  const span = spanOf(sheet.selection, "row");
  const passed = sheet.rows[(span.at(step < 0 ? 0 : -1) ?? 0) + step]?.rule;
  if (passed === undefined || span[0] === -1) return { edits: [] };
  const before = step < 0 ? passed : passed + 1;
  const { row, column, corner } = sheet.selection;
  return {
    edits: selectedRules(sheet).map((rule) => ({ kind: "moveRule", rule, before })),
    selection: { row: row + step, column, corner: corner && { ...corner, row: corner.row + step } },
  };
}

export function moveColumn({ columns, selection: { row, column } }: Sheet, step: 1 | -1): Outcome {
  if (column < 0 || columns[column + step]?.role !== columns[column]?.role) return { edits: [] };
  const before = step < 0 ? column - 1 : column + 2;
  return {
    edits: [{ kind: "moveColumn", column, before }],
    selection: { row, column: column + step },
  };
}

export function deleteColumn({ selection: { column } }: Sheet): Outcome {
  return { edits: column < 0 ? [] : [{ kind: "deleteColumn", column }] };
}

/** After the selected column if that has the role, and else after the last that has. */
export function addColumn({ columns, selection }: Sheet, role: Role, heading: string): Outcome {
  const order: Role[] = ["input", "output", "note"];
  const last = columns.findLastIndex((column) => order.indexOf(column.role) <= order.indexOf(role));
  const before = (columns[selection.column]?.role === role ? selection.column : last) + 1;
  return {
    edits: [{ kind: "addColumn", role, before, heading }],
    selection: { row: 0, column: before },
  };
}

/** The values of the column's domain, or else those that its rules have, if they are few. */
export function choicesAt({ rows, columns, selection }: Sheet): string[] {
  const MOST = 30;
  const column = columns[selection.column];
  if (!column || column.role === "note" || rows[selection.row]?.rule === undefined) return [];
  const any = column.role === "input" ? ["-"] : [];
  if (column.choices?.length) return [...column.choices, ...any];
  const written = new Set(
    rows.flatMap(({ rule, cells }) => (rule === undefined ? [] : (cells[selection.column] ?? []))),
  );
  const words = [...written].filter((cell) => /\p{L}/u.test(cell));
  return words.length > 0 && words.length <= MOST ? [...words, ...any] : [];
}
