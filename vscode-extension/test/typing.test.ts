import assert from "node:assert/strict";
import { test } from "node:test";

import { contentOf, type LineEdit } from "../src/typing/cells";
import { bar, enter, type Key, shiftTab, tab } from "../src/typing/moves";
import { isSettled, repad } from "../src/typing/padding";
import { looksLikeCells, pastedRows } from "../src/typing/paste";

function apply(lines: string[], { line, start, end, text }: LineEdit): string[] {
  const old = lines[line] ?? "";
  const edited = lines.with(line, old.slice(0, start) + text + old.slice(end));
  return edited.join("\n").split("\n");
}

/** The lines without their `‸`, and its place. */
function unmark(marked: string[]): [string[], number, number] {
  const line = marked.findIndex((text) => text.includes("‸"));
  return [marked.map((text) => text.replace("‸", "")), line, marked[line]?.indexOf("‸") ?? 0];
}

/** Presses the key at `‸`, and gives the text with the new selection between `«` and `»`. */
function press(key: Key, ...marked: string[]): string[] | undefined {
  const [before, line, character] = unmark(marked);
  const move = key((i) => before[i], line, character);
  if (!move) return undefined;
  const lines = move.edit ? apply(before, move.edit) : before;
  const row = lines[move.line] ?? "";
  const [start, end] = contentOf(row, move.column ?? -1) ?? [row.length, row.length];
  return apply(lines, { line: move.line, start, end, text: `«${row.slice(start, end)}»` });
}

test("Tab selects the next cell's content", () => {
  assert.deepEqual(press(tab, "| | R‸1 |  R2  |"), ["| | R1 |  «R2»  |"]);
  assert.deepEqual(press(tab, "‸  | a | b |"), ["  | «a» | b |"]);
  assert.deepEqual(press(tab, "| | A | B |", "| x‸|    | 1 |")?.[1], "| x| «»   | 1 |");
});

test("a bar in a text, a quoted name or a comment parts no cells", () => {
  for (const cell of ['"a|\\"|b"', "`a|b`", '#"', "😀", "1 // 2"]) {
    assert.equal(
      press(tab, "| | A | B |", `| s | ‸${cell} | "z" |`)?.[1],
      `| s | ${cell} | «"z"» |`,
    );
  }
  assert.equal(press(tab, "| | A |", "| s | ‸1 | // a | b", "| t | 2 |")?.[2], "| «t» | 2 |");
});

test("rows of dashes and comment lines are passed over, both ways", () => {
  const between = ["|---|---|", "// why", "| // and why"];
  assert.equal(press(tab, "| | ‸A |", ...between, "| s | 1 |")?.[4], "| «s» | 1 |");
  assert.equal(press(shiftTab, "| | A |", ...between, "| ‸s | 1 |")?.[0], "| | «A» |");
  assert.equal(press(tab, "| | A |", "|-‸--|---|", "| s | 1 |")?.[2], "| «s» | 1 |");
});

test("the empty column of a turned grid is passed over", () => {
  assert.equal(press(tab, "| rule | a || b = |", "| R | ‸1 || 2 |")?.[1], "| R | 1 || «2» |");
  assert.equal(
    press(shiftTab, "| rule | a | | b = |", "| R | 1 | | ‸2 |")?.[1],
    "| R | «1» | | 2 |",
  );
});

test("cells that were left out are added, ahead of a comment", () => {
  assert.equal(press(tab, "|   | A | B |", "| s‸")?.[1], "| s | «»  |   |");
  assert.equal(press(tab, "|   | A |", "| s‸ | // why")?.[1], "| s | «»  | // why");
  assert.equal(press(tab, "| rule | a || b |", "| R | 1‸ |")?.[1], "| R | 1 || «»  |");
});

test("Tab in the last cell starts a row", () => {
  assert.deepEqual(press(tab, "  |   | A |", "  | s | ‸1 |", "end")?.slice(2), [
    "  | «»  |   |",
    "end",
  ]);
});

test("Shift+Tab stays in the first cell", () => {
  assert.deepEqual(press(shiftTab, "table T()", "| ‸rule | a |")?.[1], "| «rule» | a |");
});

