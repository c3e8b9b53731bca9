// A program's files and options, and the requests that read them.

import { type Disk, type Engine, Trap } from "./engine.js";
import { type Finding, LoadError } from "./errors.js";
import { type DecimalReader, type Wire, decodeRecord } from "./values.js";

export type Content = string | Uint8Array | ArrayBuffer;

/** But for `decimals`, each is the flag of `tl check` that has its name. */
export interface ReadOptions<D = string> {
  /** What decimals are given as. By default strings; `Number` gives floats. */
  decimals?: DecimalReader<D>;
  outputs?: string[];
  hit?: string;
  layout?: string;
  sheet?: string;
  range?: string;
  decimal?: "point" | "comma";
  dateOrder?: "dmy" | "mdy";
  dialect?: string;
}

export interface Options<D = string> extends ReadOptions<D> {
  /** The file's name, which tells its format. By default `rules.tl`. */
  name?: string;
  /** The files beside it, by their paths: those that it uses, and a `tl.toml`. */
  files?: Record<string, Content>;
}

/** @internal */
export type Origin = { files: Map<string, Uint8Array> } | { workingFolder: string; disk: Disk };

/** @internal */
export interface Failure {
  message: string;
  findings: Finding<never>[];
}

interface Loaded {
  program: number;
  tables: string[];
  warnings: Finding<never>[];
}

/** @internal */
export class Source<D> {
  readonly decimal: DecimalReader<D>;
  readonly #options: [string, string][];

  constructor(
    readonly engine: Engine,
    readonly path: string,
    readonly origin: Origin,
    { decimals, ...options }: ReadOptions<D>,
  ) {
    this.decimal = decimals ?? (String as unknown as DecimalReader<D>);
    this.#options = Object.entries<string | string[] | undefined>(options).flatMap(
      ([key, given]) => {
        const flag = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
        return [given ?? []].flat().map((value): [string, string] => [flag, value]);
      },
    );
  }

  static inMemory<D>(engine: Engine, content: Content, options: Options<D>): Source<D> {
    const { name = "rules.tl", files, ...rest } = options;
    const given = Object.entries({ ...files, [name]: content });
    const copies = new Map(given.map(([path, it]) => [path, copyOf(path, it)]));
    return new Source(engine, name, { files: copies }, rest);
  }

  check(): Finding<D>[] {
    try {
      return this.findings(this.#request("check") as Finding<never>[]);
    } catch (error) {
      if (error instanceof LoadError && error.findings.length > 0) return error.findings as never;
      throw error;
    }
  }

  load(): Loaded {
    return this.#request("load") as Loaded;
  }

  findings(sent: Finding<never>[]): Finding<D>[] {
    return sent.map((finding) =>
      finding.witness
        ? { ...finding, witness: decodeRecord(finding.witness as unknown as Wire, this.decimal) }
        : finding,
    );
  }

  #request(kind: "check" | "load"): unknown {
    const origin: Partial<{ files: Map<string, Uint8Array>; workingFolder: string; disk: Disk }> =
      this.origin;
    const { files = new Map<string, Uint8Array>(), workingFolder, disk } = origin;
    const source = {
      path: this.path,
      options: this.#options,
      files: [...files.keys()],
      workingFolder,
    };
    try {
      const answer = this.engine.request<unknown, Failure>(
        { [kind]: source },
        [...files.values()],
        disk,
      );
      if ("ok" in answer) return answer.ok;
      throw new LoadError(answer.error.message, this.findings(answer.error.findings));
    } catch (error) {
      if (!(error instanceof Trap)) throw error;
      const { code, message } = error;
      const place = { file: this.path, line: 1, column: 1, end_line: 1, end_column: 1 };
      const finding = { ...place, severity: "error", code, message } as const;
      throw new LoadError(`${this.path}: error[${code}]: ${message}`, [finding]);
    }
  }
}

/** The engine may need to read it again, after its owner has changed it. */
function copyOf(path: string, content: unknown): Uint8Array {
  if (typeof content === "string") return new TextEncoder().encode(content);
  if (content instanceof ArrayBuffer) return new Uint8Array(content.slice(0));
  if (ArrayBuffer.isView(content)) {
    return new Uint8Array(content.buffer, content.byteOffset, content.byteLength).slice();
  }
  throw new TypeError(`\`${path}\` must be given as a string, a Uint8Array or an ArrayBuffer`);
}
