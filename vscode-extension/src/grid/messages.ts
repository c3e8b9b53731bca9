// What the extension and the grid's page say to each other.

import type {
  Call,
  EditParams,
  Evaluation,
  Finding,
  Position,
  Preview,
  Range,
} from "../../../web/src/protocol";

/** What the page may call. */
export interface Methods {
  ready: () => Promise<void>;
  evaluate: (call: Call) => Promise<Evaluation | undefined>;
  edit: (params: EditParams) => Promise<number>;
  /** `applyFix` takes the `action` of one of them. */
  fixes: (finding: Finding) => Promise<{ title: string; isPreferred: boolean; action: object }[]>;
  applyFix: (action: object) => Promise<void>;
  select: (range: Range, focus: boolean) => Promise<void>;
  insertLine: (afterLine: number, text: string) => Promise<void>;
  undo: () => Promise<void>;
  redo: () => Promise<void>;
  save: () => Promise<void>;
}

export interface FromPage {
  id: number;
  method: keyof Methods;
  args: unknown[];
}

export type ToPage =
  | { type: "show"; uri: string; preview: Preview }
  | { type: "notice"; text: string }
  | { type: "follow"; cursor: Position }
  | { type: "answer"; id: number; result?: unknown; error?: string };
