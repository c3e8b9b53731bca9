// Runs the engine off the page's thread.

import { Engine, Trap } from "../../bindings/wasm/js/engine";
import { compile } from "../../bindings/wasm/js/start";
import type { FromWorker, ToWorker } from "./questions";

const started = compile(new URL("tl.wasm", import.meta.url)).then((it) => Engine.start(it));

/** All of them, since the engine forgets its own when it traps. */
const files = new Map<string, Uint8Array>();
let generation = 0;

function answer(engine: Engine, { path, question, changed, saved }: ToWorker): unknown {
  for (const [name, content] of changed) {
    if (content === null) files.delete(name);
    else files.set(name, typeof content === "string" ? new TextEncoder().encode(content) : content);
  }
  const differing = new Set(changed.map(([name]) => name));
  const sent = [...files].filter(
    ([name]) => generation !== engine.generation || differing.has(name),
  );
  generation = engine.generation;
  const removed = [...differing].filter((name) => !files.has(name));
  const editor = { path, question, changed: sent.map(([name]) => name), removed, now: new Date() };
  const contents = [...sent.map(([, bytes]) => bytes), ...(saved ? [saved] : [])];
  const given = engine.request<unknown, { message: string }>({ editor }, contents);
  if ("error" in given) throw new Error(given.error.message);
  return given.ok;
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  const reply = (fields: Omit<FromWorker, "id">): void => postMessage({ id: data.id, ...fields });
  started
    .then((engine) => reply({ result: answer(engine, data) }))
    .catch((error: unknown) => {
      const code = error instanceof Trap ? `${error.code}: ` : "";
      reply({ error: code + (error instanceof Error ? error.message : String(error)) });
    });
});
