// The page's side of the worker.

import type { Files, StoredFile } from "./files";
import type { FromWorker, Questions, ToWorker } from "./questions";

/** How long the worker may be busy before the page says so. */
const PATIENCE_MS = 700;

export class Client {
  private worker: Worker | undefined;
  /** What the worker has of each file. */
  private sent = new Map<string, StoredFile>();
  private readonly waiting = new Map<number, (answer: Omit<FromWorker, "id">) => void>();
  private lastId = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly files: Files,
    private readonly onBusy: (isBusy: boolean) => void,
  ) {}

  /** The answer is about the files as they are now. */
  ask<Name extends keyof Questions>(
    path: string,
    name: Name,
    parameters: Questions[Name][0],
    saved?: Uint8Array,
  ): Promise<Questions[Name][1]> {
    const worker = (this.worker ??= this.start());
    const id = (this.lastId += 1);
    const question = { [name]: parameters };
    worker.postMessage({ id, path, question, changed: this.changes(), saved } satisfies ToWorker);
    this.timer ??= setTimeout(() => this.onBusy(true), PATIENCE_MS);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ result, error }) => {
        this.waiting.delete(id);
        if (this.waiting.size === 0) {
          clearTimeout(this.timer);
          this.timer = undefined;
          this.onBusy(false);
        }
        if (error === undefined) resolve(result as Questions[Name][1]);
        else reject(new Error(error));
      });
    });
  }

  /** Ends the work in hand. The next question starts a new worker. */
  stop(reason: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.sent.clear();
    for (const settle of [...this.waiting.values()]) settle({ error: reason });
  }

  private start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.waiting.get(data.id)?.(data);
    worker.onerror = () => this.stop("The engine could not be started.");
    return worker;
  }

  private changes(): ToWorker["changed"] {
    const before = this.sent;
    this.sent = new Map(this.files.all().map((file) => [file.path, file]));
    const differing = [...this.sent.values()].filter((file) => before.get(file.path) !== file);
    const gone = [...before.keys()].filter((path) => !this.sent.has(path));
    return [
      ...differing.map((it): ToWorker["changed"][0] => [it.path, it.text ?? it.saved ?? ""]),
      ...gone.map((path): ToWorker["changed"][0] => [path, null]),
    ];
  }
}

/** Runs `job` soon after each call, but never twice at once, so that slow work cannot pile up. */
export function coalesced(pauseMs: number, job: () => Promise<void>): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let last = Promise.resolve();
  let isQueued = false;
  const queue = (): void => {
    if (isQueued) return;
    isQueued = true;
    last = last
      .then(() => {
        isQueued = false;
        return job();
      })
      // The analysis shows the same failure, once.
      .catch(() => undefined);
  };
  return () => {
    clearTimeout(timer);
    timer = setTimeout(queue, pauseMs);
  };
}
