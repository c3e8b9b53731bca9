// What the page asks of the program around it. It does without whatever is left out.

import { createContext } from "preact";
import { useContext } from "preact/hooks";

import type { Call, EditParams, Evaluation, Finding, Range } from "./protocol";

export interface Fix {
  title: string;
  isPreferred: boolean;
  apply: () => Promise<void>;
}

/** What was entered in a table's form: TL literals by input name, and the entry. */
export interface Entered {
  values: [string, string][];
  entry?: string;
}

export interface Host {
  /** Gives nothing if the run was overtaken by another. */
  evaluate?: (call: Call) => Promise<Evaluation | undefined>;
  /** Changes the text and gives its new version, or throws the reason why not. A preview follows. */
  edit?: (params: EditParams) => Promise<number>;
  fixes?: (finding: Finding) => Promise<Fix[]>;
  /** Selects this text. With `focus`, the user wants to go there. */
  select?: (range: Range, focus: boolean) => void;
  insertLine?: (afterLine: number, text: string) => void;
  undo?: () => Promise<void>;
  redo?: () => Promise<void>;
  save?: () => Promise<void>;
  recall?: (form: string) => Entered | undefined;
  remember?: (form: string, entered: Entered) => void;
}

export const HostContext = createContext<Host>({});

export const useHost = (): Host => useContext(HostContext);
