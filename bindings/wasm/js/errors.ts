import type { Value } from "./values.js";

export interface Place {
  file: string;
  /** Counted from 1. In a workbook, the row. */
  line: number;
  /** In characters, counted from 1. */
  column: number;
  end_line: number;
  end_column: number;
  /** Only in a workbook. */
  sheet?: string;
  cell?: string;
  message: string;
}

/** What `tl check --format json` gives, field for field. */
export interface Finding<D = string> extends Place {
  severity: "error" | "warning" | "hint";
  code: string;
  help?: string;
  table?: string;
  entry?: string;
  rules?: string[];
  /** False if no run has confirmed it. */
  certain?: boolean;
  /** Inputs that show the fault. */
  witness?: Record<string, Value<D>>;
  /** The call that shows it, as TL text. */
  replay?: string;
  missing_cells?: string[];
  rules_before?: number;
  rules_after?: number;
  related?: Place[];
}

/** A file cannot be read, or has errors, which are its `findings`. */
export class LoadError extends Error {
  override name = "LoadError";

  constructor(
    message: string,
    readonly findings: Finding<unknown>[] = [],
  ) {
    super(message);
  }
}

/** A call has no result. */
export class RunError extends Error {
  override name = "RunError";
  /** The one that `tl run` gives, such as `no-rule` or `bad-input`. */
  declare readonly code: string;
  /** The table in which the run failed, which may be one that the first called. */
  declare readonly table: string;
  declare readonly entry?: string;
  /** The rules that held together, or the rule whose cell failed. */
  declare readonly rules: string[];
  /** The variables that the table's conditions read. */
  declare readonly values: Record<string, unknown>;
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly column?: number;
  /** Of the record, if there were many. Counted from 0. */
  declare readonly index?: number;

  constructor({ message, ...fields }: Omit<RunError, "name">) {
    super(message);
    Object.assign(this, fields);
  }
}
