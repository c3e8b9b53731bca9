// A grid's rules as they are drawn: with the edits that are still on their way, marked by the
// findings, and followed by a ghost for each gap.

import type { Finding, Grid, Position, Range, Role, Rule, Stub, TableEdit } from "../protocol";

export type Mark = "overlap" | "dead" | "gap";

export interface Row {
  /** Its number in a table edit. A gap has none. */
  rule?: number;
  /** Its number in the preview, which findings and runs go by. A new rule has none yet. */
  known?: number;
  name: string;
  isElse: boolean;
  /** The conditions, the actions and then the notes. */
  cells: string[];
  mark?: Mark;
  /** Those that are about it, or about one of its cells. */
  findings: Finding[];
}

export interface Column extends Stub {
  role: Role;
}

export function columnsOf({ conditions, actions, notes }: Grid): Column[] {
  const as = (role: Role, stubs: Stub[]): Column[] => stubs.map((stub) => ({ ...stub, role }));
  return [...as("input", conditions), ...as("output", actions), ...as("note", notes)];
}

export function rowsOf(grid: Grid, pending: TableEdit[][]): Row[] {
  let rules = grid.rules.map(({ name, isElse, cells, notes }, known): Row => ({
    known,
    name,
    isElse,
    cells: [...cells, ...notes],
    findings: [],
  }));
  const gaps: Row[] = [];
  const rest = [...grid.actions.map(() => "?"), ...grid.notes.map(() => "")];
  for (const finding of grid.findings) {
    const { code, severity, missingCells } = finding;
    if (missingCells && severity !== "hint") {
      gaps.push({
        name: "gap",
        isElse: false,
        cells: [...missingCells, ...rest],
        mark: "gap",
        findings: [finding],
      });
    }
    const mark = ({ "ambiguous-rules": "overlap", "dead-rule": "dead" } as const)[code];
    for (const index of new Set([...finding.rules, ...finding.cells.map(([rule]) => rule)])) {
      const row = rules[index];
      row?.findings.push(finding);
      if (row && mark && severity !== "hint" && finding.rules.includes(index)) row.mark = mark;
    }
  }
  const blank = [...grid.conditions.map(() => "-"), ...rest];
  for (const edits of pending) rules = afterEdits(rules, edits, blank);
  rules.forEach((row, index) => (row.rule = index));
  return [...rules, ...gaps];
}

/** As on the server, each number is that of the table before any of the edits. */
function afterEdits(rules: Row[], edits: TableEdit[], blank: string[]): Row[] {
  const ahead = new Map<number, Row[]>();
  const gone = new Set<number>();
  const insert = (before: number, row: Row): void => {
    const rows = ahead.get(before) ?? [];
    ahead.set(before, rows);
    rows.push(row);
  };
  for (const edit of edits) {
    if (edit.kind === "addRule") {
      const cells = blank.map((cell, column) => edit.cells?.[column] || cell);
      insert(edit.before, { name: "", isElse: false, cells, findings: [] });
    }
    const row = "rule" in edit && rules[edit.rule];
    if (!row) continue;
    if (edit.kind === "setCell") row.cells[edit.column] = edit.text;
    if (edit.kind === "setRuleName") row.name = edit.text;
    if (edit.kind === "moveRule") insert(edit.before, row);
    if (edit.kind === "moveRule" || edit.kind === "deleteRule") gone.add(edit.rule);
  }
  if (ahead.size + gone.size === 0) return rules;
  const kept = rules.flatMap((row, index) => [
    ...(ahead.get(index) ?? []),
    ...(gone.has(index) ? [] : [row]),
  ]);
  return [...kept, ...(ahead.get(rules.length) ?? [])];
}

/** The findings that stand in one cell of a row. Those without a cell stand at its name, -1. */
export function findingsAt(row: Row | undefined, column: number): Finding[] {
  return (row?.findings ?? []).filter(({ cells }) => {
    const own = cells.filter(([rule]) => rule === row?.known);
    return own.length > 0 ? own.some((cell) => cell[1] === column) : column === -1;
  });
}

/** Every word must be in the row. `tier:gold` looks only under the headings that hold `tier`. */
export function filterOf(search: string, columns: Column[]): (row: Row) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const tests = words.map((word) => {
    const [, heading = "", value = ""] = /^([^:]+):(.*)$/.exec(word) ?? [];
    const under = columns.map(
      ({ text, caption }) =>
        heading !== "" && `${text} ${caption ?? ""}`.toLowerCase().includes(heading),
    );
    return under.includes(true)
      ? (row: Row) => row.cells.some((cell, i) => under[i] && cell.toLowerCase().includes(value))
      : (row: Row) => [row.name, ...row.cells].some((cell) => cell.toLowerCase().includes(word));
  });
  return (row) => tests.every((test) => test(row));
}

/** Where a rule's cell stands in the text. */
export function placeOf(rule: Rule, column: number): Range {
  const [line, start, end] = column < 0 ? [] : rule.places.slice(3 * column, 3 * column + 3);
  if (line === undefined || start === undefined || end === undefined) return rule.range;
  return { start: { line, character: start }, end: { line, character: end } };
}

/** The rule and the column nearest to a cursor, on its line or in a rule that spans it. */
export function cellAt(grid: Grid, { line, character }: Position): [number, number] | undefined {
  let nearest: { cell: [number, number]; distance: number } | undefined;
  grid.rules.forEach(({ range, places }, rule) => {
    const consider = (column: number, start: number, end: number): void => {
      const distance = Math.max(0, start - character, character - end);
      if (!nearest || distance <= nearest.distance) nearest = { cell: [rule, column], distance };
    };
    if (range.start.line < range.end.line) {
      if (range.start.line <= line && line <= range.end.line) consider(-1, Infinity, Infinity);
    } else if (range.start.line === line) {
      consider(-1, range.start.character, range.start.character);
    }
    for (let at = 0; at < places.length; at += 3) {
      if (places[at] === line) consider(at / 3, places[at + 1] ?? 0, places[at + 2] ?? 0);
    }
  });
  return nearest?.cell;
}
