import assert from "node:assert/strict";

import { scenario } from "./scenario";
import { eventually, expectTexts } from "./window";

scenario(
  "the grid marks an overlap, runs inputs, and follows the text",
  { file: "ticket.tl" },
  async (window) => {
    const grid = await window.openGrid();
    await expectTexts(grid.locator(".name.overlap"), ["Adult", "Senior"]);

    await grid.getByLabel("age", { exact: true }).fill("30");
    await expectTexts(grid.locator(".outputs"), ["price = 12"]);
    await expectTexts(grid.locator(".name.taken"), ["Adult"]);
    await grid.locator(".node.end.taken").waitFor();

    await grid.getByRole("button", { name: "Try it" }).click();
    await expectTexts(grid.locator(".name.clash"), ["Adult", "Senior"]);
    assert.equal(await grid.getByLabel("age", { exact: true }).inputValue(), "65");

    await grid.getByRole("gridcell", { name: "18..65" }).click();
    await window.press("F12");
    await window.expectCursor("Ln 4, Col 27 (6 selected)");
    await window.type("18..64", 0);
    await expectTexts(grid.locator(".outputs"), ["price = 8"]);
    await expectTexts(grid.locator(".name.overlap"), []);

    await window.goTo(12, 26);
    await expectTexts(grid.locator("h1"), ["Boxes"]);
    await expectTexts(grid.locator(".grid .active"), ["items - 6"]);
    await grid.getByLabel("items", { exact: true }).fill("8");
    await expectTexts(grid.locator(".trail .chip"), ["Full", "Last"]);
    await grid.getByRole("button", { name: "Keep as test" }).click();
    await window.expectLine(/test Boxes\(8\) = 2/);

    await grid.getByRole("gridcell", { name: "items - 6" }).click();
    await window.type("unknown - 6\n", 0);
    await expectTexts(grid.locator(".has-error"), ["unknown - 6"]);
    await expectTexts(grid.locator(".badge.error"), ["1 error"]);
  },
);

scenario(
  "a click on a gap offers its rule, and text stays text",
  { file: "parcel.tl" },
  async (window) => {
    const grid = await window.openGrid();
    await expectTexts(grid.locator("td.gap"), ['"small"', "Y", "?", "?"]);

    await grid.getByLabel("note", { exact: true }).fill('<i>"a"</i>');
    await expectTexts(grid.locator(".outputs strong"), ["3.50", '"<i>\\"a\\"</i>"']);
    await grid.getByLabel("size", { exact: true }).selectOption({ label: "large" });
    await grid.getByLabel("fragile", { exact: true }).check();
    await expectTexts(grid.locator(".outputs strong"), ["9.25", '"<img src=x> <b>care</b> &"']);
    assert.equal(await grid.locator("img, b, i").count(), 0);

    await grid.locator("td.gap").first().click();
    await grid.getByRole("menuitem", { name: "Add the missing rule" }).click();
    await expectTexts(grid.locator("td.active.has-warning"), ["?"]);
    await window.type("5\nnote\n", 30);
    await grid.locator(".badge.good").waitFor();
    await window.expectLine(/\| fee = +\| 3.50 +\| 6 +\| 9.25 +\| 5 +\|/);

    const ran = await grid.locator("body").evaluate((body) => {
      const script = document.createElement("script");
      script.textContent = "document.body.dataset.ran = 'yes'";
      body.append(script);
      return body.dataset.ran;
    });
    assert.equal(
      ran,
      undefined,
      "the content policy must refuse a script that is not the page's own",
    );
  },
);

const START = `table Ship(tier: text in {"basic", "gold"}) -> (fee: decimal)
| rule | tier || fee = |
|------|------||-------|
| R1   | -    || 0     |
end
`;

scenario(
  "a rule set is built by keyboard alone",
  { file: "ship.tl", text: START },
  async (window) => {
    const grid = await window.openGrid();
    await window.command("View: Focus Next Editor Group");
    await grid.locator(".cell-input:focus").waitFor({ state: "attached" });
    await window.press("Shift+F10");
    await grid
      .getByRole("menuitem", { name: "Add rule after" })
      .and(grid.locator(":focus"))
      .waitFor();
    await window.press(...Array<string>(6).fill("ArrowDown"), "Enter");
    await grid.locator(".prompt :focus").waitFor();
    await window.type("kg: decimal\n", 0);
    await grid.getByRole("columnheader", { name: "kg" }).waitFor();

    await window.press("Home", "Control+Space");
    await grid.getByRole("menu").waitFor();
    await window.press("ArrowDown", "Enter");
    await window.type('\t\t1\tfree\t"basic"\t< 10\t4.90\n"basic"\t>= 10\t511\n', 30);
    await window.paste("basic\t> 99\t7\r\nbasic\t> 999\t8\r\n");
    await window.press("Control+Delete", "Control+Home", "Alt+ArrowDown");
    await grid.getByLabel("Hit policy").selectOption("first");
    await window.expectLine(/hit first/);
    await grid.locator(".cell-input").focus();
    await eventually(async () => {
      await window.press("Control+s");
      assert.equal(
        await window.savedText(),
        `table Ship(tier: text in {"basic", "gold"}, kg: decimal) -> (fee: decimal) hit first
| rule | tier    | kg    || fee = |
|------|---------|-------||-------|
| R2   | "basic" | < 10  || 4.90  |
| R1   | "gold"  | -     || 1     | // free
| R3   | "basic" | >= 10 || 511   |
end
`,
      );
    });
  },
);

const rules = Array.from({ length: 10_000 }, (_, i) => `| R${i} | ${i} || ${2 * i} |`);
const head = [
  "table Big(key: int in 0..9999) -> (twice: int)",
  "| rule | key || twice = |",
  "|---|---||---|",
];
const text = [...head, ...rules, "end", ""].join("\n");

scenario(
  "among 10,000 rules, one is found and changed",
  { file: "big.tl", text },
  async (window) => {
    const grid = await window.openGrid();
    await grid.getByLabel("key", { exact: true }).fill("7654");
    await expectTexts(grid.locator(".outputs"), ["twice = 15308"]);
    await expectTexts(grid.locator(".name.taken"), ["R7654"]);
    assert.ok((await grid.locator("tr").count()) < 100, "only the rows in view are made");

    await grid.getByLabel("Search").fill("twice:15308");
    await expectTexts(grid.locator(".name"), ["R7654"]);
    await grid.getByRole("gridcell", { name: "15308" }).click();
    await window.type("5\n", 0);
    await expectTexts(grid.locator(".outputs"), ["twice = 5"]);
    await eventually(async () => {
      await window.press("Control+s");
      assert.equal(await window.savedText(), text.replace("|| 15308 |", "|| 5     |"));
    });
  },
);
