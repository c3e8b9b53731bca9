import assert from "node:assert/strict";

import { scenario } from "./scenario";
import { eventually, expectTexts, type Window } from "./window";

const listed = { "tl.toml": '[[tables]]\npath = "*.csv"\n' };

/** Goes to the overlap from the list of problems, which selects its text. */
async function expectOverlapAt(window: Window, cursor: RegExp): Promise<void> {
  await window.command("Focus on Problems View");
  await window.problem("ambiguous-rules").dblclick();
  await eventually(async () => assert.match(await window.cursor(), cursor));
}

scenario(
  "an overlap in DMN stands at its cell, and goes",
  { file: "discount.dmn" },
  async (window) => {
    await expectOverlapAt(window, /^Ln 1[26], Col 52 \(9 selected\)$/);
    await window.goTo(16, 47);
    await window.press("Delete");
    await window.problem("ambiguous-rules").waitFor({ state: "detached" });

    await window.press("Control+Shift+I");
    await window.page
      .getByText(/no formatter for 'xml'/i)
      .first()
      .waitFor();
  },
);

scenario(
  "a CSV file is listed as a table, and its overlap is corrected",
  { file: "rates.csv" },
  async (window) => {
    await window.command("TL: Check This File as a Table");
    await expectOverlapAt(window, /^Ln [23], Col 10 \(4 selected\)$/);
    assert.match(await window.savedText("tl.toml"), /^\[\[tables\]\]\npath = "rates.csv"\n/);
    await window.goTo(3, 7);
    await window.press("Delete");
    await window.problem("ambiguous-rules").waitFor({ state: "detached" });
  },
);

for (const [opening, cell, typed, old, written] of [
  [{ file: "discount.dmn" }, ">= 100", "> 100", "&gt;= 100", "&gt; 100"],
  [{ file: "rates.csv", others: listed }, ">= 5", "(5..9], > 9", ">= 5", '"(5..9], > 9"'],
] as const) {
  scenario(`${opening.file} is edited in the grid, and that is undone`, opening, async (window) => {
    const before = await window.savedText();
    const expectSaved = (text: string): Promise<void> =>
      eventually(async () => {
        await window.press("Control+s");
        assert.equal(await window.savedText(), text);
      });
    const grid = await window.openGrid();
    await expectTexts(grid.locator(".name.overlap"), ["R1", "R2"]);
    await grid.getByRole("gridcell", { name: cell, exact: true }).click();
    await window.type(`${typed}\n`, 30);
    await expectTexts(grid.locator(".name.overlap"), []);
    await expectSaved(before.replace(old, written));

    await window.press("Control+z");
    await expectTexts(grid.locator(".name.overlap"), ["R1", "R2"]);
    await expectSaved(before);
  });
}
