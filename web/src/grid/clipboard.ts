// Cells as spreadsheets put them on the clipboard: apart by tabs, one row a line.

// Only a cell with a tab or a line end is quoted there, so the quotes of `"gold"` are its own.
const CELL = /"((?:[^"\t\r\n]|"")*[\t\r\n](?:[^"]|"")*)"(?=[\t\r\n]|$)|[^\t\r\n]*/y;
const SEPARATOR = /\t|\r\n?|\n/y;

export function parseRows(text: string): string[][] {
  const rows: string[][] = [];
  let row: string[] = [];
  for (let at = 0; at < text.length || row.length > 0;) {
    CELL.lastIndex = at;
    const [whole = "", quoted] = CELL.exec(text) ?? [];
    row.push(quoted?.replaceAll('""', '"') ?? whole);
    SEPARATOR.lastIndex = at + whole.length;
    const separator = SEPARATOR.exec(text)?.[0] ?? "";
    at += whole.length + separator.length;
    if (separator !== "\t") {
      rows.push(row);
      row = [];
    }
  }
  return rows;
}

export function printRows(rows: string[][]): string {
  const print = (cell: string): string =>
    /[\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return rows.map((row) => row.map(print).join("\t")).join("\n");
}
