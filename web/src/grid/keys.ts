// A spreadsheet's keys for moving about.

import { type Cell, clamp, type Selection, type Size } from "./selection";

const PAGE = 15;

/** Such as `Ctrl+Shift+Enter`. A Mac's Command counts as Ctrl. */
export function nameOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const own =
    key === " " ? "Space" : key.length === 1 ? key.toUpperCase() : key.replace("Arrow", "");
  return [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift", own]
    .filter(Boolean)
    .join("+");
}

/** Where a key takes the selection, if it is one that moves it. Directions are the screen's. */
export function moved(
  key: string,
  selection: Selection,
  size: Size,
  isTurned: boolean,
): Selection | undefined {
  const isExtended = key.includes("Shift+");
  const from = (isExtended && selection.corner) || selection;
  const [down, across] = isTurned ? (["row", "column"] as const) : (["column", "row"] as const);
  const to: Partial<Cell> | undefined = {
    Up: { [down]: from[down] - 1 },
    Down: { [down]: from[down] + 1 },
    Left: { [across]: from[across] - 1 },
    Right: { [across]: from[across] + 1 },
    PageUp: { [down]: Math.max(0, from[down] - PAGE) },
    PageDown: { [down]: from[down] + PAGE },
    Home: { [across]: 0 },
    End: { [across]: Infinity },
    "Ctrl+Up": { [down]: 0 },
    "Ctrl+Down": { [down]: Infinity },
    "Ctrl+Left": { [across]: 0 },
    "Ctrl+Right": { [across]: Infinity },
    "Ctrl+Home": { row: 0, column: 0 },
    "Ctrl+End": { row: Infinity, column: Infinity },
  }[key.replace("Shift+", "")];
  if (key === "Ctrl+A")
    return { row: 0, column: 0, corner: clamp({ row: Infinity, column: Infinity }, size) };
  const cell = to && clamp({ ...from, ...to }, size);
  return cell && isExtended ? { row: selection.row, column: selection.column, corner: cell } : cell;
}

/** The next or the previous cell as one reads. Nothing beyond the first and the last. */
export function tabbed(from: Cell, step: 1 | -1, size: Size, isTurned: boolean): Cell | undefined {
  const [down, across] = isTurned ? (["row", "column"] as const) : (["column", "row"] as const);
  const count = { row: size.rows, column: size.columns };
  const to = { row: from.row, column: from.column, [across]: from[across] + step };
  if (to[across] >= 0 && to[across] < count[across]) return to;
  to[down] += step;
  to[across] = step > 0 ? 0 : count[across] - 1;
  return to[down] >= 0 && to[down] < count[down] ? to : undefined;
}
