// Run by scripts/test-npm, against the installed package.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";

import { LoadError, RunError, check, checkFile, load, loadFile } from "tl-tables";

const checkout = process.env.CHECKOUT ?? "../..";
const fixture = `${checkout}/tests/bindings/rules.tl`;
const example = (name: string): string => readFileSync(`${checkout}/examples/${name}`, "utf8");
const rules = await loadFile(fixture);
const ticket = rules.table("Ticket");

await test("a model is checked and run", async () => {
  const model = example("rental.dmn").replace("&lt; 25", "&lt;= 25");
  const findings = await check(model, { name: "rental.dmn" });
  const overlap = findings.find((finding) => finding.code === "ambiguous-rules");
  assert.equal(overlap?.witness?.Age, "25");
  const rental = await load(new TextEncoder().encode(model), { name: "rental.dmn" });
  assert.deepEqual(rental.check(), findings);
  assert.deepEqual(rental.table("Risk")({ Age: 20, Claims: 0 }), { Risk: "high" });
});

await test("no decimal passes through a float unasked", async () => {
  const long = "1234567890123456789.012345678";
  assert.deepEqual(ticket({ age: 30, member: false }), { price: "12.50", band: "adult" });
  assert.deepEqual(rules.table("Share")({ amount: long, parts: 1 }), { share: long });
  assert.deepEqual(rules.table("Share")({ amount: { toJSON: () => long }, parts: 1 }), {
    share: long,
  });
  assert.deepEqual(rules.table("Share")({ amount: 0.1, parts: 1n }), { share: "0.1" });
  assert.deepEqual(rules.table("Years")({ years: 2n ** 60n }), { next: 2n ** 60n + 1n });
  const asked = await loadFile(fixture, { decimals: Number });
  assert.equal(asked.table("Ticket")({ age: 30, member: false }).price, 12.5);
  const x = { n1: [10n ** 25n + 1n, 'n"2', null, true] };
  const y = { n1: [{ digits: "10000000000000000000000001" }, 'n"2', null, true] };
  const wrapped = await loadFile(fixture, { decimals: (digits) => ({ digits }) });
  assert.deepEqual(wrapped.table("Same")({ x }), { y });
});

await test("the calendar, records, sets and tuples", () => {
  const calendar = { on: "2024-02-28", at: "07:00:00", stamp: "2026-01-31T23:59:30" };
  const later = { after: "2024-02-29", then: "07:01:00", later: "2026-02-01T00:00:30" };
  assert.deepEqual(rules.table("Calendar")(calendar), later);
  assert.deepEqual(rules.table("Lines")({ lines: [{ item: "1", count: 2 }] }), {
    items: 2,
    same: [{ item: "1", count: 2, note: null }],
    pair: [2, "in all"],
  });
});

await test("the clock can be set", () => {
  assert.match(rules.table("Today")().today as string, /^2\d\d\d-/);
  assert.deepEqual(rules.table("Today", { now: new Date(0) })(), { today: "1970-01-01" });
});

await test("an error has its code, table, rules and values", () => {
  const values = { age: 65, member: false };
  const expected = { code: "ambiguous-rules", table: "Ticket", rules: ["Adult", "Senior"], values };
  assert.throws(() => ticket(values), { name: "RunError", ...expected });
  assert.throws(() => rules.table("Tickets"), /its tables are `Ticket`/);
});

await test("bad input names its cause", () => {
  const circle: unknown[] = [];
  circle.push(circle, circle);
  const deep = JSON.parse("[".repeat(1000) + "]".repeat(1000)) as unknown;
  const cases: [string, object, RegExp][] = [
    ["Ticket", { age: 1 }, /`member` is missing/],
    ["Ticket", { age: 1.5, member: true }, /`age` must be a whole number, but is 1.5/],
    ["Ticket", { age: "one", member: true }, /but is "one"/],
    ["Ticket", [1, true], /must be an object/],
    ["Years", { years: 2 ** 60 }, /may have lost digits/],
    ["Years", { yaers: 1 }, /did you mean `years`/],
    ["Share", { amount: NaN, parts: 1 }, /NaN/],
    ["Same", { x: new Date() }, /time zone/],
    ["Same", { x: circle }, /holds itself/],
    ["Same", { x: deep }, /nested more than 64 deep/],
    ["Same", { x: "\ud800" }, /surrogate/],
  ];
  for (const [table, inputs, message] of cases) {
    assert.throws(() => rules.table(table)(inputs), { code: "bad-input", message });
  }
});

await test("many records", () => {
  const records = Array.from({ length: 5000 }, (_, id) => ({ id, age: id % 100, member: true }));
  assert.throws(() => ticket.many(records), { code: "no-rule", index: 16 });
  const results = ticket.many(records, { errors: "return" });
  const failed = results.filter((result) => result instanceof RunError);
  assert.deepEqual([results.length, failed.length, failed.at(-1)?.index], [5000, 100, 4917]);
  const [listed] = rules.table("Ticket", { rules: true }).many(records.slice(0, 1));
  assert.deepEqual(listed?.rules, ["Ticket.Child"]);
});

await test("a broken file is refused with its findings", async () => {
  const broken = "table T() -> (a: int)\n a = b\nend";
  await assert.rejects(load(broken), (error) => {
    assert.ok(error instanceof LoadError);
    assert.match(error.message, /^rules.tl:2:6: error\[undefined-name\]/);
    return error.findings[0]?.line === 2;
  });
  assert.equal((await check(broken))[0]?.code, "undefined-name");
  await assert.rejects(load(new Uint8Array([80, 75, 3, 4, 255]), { name: "a.xlsx" }), LoadError);
  await assert.rejects(checkFile("none.tl"), /none.tl/);
  await assert.rejects(load("", { name: "a.csv", hit: "second" }), /unique/);
});

await test("used files and settings are found in memory and on disk", async (context) => {
  const files = {
    "main.tl": 'use "fees.csv"\ntable Twice(age: int) -> (n: decimal)\n n = 2 * fees(age)\nend',
    "fees.csv": "fee,age\n1,< 18\n3,>= 18\n",
    "tl.toml": '[[tables]]\npath = "fees.csv"\noutputs = ["fee"]\n',
  };
  const folder = mkdtempSync(`${tmpdir()}/tl-`);
  context.after(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(`${folder}/${name}`, text);
  const inMemory = await load(files["main.tl"], { name: "main.tl", files });
  const onDisk = await loadFile(`${folder}/main.tl`);
  assert.deepEqual(await checkFile(folder), []);
  rmSync(folder, { recursive: true });
  onDisk.free();
  for (const it of [inMemory, onDisk]) assert.deepEqual(it.table("Twice")({ age: 18 }), { n: "6" });
});

await test("depth ends in limit-exceeded, and what was loaded before still runs", async () => {
  assert.throws(() => rules.table("Depth")({ n: -1 }), { code: "limit-exceeded" });
  assert.throws(() => rules.table("Count", { maxSteps: 9 })({ n: 99 }), { code: "limit-exceeded" });
  // These limits let in far more than any JavaScript stack can take.
  for (const settings of ["", "[limits]\nnesting = 1024\n"]) {
    const sum = `table T(n: int) -> (a: int)\n a = ${Array(16_000).fill("n").join(" + ")}\nend`;
    const [finding] = await check(sum, { files: { "tl.toml": settings } });
    assert.equal(finding?.code, "limit-exceeded");
    assert.match(finding.message, settings ? /JavaScript stack/ : /./);
    assert.equal(ticket({ age: 3, member: false }).price, "4.00");
  }
});
