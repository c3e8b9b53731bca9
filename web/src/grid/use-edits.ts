import { useRef, useState } from "preact/hooks";

import type { Host } from "../host";
import type { TableEdit } from "../protocol";
import { messageOf } from "../words";

/** These are drawn at once, so that the next key can count on them. */
const FORESEEN = new Set(["setCell", "setRuleName", "addRule", "moveRule", "deleteRule"]);

interface Sent {
  grid: number;
  edits: TableEdit[];
  /** Of the text that has them. */
  version?: number;
}

export interface Edits {
  /** Those that the preview does not show yet, oldest first. */
  pending: Sent[];
  /** Why the last one failed. */
  refusal: string | undefined;
  send: (grid: number, edits: TableEdit[]) => void;
  /** Runs `job`, such as an undo, once all earlier edits are done. */
  after: (job: (() => Promise<void>) | undefined) => void;
  refuse: (reason: string) => void;
}

/**
 * Sends a table's edits one at a time, while the user types on. Each names the version of the text
 * that the user saw, so an edit can never land in a rule that has moved meanwhile.
 */
export function useEdits(host: Host, table: number, version: number | null): Edits {
  const [sent, setSent] = useState<Sent[]>([]);
  const [refusal, refuse] = useState<string>();
  const queue = useRef({ last: Promise.resolve(), version: 0, failures: 0 }).current;
  const isPending = (each: Sent): boolean => (each.version ?? Infinity) > (version ?? Infinity);

  const after = (job: (() => Promise<void>) | undefined): void => {
    refuse(undefined);
    queue.last = queue.last.then(job).catch((error: unknown) => refuse(messageOf(error)));
  };
  const send = (grid: number, edits: TableEdit[]): void => {
    if (edits.length === 0) return;
    const own: Sent = { grid, edits };
    const isForeseen = edits.every(({ kind }) => FORESEEN.has(kind));
    const { failures } = queue;
    if (isForeseen) setSent((all) => [...all.filter(isPending), own]);
    after(async () => {
      try {
        // It counted on rules that a refused edit never added or moved.
        if (failures !== queue.failures || !host.edit) return;
        const seen = version === null ? null : Math.max(version, queue.version);
        own.version = await host.edit({ version: seen, table, grid, edits });
        if (isForeseen) queue.version = own.version;
      } catch (error) {
        if (edits.some(({ kind }) => kind !== "setCell")) queue.failures += 1;
        throw error;
      } finally {
        setSent((all) => all.filter((each) => each !== own || own.version !== undefined));
      }
    });
  };
  return { pending: sent.filter(isPending), refusal, send, after, refuse };
}
