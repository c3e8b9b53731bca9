// The one engine that all loaded rules share.

import { Engine } from "./engine.js";

/** The file `tl.wasm`: its address, its bytes, or the compiled module. */
export type ModuleSource = string | URL | Response | BufferSource | WebAssembly.Module;

let started: Promise<Engine> | undefined;
let find: () => ModuleSource | Promise<ModuleSource> = () => new URL("./tl.wasm", import.meta.url);

/** Starts the engine now. Without `source`, it takes the `tl.wasm` beside this package's code. */
export async function init(source?: ModuleSource): Promise<void> {
  if (source) findModuleWith(() => source);
  await engine();
}

/** @internal */
export function findModuleWith(finder: typeof find): void {
  find = finder;
}

/** @internal */
export function engine(): Promise<Engine> {
  started ??= (async () => Engine.start(await compile(await find())))().catch((error: unknown) => {
    // A download that failed can be tried again.
    started = undefined;
    throw error;
  });
  return started;
}

/** @internal */
export async function compile(source: ModuleSource): Promise<WebAssembly.Module> {
  if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer) {
    return WebAssembly.compile(source as BufferSource);
  }
  const response =
    typeof source === "string" || source instanceof URL ? await fetch(source) : source;
  if (!(response instanceof Response)) return response;
  if (!response.ok) throw new Error(`cannot fetch ${response.url}: status ${response.status}`);
  return response.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
