// What a person types is what they get, at any speed and in a table of any size.

import assert from "node:assert/strict";

import { scenario } from "./scenario";
import { eventually, type Window } from "./window";

const empty = { file: "new.tl", text: "" };

const SHIPPING = `table Ship(tier: text in {"basic", "gold"}, kg: decimal, member: bool) -> (fee: decimal)
| rule  | tier    | kg       | member || fee = | write("N") |
|-------|---------|----------|--------||-------|------------|
| Light | "basic" | <= 10    | N      || 4.90  | X          |
| Mid   | "basic" | (10..20] | N      || 511   |            |
| Heavy | "basic" | > 20     | N      || 12    | X          |
| Club  | "basic" | -        | Y      || 3     |            |
| Gold  | "gold"  | -        | -      || 0     | X          |
end
`;

const SHIPPING_KEYS = [
  'table Ship(tier: text in {"basic", "gold"}, kg: decimal, member: bool) -> (fee: decimal)\n',
  '| rule\ttier\tkg\tmember\t\tfee =\twrite("N")\n',
  'Light\t"basic"\t<= 10\tN\t4.90\tX\t',
  'Mid\t"basic"\t(10..20]\tN\t511\n',
  'Heavy\t"basic"\t> 20\tN\t12\tX\n',
  'Club\t"basic"\t-\tY\t33\b\n',
  'Gold\t"gold"\t-\t-\t0\tX\n',
  "end\n",
].join("");

/** The keys are done once the server has aligned the grid, so the file is saved until it has. */
async function expectSaved(window: Window, text: string): Promise<void> {
  await eventually(async () => {
    await window.press("Control+s");
    assert.equal(await window.savedText(), text);
  });
}

for (const pause of [200, 30]) {
  scenario(`a whole table is typed with Tab, at ${pause} ms a key`, empty, async (window) => {
    await window.type(SHIPPING_KEYS, pause);
    await expectSaved(window, SHIPPING);
    await window.expectLens(/5 rules/);
    await window.expectProblems(0, 0);
  });
}

scenario("a table is typed with its bars", empty, async (window) => {
  await window.type(SHIPPING.replace(/ +/g, " ").replace(/-{3,}/g, "---"), 30);
  await expectSaved(window, SHIPPING);
});

scenario("the snippet is filled in with Tab", empty, async (window) => {
  await window.type('table\tShip\ttier\ttext\tfee\tdecimal\t"basic"\t5\t"gold"\t0\telse\t\t9', 30);
  await expectSaved(
    window,
    `table Ship(tier: text) -> (fee: decimal)
| rule | tier    || fee = |
|------|---------||-------|
| R1   | "basic" || 5     |
| R2   | "gold"  || 0     |
| else |         || 9     |
end`,
  );
});

function longTable(keyWidth: number, changed = new Map<number, string[]>()): string {
  const row = (name: string, key: string, value: string): string =>
    `| ${name.padEnd(5)} | ${key.padEnd(keyWidth)} || ${value.padEnd(7)} |`;
  const rules = Array.from({ length: 2000 }, (_, i) => {
    const [name = `R${i}`, key = `${i}`, value = `${2 * i}`] = changed.get(i) ?? [];
    return row(name, key, value);
  });
  const head = [row("rule", "key", "twice ="), row("", "", "").replaceAll(" ", "-")];
  return ["table Long(key: int) -> (twice: int)", ...head, ...rules, "end", ""].join("\n");
}

scenario(
  "typing into the middle of 2,000 rules changes no other rule",
  { file: "long.tl", text: longTable(4) },
  async (window) => {
    await window.expectLens(/2,?000 rules/);
    await window.goTo(1004, 3);
    await window.type("\t1000, 123456\t511\tMid\t1001, 7", 30);
    // The grid is aligned under the cursor, and the typing goes on where it was.
    await window.expectLine(/\| R999 {2}\| 999 {10}\|\|/);
    await window.type("654321000\t115", 80);
    const changed = new Map([
      [1000, ["R1000", "1000, 123456", "511"]],
      [1001, ["Mid", "1001, 7654321000", "115"]],
    ]);
    await expectSaved(window, longTable(16, changed));
  },
);

scenario("aligning is no undo step, and pasted rows become cells", empty, async (window) => {
  const start = 'table T(a: text) -> (b: int)\n| rule\ta\t\tb =\nR1\t"x"\t1\n';
  await window.type(start, 0);
  await window.expectLine(/\| R1 {3}\| "x" \|\| 1 {3}\|/);
  await window.paste("R2\tgold\t2\r\nR3\tplus\t3\r\n");
  await window.expectLine(/\| R3 {3}\| "plus" \|\| 3 {3}\|/);
  await window.goTo(4, 3);
  await window.type("\t\t1234567", 0);
  await window.expectLine(/\| R3 {3}\| "plus" \|\| 3 {7}\|/);
  await window.press("Control+z");
  await window.expectLine(/\| R1 {3}\| "x" {4}\|\| 1 {3}\|[^]*\| "plus" \|\| 3 {3}\|/);
});
