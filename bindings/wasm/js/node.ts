// The package under Node.js, where it can also read the disk.

import * as fs from "node:fs";
import { sep } from "node:path";
import { fileURLToPath } from "node:url";

import type { Disk } from "./engine.js";
import type { Finding } from "./errors.js";
import { Rules } from "./rules.js";
import { type ReadOptions, Source } from "./source.js";
import { engine, findModuleWith } from "./start.js";

export * from "./index.js";

findModuleWith(() => fs.promises.readFile(new URL("./tl.wasm", import.meta.url)));

/** As `load`, for a file on disk, with the files that it uses and its `tl.toml`. */
export async function loadFile<D = string>(
  path: string | URL,
  options: ReadOptions<D> = {},
): Promise<Rules<D>> {
  return new Rules(await onDisk(path, options));
}

/** As `check`, for a file or a folder on disk. */
export async function checkFile<D = string>(
  path: string | URL,
  options: ReadOptions<D> = {},
): Promise<Finding<D>[]> {
  return (await onDisk(path, options)).check();
}

async function onDisk<D>(path: string | URL, options: ReadOptions<D>): Promise<Source<D>> {
  const answers = new Map<string, Uint8Array | undefined>();
  const disk: Disk = (question, about) => {
    const key = `${question} ${about}`;
    if (!answers.has(key)) answers.set(key, answer(question, toSystem(about)));
    return answers.get(key);
  };
  const name = toEngine(path instanceof URL ? fileURLToPath(path) : path);
  const origin = { workingFolder: toEngine(process.cwd()), disk };
  return new Source(await engine(), name, origin, options);
}

// The engine knows only paths like `/a/b`, so `C:\a\b` is `/C:/a/b` to it.
const isWindows = sep === "\\";
const toEngine = (path: string): string =>
  isWindows ? path.replaceAll("\\", "/").replace(/^[a-z]:/i, "/$&") : path;
const toSystem = (path: string): string => (isWindows ? path.replace(/^\/(?=[a-z]:)/i, "") : path);

function answer(question: Parameters<Disk>[0], path: string): Uint8Array | undefined {
  const json = (value: unknown): Uint8Array => Buffer.from(JSON.stringify(value));
  try {
    if (question === "read") return fs.readFileSync(path);
    if (question === "list") return json(list(path, "", []));
    const status = fs.statSync(path);
    if (status.isDirectory()) return json("folder");
    if (!status.isFile()) return json({ unreadable: "it is not a file" });
    fs.accessSync(path, fs.constants.R_OK);
    return json({ file: { size: status.size, real: toEngine(fs.realpathSync(path)) } });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isMissing = code === "ENOENT" || code === "ENOTDIR";
    return isMissing || question !== "status" ? undefined : json({ unreadable: message });
  }
}

/** The files below a folder, but for hidden ones and packages. */
function list(root: string, folder: string, found: string[]): string[] {
  const entries = fs.readdirSync(`${root}/${folder}`, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    if (entry.isDirectory()) list(root, `${folder}${entry.name}/`, found);
    else found.push(folder + entry.name);
  }
  return found;
}
