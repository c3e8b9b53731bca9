// Checks and runs decision tables: TL, DMN, CSV, Markdown and Excel.

import type { Finding } from "./errors.js";
import { Rules } from "./rules.js";
import { type Content, type Options, Source } from "./source.js";
import { engine } from "./start.js";

export { type Finding, LoadError, type Place, RunError } from "./errors.js";
export type { Result, Rules, Table, TableOptions, Variable } from "./rules.js";
export type { Content, Options, ReadOptions } from "./source.js";
export { type ModuleSource, init } from "./start.js";
export type { DecimalReader, Value } from "./values.js";

/** Rejects with a `LoadError` if the file has errors. Overlaps and gaps are none: ask `check`. */
export async function load<D = string>(
  content: Content,
  options: Options<D> = {},
): Promise<Rules<D>> {
  return new Rules(Source.inMemory(await engine(), content, options));
}

/** What `tl check` finds in the file, errors too. */
export async function check<D = string>(
  content: Content,
  options: Options<D> = {},
): Promise<Finding<D>[]> {
  return Source.inMemory(await engine(), content, options).check();
}
