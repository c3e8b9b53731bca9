// Rows from a spreadsheet, pasted into a grid, become its cells.

import { parseRows } from "../../../web/src/grid/clipboard";
import {
  barsOf,
  columnAt,
  contentOf,
  headerLine,
  isClosed,
  isComment,
  isRow,
  type Lines,
  neighbour,
  openingOf,
  stopsOf,
  textsOf,
} from "./cells";

/** Whether inserted text is cells apart by tabs or line ends, and not rows that have their bars. */
export function looksLikeCells(text: string): boolean {
  return /\S.*[\t\r\n]|\t.*\S/.test(text) && !/^\s*\|/m.test(text);
}

/**
 * The rows that take the place of `line`, where `pasted` came in at `character`. `lines` is the
 * document without the paste. The first row fills the cells from there on; the others are new.
 */
export function pastedRows(
  lines: Lines,
  line: number,
  character: number,
  pasted: string,
): string[] | undefined {
  const row = lines(line) ?? "";
  const isBelowGrid = row.trim() === "" && isRow(lines(line - 1)) && pasted.includes("\t");
  const here = isBelowGrid ? 0 : columnAt(row, character);
  if (!isBelowGrid && (!isRow(row) || isComment(row) || !contentOf(row, here))) return undefined;

  const top = headerLine(lines, isBelowGrid ? line - 1 : line);
  const header = lines(top) ?? "";
  const stops = stopsOf(header).filter((stop) => stop >= here);
  const others = [neighbour(lines, line, -1), neighbour(lines, line, 1)];
  const examples = others.map((other) => textsOf((other !== top && lines(other ?? -1)) || ""));
  const isTurned = textsOf(header)[0]?.toLowerCase() === "rule";
  const comment = !isBelowGrid && isClosed(row) ? row.slice((barsOf(row).at(-1) ?? 0) + 1) : "";

  return parseRows(pasted).map((values, index) => {
    const cells = textsOf(header).map((_, column) => (index === 0 && textsOf(row)[column]) || "");
    values.forEach((value, i) => {
      // Cells beyond the last column are kept, and the server points at them.
      const column = stops[i] ?? cells.length;
      const holdsTexts = isTurned && examples.some((cells) => cells[column]?.startsWith('"'));
      cells[column] = cellOf(value, holdsTexts);
    });
    return `${openingOf(header)} ${cells.join(" | ")} |${index === 0 ? comment : ""}`;
  });
}

function cellOf(value: string, holdsTexts: boolean): string {
  const text = value.replace(/\s+/g, " ").trim();
  const isWrittenAsTl = /^(-?|null)$|"/.test(text);
  return !isWrittenAsTl && (holdsTexts || text.includes("|")) ? JSON.stringify(text) : text;
}
