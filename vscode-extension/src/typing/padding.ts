// Aligns a row by its padding alone, so that the cursor and a snippet's fields stay where they are.

import { barsOf, hasOpenQuote, isDashes, type LineEdit } from "./cells";

/** Whether the cursor stands between two bars of a row whose cells can be told apart. */
export function isSettled(row: string, character: number): boolean {
  return !isDashes(row) && !hasOpenQuote(row) && character <= (barsOf(row).at(-1) ?? -1);
}

/**
 * The edits that turn `row` into `aligned`. In the cell that holds `cursor`, only spaces behind it
 * change: the space of a half-typed `>= ` is no padding.
 */
export function repad(line: number, row: string, aligned: string, cursor?: number): LineEdit[] {
  const [bars, alignedBars] = [barsOf(row), barsOf(aligned)];
  if (bars.length !== alignedBars.length) {
    return cursor === undefined ? [{ line, start: 0, end: row.length, text: aligned }] : [];
  }
  const edits: LineEdit[] = [];
  const resize = (start: number, end: number, width: number): void => {
    const text = " ".repeat(Math.max(0, width - (end - start)));
    if (width !== end - start) edits.push({ line, start: Math.min(start + width, end), end, text });
  };
  bars.forEach((end, i) => {
    const start = (bars[i - 1] ?? -1) + 1;
    const room = row.slice(start, end);
    const wanted = aligned.slice((alignedBars[i - 1] ?? -1) + 1, alignedBars[i]);
    const contentEnd = start + room.trimEnd().length;
    if (cursor !== undefined && start <= cursor && cursor <= end) {
      const kept = Math.max(contentEnd, cursor + 1);
      if (kept <= end) resize(kept, end, Math.max(0, start + wanted.length - kept));
    } else if (room.trim() !== wanted.trim() || room.includes("\t")) {
      if (room !== wanted) edits.push({ line, start, end, text: wanted });
    } else if (room.trim() === "") {
      resize(start, end, wanted.length);
    } else {
      resize(start, end - room.trimStart().length, wanted.length - wanted.trimStart().length);
      resize(contentEnd, end, wanted.length - wanted.trimEnd().length);
    }
  });
  return edits;
}
