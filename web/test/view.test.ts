import assert from "node:assert/strict";
import { test } from "node:test";

import type { Evaluation, Flow } from "../src/protocol";
import { layOut } from "../src/chart/layout";
import { choicesOf, fromLiteral, toLiteral } from "../src/run/literals";
import { routeOf } from "../src/chart/route";

test("what is typed in a field stays text", () => {
  for (const typed of ['a "b" \\', "<b>", "", "null", 'date("x")']) {
    assert.equal(fromLiteral("text", toLiteral("text", typed)), typed);
  }
  assert.equal(toLiteral("date", "2026-01-31"), 'date("2026-01-31")');
  assert.equal(fromLiteral("date", 'date("2026-01-31")'), "2026-01-31");
});

test("an optional input offers null once", () => {
  assert.deepEqual(choicesOf({ name: "a", type: "bool?" }), ["true", "false", "null"]);
  assert.deepEqual(choicesOf({ name: "a", type: "int?", choices: ["null", "1"] }), ["null", "1"]);
});

const flow: Flow = {
  nodes: [
    { kind: "start", text: "start" },
    { kind: "entry", text: "top", grid: 0 },
    { kind: "rule", text: "Again", grid: 0, rules: [0] },
    { kind: "rule", text: "Done", grid: 0, rules: [1] },
    { kind: "end", text: "end" },
  ],
  edges: [
    { from: 0, to: 1 },
    { from: 1, to: 2, grid: 0, rules: [0] },
    { from: 1, to: 3, grid: 0, rules: [1] },
    { from: 2, to: 1 },
    { from: 3, to: 4 },
  ],
};

function lit(rules: number[][], more: Partial<Evaluation> = {}, entry?: string): string {
  const steps = rules.map((rules) => ({ grid: 0, entry: "top", rules }));
  const route = routeOf(flow, { call: "", output: [], steps, ...more }, entry);
  return flow.nodes.flatMap((node) => (route.has(node) ? [node.text] : [])).join(" ");
}

test("a run lights only the way that it took", () => {
  const error = { code: "no-rule", message: "" };
  assert.equal(lit([[1]]), "start top Done end");
  assert.equal(lit([[1]], {}, "top"), "top Done end");
  assert.equal(lit([[0], []], { error }), "start top Again");
  assert.equal(lit([], { error }), "");
});

test("rules are drawn in their order", () => {
  const [, , again, done] = layOut(flow).nodes;
  assert.ok(again && done && again.y < done.y);
});

test("every node is placed inside the chart, and every edge has a way", () => {
  const { width, height, nodes, edges } = layOut(flow);
  assert.equal(new Set(nodes.map(({ x, y }) => `${x} ${y}`)).size, flow.nodes.length);
  assert.ok(nodes.every(({ x, y }) => x > 0 && x < width && y > 0 && y < height));
  assert.ok(edges.every(({ path }) => /^M[\d.,]+(Q[\d., ]+)*L[\d.,]+$/.test(path)));
});
