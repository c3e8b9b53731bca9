// What the page can ask the engine. `bindings/wasm/src/editor.rs` answers.

import type { Call, EditParams, Evaluation, Preview } from "../../web/src/protocol";

/** In UTF-16 units of the file's text. */
export type Span = [from: number, to: number];

export interface Change {
  from: number;
  to: number;
  insert: string;
}

export interface Problem {
  /** `null` if it stands in a workbook, or in another file. */
  range: Span | null;
  place: string;
  severity: "error" | "warning" | "hint";
  code: string;
  message: string;
  help: string | null;
}

export interface Analysis {
  preview: Omit<Preview, "version">;
  problems: Problem[];
  /** The paths of the files that it uses. */
  used: string[];
  isTl: boolean;
}

export interface Paint {
  tokens: { range: Span; kind: string }[];
  hints: { at: number; label: string }[];
}

export interface Fixable {
  range: Span;
  message: string;
}

/** Each with its parameters and its answer. */
export interface Questions {
  decode: [object, string | null];
  encode: [{ text: string }, number[]];
  analyze: [object, Analysis];
  paint: [{ range: Span }, Paint | null];
  hover: [{ at: number }, { range: Span; text: string } | null];
  complete: [
    { at: number },
    { range: Span; items: { label: string; detail: string | null; text: string }[] } | null,
  ];
  format: [object, Change[] | null];
  fixes: [Fixable, { title: string; isPreferred: boolean }[]];
  fix: [{ problem: Fixable; title: string }, Change[]];
  edit: [EditParams, Change[]];
  evaluate: [Call, Evaluation];
}

export interface ToWorker {
  id: number;
  path: string;
  question: object;
  /** The files that differ since the last message; `null` for one that is gone. */
  changed: [path: string, content: string | Uint8Array | null][];
  /** For `decode` and `encode`. */
  saved?: Uint8Array;
}

export interface FromWorker {
  id: number;
  result?: unknown;
  error?: string;
}
