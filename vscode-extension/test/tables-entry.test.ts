import assert from "node:assert/strict";
import { test } from "node:test";

import { tablesEntry } from "../src/tables-entry";

test("a file is listed once, by a pattern that matches it alone", () => {
  const entry = tablesEntry("[limits]", 'rates/a "b" [1].csv') ?? "";
  assert.ok(entry.startsWith('\n\n[[tables]]\npath = "rates/a \\"b\\" [[]1[]].csv"\n'), entry);
  assert.equal(tablesEntry(entry, 'rates/a "b" [1].csv'), undefined);
});
