// Talks to the WebAssembly module, and starts it again when it has trapped.

/** The module stopped in the middle of a request, and has forgotten all that it held. */
export class Trap extends Error {
  constructor(
    readonly code: "limit-exceeded" | "internal-error",
    message: string,
  ) {
    super(message);
  }
}

/** Answers the module's question about a path; `undefined` if there is nothing there. */
export type Disk = (question: "status" | "read" | "list", path: string) => Uint8Array | undefined;

export type Answer<T, Failure> = { ok: T } | { error: Failure };

interface Exports {
  memory: WebAssembly.Memory;
  tl_start(): void;
  tl_incoming(length: number): number;
  tl_request(): void;
  tl_outgoing(): number;
  tl_outgoing_length(): number;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export class Engine {
  /** Differs after each trap. What the module was given in another generation is gone. */
  generation = 0;
  #exports: Exports | undefined;
  #disk: Disk | undefined;

  private constructor(readonly module: WebAssembly.Module) {}

  static async start(module: WebAssembly.Module): Promise<Engine> {
    const engine = new Engine(module);
    engine.#adopt(await WebAssembly.instantiate(module, engine.#imports()));
    return engine;
  }

  request<T, Failure>(request: object, files: Uint8Array[] = [], disk?: Disk): Answer<T, Failure> {
    const text = encoder.encode(JSON.stringify(request));
    const exports =
      this.#exports ?? this.#adopt(new WebAssembly.Instance(this.module, this.#imports()));
    this.#disk = disk;
    try {
      for (const bytes of [text, ...files]) send(exports, bytes);
      exports.tl_request();
    } catch (cause) {
      this.#exports = undefined;
      this.generation++;
      throw trapOf(cause);
    } finally {
      this.#disk = undefined;
    }
    return JSON.parse(receive(exports)) as Answer<T, Failure>;
  }

  #adopt(instance: WebAssembly.Instance): Exports {
    this.#exports = instance.exports as unknown as Exports;
    this.#exports.tl_start();
    return this.#exports;
  }

  #imports(): WebAssembly.Imports {
    const imports: WebAssembly.Imports = {};
    // The readers of workbooks could ask for the time or for random numbers, but only to write.
    for (const { module, name } of WebAssembly.Module.imports(this.module)) {
      (imports[module] ??= {})[name] = () => {
        throw internalError(`it called ${name}`);
      };
    }
    imports.host = {
      ask: () => {
        if (!this.#exports) return false;
        const bytes = this.#disk?.(...(JSON.parse(receive(this.#exports)) as Parameters<Disk>));
        if (bytes) send(this.#exports, bytes);
        return bytes !== undefined;
      },
      panicked: () => {
        throw internalError(this.#exports ? receive(this.#exports) : "it could not start");
      },
    };
    return imports;
  }
}

// A pointer comes as a signed number, so one past 2 GB needs `>>> 0`.
function send(exports: Exports, bytes: Uint8Array): void {
  const start = exports.tl_incoming(bytes.length) >>> 0;
  new Uint8Array(exports.memory.buffer, start, bytes.length).set(bytes);
}

function receive(exports: Exports): string {
  const [start, length] = [exports.tl_outgoing() >>> 0, exports.tl_outgoing_length() >>> 0];
  return decoder.decode(new Uint8Array(exports.memory.buffer, start, length));
}

function internalError(cause: string): Trap {
  return new Trap("internal-error", `the engine has a bug, and was restarted: ${cause}`);
}

function trapOf(cause: unknown): unknown {
  if (cause instanceof Trap || !(cause instanceof Error)) return cause;
  const isTrap = cause instanceof WebAssembly.RuntimeError;
  // A panic has thrown already, so the only abort that is left is that of the allocator.
  if (isTrap && /unreachable/i.test(cause.message)) {
    return new Trap("limit-exceeded", "this needs more memory than WebAssembly can have here");
  }
  // The module's own stack ends at address 0, so to overflow it is to leave the memory.
  if (isTrap || cause instanceof RangeError || cause.name === "InternalError") {
    return new Trap("limit-exceeded", "the program nests too deeply for this JavaScript stack");
  }
  return cause;
}
