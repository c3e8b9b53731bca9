// The selected cells. Row -1 holds the headings, and column -1 the rules' names.

export interface Cell {
  row: number;
  column: number;
}

/** From the active cell to the far corner. */
export interface Selection extends Cell {
  corner?: Cell;
}

export interface Size {
  rows: number;
  columns: number;
}

export function clamp({ row, column }: Cell, size: Size): Cell {
  return {
    row: Math.max(-1, Math.min(row, size.rows - 1)),
    column: Math.max(-1, Math.min(column, size.columns - 1)),
  };
}

/** The numbers of the rows or the columns that it covers. */
export function spanOf(selection: Selection, axis: keyof Cell): number[] {
  const ends = [selection[axis], (selection.corner ?? selection)[axis]];
  const first = Math.min(...ends);
  return Array.from({ length: Math.max(...ends) - first + 1 }, (_, i) => first + i);
}

export function covers(selection: Selection, cell: Cell): boolean {
  const corner = selection.corner ?? selection;
  const isBetween = (axis: keyof Cell): boolean =>
    (cell[axis] - selection[axis]) * (cell[axis] - corner[axis]) <= 0;
  return isBetween("row") && isBetween("column");
}
