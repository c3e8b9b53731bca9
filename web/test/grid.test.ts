import assert from "node:assert/strict";
import { test } from "node:test";

import { parseRows, printRows } from "../src/grid/clipboard";
import { addRule, endOf, moveRules, paste, type Sheet } from "../src/grid/commands";
import { cellAt, columnsOf, filterOf, findingsAt, placeOf, rowsOf } from "../src/grid/rows";
import type { Selection } from "../src/grid/selection";
import type { Finding, Grid, TableEdit } from "../src/protocol";

const at = (line: number): Finding["range"] => ({
  start: { line, character: 0 },
  end: { line, character: 1 },
});

function finding(code: string, more: Partial<Finding>): Finding {
  return { code, severity: "warning", message: code, range: at(0), rules: [], cells: [], ...more };
}

const grid: Grid = {
  range: at(0),
  turned: true,
  editable: true,
  named: true,
  conditions: [{ text: "tier", range: at(0) }],
  actions: [{ text: "fee =", range: at(0) }],
  notes: [],
  rules: ["A", "B", "C", "else"].map((name, i) => ({
    name,
    isElse: name === "else",
    range: at(i),
    cells: [`"t${i}"`, `${3 - i}`],
    notes: [],
    places: [i, 4, 8, i, 12, 13],
  })),
  findings: [
    finding("ambiguous-rules", { rules: [0, 1], cells: [[1, 0]] }),
    finding("dead-rule", { rules: [2] }),
    finding("ambiguous-rules", { rules: [2, 3], severity: "hint" }),
    finding("missing-rule", { missingCells: ["> 1"] }),
  ],
};

function sheetAt(selection: Selection): Sheet {
  const rows = rowsOf(grid, []);
  return { rows, columns: columnsOf(grid), selection, end: endOf(rows) };
}

const after = (...edits: TableEdit[][]): string[] =>
  rowsOf({ ...grid, findings: [] }, edits).map(({ name, cells }) => [name, ...cells].join(" "));

test("warnings mark their rules and cells, and add the missing rules; hints mark no rule", () => {
  const rows = rowsOf(grid, []);
  assert.deepEqual(
    rows.map(({ mark }) => mark),
    ["overlap", "overlap", "dead", undefined, "gap"],
  );
  assert.deepEqual(rows[4]?.cells, ["> 1", "?"]);
  assert.deepEqual(
    [-1, 0, 1].map((column) => findingsAt(rows[1], column).length),
    [0, 1, 0],
  );
});

test("a cell and its text lead to each other", () => {
  assert.deepEqual(grid.rules[1] && placeOf(grid.rules[1], 1).start, { line: 1, character: 12 });
  assert.deepEqual(cellAt(grid, { line: 2, character: 11 }), [2, 1]);
  assert.equal(cellAt(grid, { line: 9, character: 0 }), undefined);
});

test("edits that are on their way are drawn, each counting the rules after those before it", () => {
  const added = addRule(sheetAt({ row: 3, column: 0 }), "below").edits;
  const moved = moveRules(sheetAt({ row: 0, column: 0, corner: { row: 1, column: 0 } }), 1).edits;
  assert.deepEqual(after(added, [{ kind: "setCell", rule: 3, column: 1, text: "9" }], moved), [
    'C "t2" 1',
    'A "t0" 3',
    'B "t1" 2',
    " - 9",
    'else "t3" 0',
  ]);
});

test("pasted rows fill the rules, and then become new ones ahead of the else", () => {
  const { edits } = paste(sheetAt({ row: 2, column: 0 }), parseRows("gold\t5\textra\r\n-\t6\r\n"));
  assert.deepEqual(after(edits).slice(2), ['C "gold" 5', " - 6", 'else "t3" 0']);
});

test("copied cells come back as they were", () => {
  const rows = [
    ['"gold"', "a\tb", ""],
    ['say "x"\nnow', "<b>", "-"],
  ];
  assert.deepEqual(parseRows(printRows(rows)), rows);
});

test("a search looks in every column, or in one", () => {
  const found = (search: string): string[] =>
    rowsOf(grid, [])
      .filter(filterOf(search, columnsOf(grid)))
      .map(({ name }) => name);
  assert.deepEqual(found("2"), ["B", "C"]);
  assert.deepEqual(found("FEE:2"), ["B"]);
});
