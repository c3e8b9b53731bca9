// The messages `tl/preview`, `tl/edit` and `tl/evaluate`, which docs/protocol.md explains.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Preview {
  version: number | null;
  tables: Table[];
  findings?: Finding[];
}

export interface Table {
  name: string;
  range: Range;
  draft: boolean;
  runnable: boolean;
  policy: string;
  policies: string[];
  calls: string[];
  findings: Finding[];
  hit: "unique" | "first" | "any" | "all";
  inputs: Variable[];
  outputs: Variable[];
  labels: string[];
  grids: Grid[];
  flow: Flow;
}

export interface Variable {
  name: string;
  type: string;
  domain?: string | null;
  choices?: string[] | null;
  example?: string | null;
}

export interface Grid {
  range: Range;
  turned: boolean;
  editable: boolean;
  named: boolean;
  conditions: Stub[];
  actions: Stub[];
  notes: Stub[];
  rules: Rule[];
  findings: Finding[];
}

export interface Stub {
  text: string;
  label?: string | null;
  caption?: string | null;
  type?: string | null;
  choices?: string[];
  range: Range;
}

export interface Rule {
  name: string;
  isElse: boolean;
  range: Range;
  cells: string[];
  notes: string[];
  places: number[];
}

export interface Finding {
  code: string;
  severity: "error" | "warning" | "hint";
  message: string;
  range: Range;
  entry?: string | null;
  rules: number[];
  cells: [rule: number, column: number][];
  help?: string | null;
  witness?: NamedValue[] | null;
  missingCells?: string[] | null;
}

export interface NamedValue {
  name: string;
  value: string;
}

export interface Flow {
  nodes: FlowNode[];
  edges: FlowEdge[];
}

export interface FlowNode {
  kind: "start" | "entry" | "rule" | "statements" | "branch" | "end";
  text: string;
  lines?: string[] | null;
  range?: Range | null;
  grid?: number | null;
  rules?: number[] | null;
}

export interface FlowEdge {
  from: number;
  to: number;
  text?: string | null;
  grid?: number | null;
  rules?: number[] | null;
}

export interface Call {
  table: string;
  entry?: string;
  inputs: string[];
}

export interface Evaluation {
  call: string;
  value?: string | null;
  outputs?: NamedValue[] | null;
  error?: { code: string; message: string } | null;
  output: string[];
  steps: Step[];
  truncated?: boolean | null;
}

export interface Step {
  grid: number;
  entry: string;
  rules: number[];
}

export type Role = "input" | "output" | "note";

export type TableEdit =
  | { kind: "setCell"; rule: number; column: number; text: string }
  | { kind: "setHeading"; column: number; text: string }
  | { kind: "setRuleName"; rule: number; text: string }
  | { kind: "addRule"; before: number; cells?: string[] }
  | { kind: "moveRule"; rule: number; before: number }
  | { kind: "deleteRule"; rule: number }
  | { kind: "addColumn"; role: Role; before: number; heading: string }
  | { kind: "moveColumn"; column: number; before: number }
  | { kind: "deleteColumn"; column: number }
  | { kind: "setHitPolicy"; policy: string };

export interface EditParams {
  version: number | null;
  table: number;
  grid: number;
  edits: TableEdit[];
}

export function findingsOf(table: Table): Finding[] {
  return [...table.findings, ...table.grids.flatMap((grid) => grid.findings)];
}
