// Where a grid's cells are. This reads lines itself, so that a key never waits for the server.

/** Gives a document's line, or nothing beyond its ends. */
export type Lines = (line: number) => string | undefined;

/** New text for some characters of one line. */
export interface LineEdit {
  line: number;
  start: number;
  end: number;
  text: string;
}

// A bar inside a text, a quoted name or a comment parts no cells.
const BARS_AND_QUOTES = /\|(?:\s*\/\/.*)?|"(?:[^"\\]|\\.)*"|`[^`]+`|#[^\s|]/gs;

export const isRow = (line = ""): boolean => /^\s*\|/.test(line);
export const isDashes = (line = ""): boolean => /^\s*\|\s*:?--[-|:+\s]*$/.test(line);
export const isComment = (line = ""): boolean => /^\s*(\|\s*)?\/\//.test(line);

export function barsOf(row: string): number[] {
  const matches = [...row.matchAll(BARS_AND_QUOTES)];
  return matches.filter((match) => match[0].startsWith("|")).map((match) => match.index);
}

/** Whether a quote is still open, so that it is unclear which bars part cells. */
export function hasOpenQuote(row: string): boolean {
  return /["`]/.test(row.replace(BARS_AND_QUOTES, ""));
}

/** Whether no cell follows the last bar. */
export function isClosed(row: string): boolean {
  return /^\|\s*($|\/\/)/.test(row.slice(barsOf(row).at(-1)));
}

/** The room of each cell. The last bar may be left out. */
export function cellsOf(row: string): [number, number][] {
  const bars = barsOf(row);
  const cells = bars.map((bar, i): [number, number] => [bar + 1, bars[i + 1] ?? row.length]);
  return isClosed(row) ? cells.slice(0, -1) : cells;
}

export function textsOf(row: string): string[] {
  return cellsOf(row).map(([start, end]) => row.slice(start, end).trim());
}

/** The cell that a character is in; -1 before the first bar. */
export function columnAt(row: string, character: number): number {
  return barsOf(row).filter((bar) => bar < character).length - 1;
}

/** What to select in a cell: its content, or the place to type in a blank one. */
export function contentOf(row: string, column: number): [number, number] | undefined {
  const [start, end] = cellsOf(row)[column] ?? [];
  if (start === undefined || end === undefined) return undefined;
  const room = row.slice(start, end);
  const first = room.trim() === "" ? Math.min(start + 1, end) : end - room.trimStart().length;
  return [first, first + room.trim().length];
}

/** The nearest row with cells above (-1) or below (1), in the same grid. */
export function neighbour(lines: Lines, from: number, step: number): number | undefined {
  for (let line = from + step; ; line += step) {
    const text = lines(line);
    if (isComment(text) || isDashes(text)) continue;
    return isRow(text) ? line : undefined;
  }
}

/** The first row of the grid that has a row at `line`. */
export function headerLine(lines: Lines, line: number): number {
  let top = line;
  for (let above: number | undefined = line; above !== undefined;) {
    top = above;
    above = neighbour(lines, top, -1);
  }
  return top;
}

/** The columns to type in: not the empty one that parts a turned grid's conditions and actions. */
export function stopsOf(header: string): number[] {
  return textsOf(header).flatMap((text, column) => (column === 0 || text !== "" ? [column] : []));
}

/** The indentation and the first bar. */
export function openingOf(row: string): string {
  return row.slice(0, row.indexOf("|") + 1);
}
