import { type Engine, Trap } from "./engine.js";
import { type Finding, RunError } from "./errors.js";
import type { Failure, Source } from "./source.js";
import { type Value, type Wire, decodeRecord, encode } from "./values.js";

export interface Variable {
  name: string;
  /** As TL writes it: `int`, `text?`, `{date}`. */
  type: string;
  /** As written, such as `0..120`. */
  domain?: string;
}

export interface TableOptions {
  /** Whether each result lists the rules that were chosen, as `rules`. */
  rules?: boolean;
  /** A call ends in `limit-exceeded` after so many loop rounds, jumps and calls: 10,000,000. */
  maxSteps?: number;
  /** What a DMN model's `now()` gives. By default, the time of each call, in UTC. */
  now?: Date | string;
}

/** The outputs, by their names. */
export type Result<D = string> = Record<string, Value<D>>;

export interface Table<D = string> {
  /** Throws a `RunError` if there is no result. */
  (inputs?: object): Result<D>;
  readonly inputs: readonly Variable[];
  /** The fields of a result. */
  readonly outputs: readonly Variable[];
  /** A result for each record; the first that fails throws. Fields that are no input are ignored. */
  many(records: Iterable<object>, options?: { errors?: "throw" }): Result<D>[];
  many(records: Iterable<object>, options: { errors: "return" }): (Result<D> | RunError)[];
}

type SentError = Omit<RunError, "name" | "values"> & { values: Wire };

interface Handle {
  engine: Engine;
  generation: number;
  program: number;
}

const recordsAtOnce = 4096;

function free({ engine, generation, program }: Handle): void {
  try {
    if (engine.generation === generation) engine.request({ free: program });
  } catch (error) {
    // A trap has freed everything.
    if (!(error instanceof Trap)) throw error;
  }
}

const unreachable = new FinalizationRegistry(free);

/** A file without errors, as it was when it was loaded. */
export class Rules<D = string> {
  /** The names of its tables, in the file's order. */
  readonly tables: readonly string[];
  /** About what an import left out. */
  readonly warnings: readonly Finding<D>[];
  readonly #source: Source<D>;
  readonly #handle: Handle;

  /** @internal */
  constructor(source: Source<D>) {
    const { program, tables, warnings } = source.load();
    this.tables = tables;
    this.warnings = source.findings(warnings);
    this.#source = source;
    this.#handle = { engine: source.engine, generation: source.engine.generation, program };
    unreachable.register(this, this.#handle);
  }

  /** What `tl check` finds: overlaps, gaps and the rest. */
  check(): Finding<D>[] {
    return this.#source.check();
  }

  /** The table of this name, or `TABLE@LABEL`. Throws a `RangeError` if there is none. */
  table(name: string, { rules = false, maxSteps, now }: TableOptions = {}): Table<D> {
    if (maxSteps !== undefined && !(maxSteps >= 0)) {
      throw new RangeError(`\`maxSteps\` must be a number from 0 up, not ${maxSteps}`);
    }
    maxSteps &&= Math.min(Math.floor(maxSteps), Number.MAX_SAFE_INTEGER);
    const table = (): object => ({ program: this.#program(), name, listsRules: rules });
    const signature = this.#request({ describe: table() }) as Pick<Table, "inputs" | "outputs">;
    const needed = new Set(signature.inputs.flatMap((input) => prefixes(input.name)));
    const { decimal } = this.#source;

    /** `first` is the index of the first record, if they are many. */
    const run = (records: Wire[], first?: number): (Result<D> | RunError)[] => {
      const index = (at: number): { index?: number } =>
        first === undefined ? {} : { index: first + at };
      const call = {
        table: table(),
        maxSteps,
        now: now ?? new Date(),
        allowsOtherFields: first !== undefined,
        records,
      };
      try {
        return (this.#request({ call }) as (Wire[] | SentError)[]).map((it, at) =>
          Array.isArray(it)
            ? decodeRecord(it as Wire, decimal)
            : new RunError({ ...it, values: decodeRecord(it.values, decimal), ...index(at) }),
        );
      } catch (error) {
        if (!(error instanceof Trap)) throw error;
        // One record must not fail the others, so halving finds it.
        const half = records.length >> 1;
        if (first !== undefined && half > 0) {
          return [...run(records.slice(0, half), first), ...run(records.slice(half), first + half)];
        }
        const { code, message } = error;
        return [new RunError({ code, message, table: name, rules: [], values: {}, ...index(0) })];
      }
    };
    const wireOf = (record: object): Wire => encode(record, (field) => needed.has(field));

    const once = (inputs: object = {}): Result<D> => {
      const [result] = run([wireOf(inputs)]);
      if (result instanceof RunError) throw result;
      return result as Result<D>;
    };
    const many = (records: Iterable<object>, { errors = "throw" } = {}): unknown[] => {
      const results: (Result<D> | RunError)[] = [];
      for (const some of chunks(records, recordsAtOnce)) {
        for (const result of run(some.map(wireOf), results.length)) {
          if (result instanceof RunError && errors !== "return") throw result;
          results.push(result);
        }
      }
      return results;
    };
    return Object.assign(once, signature, { many: many as Table<D>["many"] });
  }

  /** Gives back the memory now, rather than at some garbage collection. A later call loads again. */
  free(): void {
    free(this.#handle);
    this.#handle.generation = -1;
  }

  #program(): number {
    const handle = this.#handle;
    if (handle.generation !== handle.engine.generation) {
      handle.program = this.#source.load().program;
      handle.generation = handle.engine.generation;
    }
    return handle.program;
  }

  #request(request: object): unknown {
    const answer = this.#handle.engine.request<unknown, Failure>(request);
    if ("error" in answer) throw new RangeError(answer.error.message);
    return answer.ok;
  }
}

/** `a`, `a.b` and `a.b.c`: the fields that may hold the input `a.b.c`. */
function prefixes(name: string): string[] {
  return name.split(".").map((_, at, parts) => parts.slice(0, at + 1).join("."));
}

function* chunks<T>(items: Iterable<T>, size: number): Generator<T[]> {
  let chunk: T[] = [];
  for (const item of items) {
    if (chunk.push(item) < size) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}