test("outside a grid there is no move", () => {
  assert.equal(press(tab, "| a |", "‸x = 1"), undefined);
  assert.equal(press(tab, "| a |", "end‸"), undefined);
  assert.equal(press(enter, "x =‸ 1"), undefined);
});

const HEAD = ["| rule | a || b = |", "|------|---||-----|"];

test("Tab in a header that stands alone adds a column, and Enter the dashes and a row", () => {
  assert.deepEqual(press(tab, "| rule‸"), ["| rule | «» |"]);
  assert.deepEqual(press(tab, "| ‸"), ["|  | «» |"]);
  assert.deepEqual(press(tab, "| rule | a |‸"), ["| rule | a | «» |"]);
  assert.deepEqual(press(enter, "| rule | a || b =‸ |"), [...HEAD, "| «»     |   ||     |"]);
});

test("Enter starts a row and never splits one", () => {
  const row = "| «»     |   ||     |";
  assert.deepEqual(press(enter, ...HEAD, "| R | 1‸0 || 2 |")?.slice(2), ["| R | 10 || 2 |", row]);
  assert.equal(press(enter, ...HEAD, "| R | 1 || 2 |‸", "end")?.[3], row);
  assert.equal(press(enter, "| rule | ‸a || b = |", "|--|", "| R |")?.[2], row);
});

test("Enter leaves the grid from a blank last row, or after `end`", () => {
  assert.deepEqual(press(enter, ...HEAD, "| ‸ |  ||  |")?.slice(2), ["«»"]);
  assert.deepEqual(press(enter, ...HEAD, "| end‸ |  ||  |")?.slice(2), ["end", "«»"]);
});

test("whoever types the bars gets what they type", () => {
  assert.equal(press(enter, "| rule | a || b = |‸", "end"), undefined);
  assert.equal(press(enter, ...HEAD, "| R | 1 || 2 |‸"), undefined);
  assert.equal(press(bar, ...HEAD, "| ‸ |  ||  |", "end")?.[2], "|«»");
  assert.equal(press(bar, ...HEAD, "| R | 1 |‸"), undefined);
  assert.equal(press(bar, "| ‸"), undefined);
});

test("Tab after a word below a grid makes it a row", () => {
  assert.equal(press(tab, ...HEAD, "R1‸")?.[2], "| R1 | «»  ||     |");
});

test("aligning changes only padding, and none before the cursor in its cell", () => {
  const align = (marked: string, aligned: string): string | undefined => {
    const [lines, line, character] = unmark([marked]);
    const edits = repad(0, lines[0] ?? "", aligned, line < 0 ? undefined : character);
    assert.ok(edits.every(({ start, end }) => line < 0 || character < start || end < character));
    assert.ok(edits.every(({ start, end }) => lines[0]?.slice(start, end).trim() === ""));
    return edits.reduceRight(apply, lines)[0];
  };
  assert.equal(align("|a|  b   |   | c |", "| a   | b || c  |"), "| a   | b || c  |");
  assert.equal(align("| a   | >= ‸    | c|", "| a | >= | c |"), "| a | >=  | c |");
  assert.equal(align("| a | 1‸ | c |", "| a | 1    | c |"), "| a | 1    | c |");
  assert.equal(align("| a | 1‸ |", "| a | 1 |   |"), "| a | 1 |");
  assert.ok(isSettled('| "a" |', 4) && !isSettled('| "a | "b" |', 4) && !isSettled("| a | b", 7));
});

test("pasted rows become cells, and texts get quotes where their column has them", () => {
  const paste = (pasted: string, ...marked: string[]): string[] | undefined => {
    const [lines, line, character] = unmark([...HEAD, '| R1 | "x" || 1 |', ...marked]);
    return pastedRows((i) => lines[i], line, character, pasted);
  };
  assert.deepEqual(paste("gold\t2\r\n-\t3\r\n", "| R2 | ‸ || 9 | // why"), [
    '| R2 | "gold" |  | 2 | // why',
    "|  | - |  | 3 |",
  ]);
  assert.deepEqual(paste('R2\t"y"\t2\textra', "‸"), ['| R2 | "y" |  | 2 | extra |']);
  assert.equal(paste("a\tb", "end", "‸"), undefined);
  assert.ok(looksLikeCells("1\n2") && !looksLikeCells("\n\t") && !looksLikeCells("a |\n| b"));
});
