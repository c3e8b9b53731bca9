// What Tab, Enter and `|` do in a grid. Each function gives nothing where the key should act as ever.

import {
  barsOf,
  cellsOf,
  columnAt,
  headerLine,
  isClosed,
  isComment,
  isDashes,
  isRow,
  type LineEdit,
  type Lines,
  neighbour,
  openingOf,
  stopsOf,
  textsOf,
} from "./cells";

export interface Move {
  /** What to change first, mostly because the cell does not exist yet. */
  edit?: LineEdit;
  line: number;
  /** The cell to select. Without one, the cursor goes to the end of the line. */
  column?: number;
}

export type Key = (lines: Lines, line: number, character: number) => Move | undefined;

export const tab: Key = (lines, line, character) => {
  const row = lines(line) ?? "";
  if (!isRow(row)) return continueGrid(lines, line, character);
  const header = lines(headerLine(lines, line)) ?? "";
  const here = columnAt(row, character);
  if (isLoneHeader(lines, line) && here >= 0) return growHeader(row, line, here);

  const column = stopsIn(row, header).find((stop) => stop > here);
  if (column !== undefined) return arrive(lines, line, column, header);
  const below = neighbour(lines, line, 1);
  if (below !== undefined) return arrive(lines, below, 0, header);
  let last = line;
  while (isRow(lines(last + 1))) last += 1;
  return startRow(lines, last, header);
};

export const shiftTab: Key = (lines, line, character) => {
  const row = lines(line) ?? "";
  if (!isRow(row)) return undefined;
  const header = lines(headerLine(lines, line)) ?? "";
  const column = stopsIn(row, header).findLast((stop) => stop < columnAt(row, character));
  if (column !== undefined) return arrive(lines, line, column, header);
  const above = neighbour(lines, line, -1);
  return above === undefined
    ? arrive(lines, line, 0, header)
    : arrive(lines, above, stopsOf(header).at(-1) ?? 0, header);
};

export const enter: Key = (lines, line, character) => {
  const row = lines(line) ?? "";
  if (!isRow(row) || columnAt(row, character) < 0) return undefined;
  const top = headerLine(lines, line);
  const header = lines(top) ?? "";
  const isAtEnd = row.slice(character).trim() === "";

  if (isLoneHeader(lines, line)) {
    if (isAtEnd) return undefined;
    const dashes = blankRow(header).replace(/(?<=\|.*) /g, "-");
    const edit = append(line, row, `\n${dashes}\n${blankRow(header)}`);
    return { edit, line: line + 2, column: 0 };
  }
  const isLast = !isRow(lines(line + 1));
  const content = row.replace(/[|\s]/g, "");
  if (isLast && (content === "" || (content === "end" && textsOf(row)[0] === "end"))) {
    const text = content === "" ? "" : "end\n";
    return { edit: { line, start: 0, end: row.length, text }, line: text ? line + 1 : line };
  }
  // Whoever types the bars of a new table goes on with the next line themselves.
  if (isAtEnd && (lines(line + 1) ?? "").trim() === "") return undefined;
  return startRow(lines, line === top && isDashes(lines(line + 1)) ? line + 1 : line, header);
};

/** A bar at the start of a new row means that its author types the bars: ours give way. */
export const bar: Key = (lines, line, character) => {
  const row = lines(line) ?? "";
  const isUntouched = /^\s*\|[|\s]*\|$/.test(row) && columnAt(row, character) === 0;
  if (!isUntouched) return undefined;
  return { edit: { line, start: openingOf(row).length, end: row.length, text: "" }, line };
};

function isLoneHeader(lines: Lines, line: number): boolean {
  const isAlone = !isRow(lines(line - 1)) && neighbour(lines, line, -1) === undefined;
  return isAlone && !isRow(lines(line + 1)) && neighbour(lines, line, 1) === undefined;
}

function stopsIn(row: string, header: string): number[] {
  return isDashes(row) || isComment(row) ? [] : stopsOf(header);
}

function append(line: number, row: string, text: string): LineEdit {
  return { line, start: row.length, end: row.length, text };
}

/** Closes a row and adds `cells`, ahead of any comment. */
function addCells(line: number, row: string, cells: string): LineEdit {
  if (!isClosed(row)) return append(line, row, (row.endsWith(" ") ? "|" : " |") + cells);
  const start = (barsOf(row).at(-1) ?? 0) + 1;
  return { line, start, end: row.slice(start).trim() === "" ? row.length : start, text: cells };
}

/** Blank cells as wide as the header's, from `column` on. */
function blankCells(header: string, column: number): string {
  const texts = textsOf(header);
  const blank = ([start, end]: [number, number], i: number): string =>
    `${" ".repeat(Math.max(end - start, texts[i] === "" && i > 0 ? 0 : 2))}|`;
  return cellsOf(header).map(blank).slice(column).join("");
}

function blankRow(header: string): string {
  return openingOf(header) + blankCells(header, 0);
}

function arrive(lines: Lines, line: number, column: number, header: string): Move {
  const row = lines(line) ?? "";
  const count = cellsOf(row).length;
  if (column < count) return { line, column };
  return { edit: addCells(line, row, blankCells(header, count)), line, column };
}

function startRow(lines: Lines, after: number, header: string): Move {
  const edit = append(after, lines(after) ?? "", `\n${blankRow(header)}`);
  return { edit, line: after + 1, column: 0 };
}

/** Until there is a second row, Tab in the last cell adds a column. */
function growHeader(row: string, line: number, here: number): Move {
  const count = cellsOf(row).length;
  const column = Math.max(1, Math.min(here + 1, count));
  if (column < count) return { line, column };
  return { edit: addCells(line, row, "  |".repeat(column + 1 - count)), line, column };
}

/** Tab after a word right below a grid makes that word the first cell of a new row. */
function continueGrid(lines: Lines, line: number, character: number): Move | undefined {
  const text = lines(line) ?? "";
  const word = text.trim();
  const isWord = word !== "" && word !== "end" && !isComment(text) && character === text.length;
  if (!isWord || !isRow(lines(line - 1))) return undefined;
  const header = lines(headerLine(lines, line - 1)) ?? "";
  const row = `${openingOf(header)} ${word} |${blankCells(header, 1)}`;
  return {
    edit: { line, start: 0, end: text.length, text: row },
    line,
    column: stopsOf(header)[1],
  };
}
