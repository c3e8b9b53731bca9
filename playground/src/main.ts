// The frame of the page: its buttons, its tabs, and the files that come and go.

import "../../web/src/styles/theme.css";
import "./page.css";

import { Client } from "./client";
import { attempt, byId, element, messageOf, say } from "./dom";
import { Editor } from "./editor";
import { example, examplePaths, FIRST_EXAMPLE, NEW_TABLE } from "./examples";
import { Files, type StoredFile, withPlainLineEnds } from "./files";
import { filesOf, fragmentOf, holdsFiles } from "./link";
import { remember, remembered } from "./preferences";

/** The engine's own limit. */
const MOST_BYTES = 64 << 20;

const files = new Files(
  () => say("This browser does not keep your work: download it before you leave."),
  (path) => (path === editor.path ? show(path) : drawTabs()),
);
const client = new Client(files, (isBusy) => (byId("stop").hidden = !isBusy));
const editor = new Editor(files, client);

/** Shows that file, or else any. */
function show(wanted: string | null | undefined): void {
  const file = files.get(wanted ?? "") ?? files.all()[0];
  if (!file) {
    add(example(FIRST_EXAMPLE));
    return;
  }
  remember("open", file.path);
  editor.open(file.path);
  drawTabs();
}

function add(added: StoredFile[]): void {
  const paths = files.add(added);
  show(paths.find((path) => !path.endsWith("tl.toml")) ?? paths[0]);
}

function drawTabs(): void {
  const tab = ({ path }: StoredFile): HTMLElement =>
    element(
      "span",
      { className: path === editor.path ? "tab current" : "tab" },
      element(
        "button",
        { onclick: () => show(path), ariaCurrent: String(path === editor.path) },
        path,
      ),
      element("button", { onclick: () => remove(path), ariaLabel: `Delete ${path}` }, "×"),
    );
  byId("tabs").replaceChildren(...files.all().map(tab));
}

function remove(path: string): void {
  const isExample = examplePaths.includes(path) && example(path)[0]?.text === files.get(path)?.text;
  if (!isExample && !confirm(`Delete ${path} from the playground?`)) return;
  files.remove(path);
  show(editor.path);
}

async function open(chosen: File[]): Promise<void> {
  const read = async (file: File): Promise<StoredFile> => {
    if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than 64 MB.`);
    const saved = new Uint8Array(await file.arrayBuffer());
    const text = await client.ask(file.name, "decode", {}, saved);
    return { path: file.name, saved, text: text === null ? undefined : withPlainLineEnds(text) };
  };
  say("");
  if (chosen.length > 0) add(await Promise.all(chosen.map(read)));
}

/** In the encoding and with the line ends that the file came with. */
async function download(): Promise<void> {
  const { path, text, saved } = files.get(editor.path) ?? { path: "" };
  const isEncoded = text !== undefined && saved !== undefined;
  const content = isEncoded
    ? await client.ask(path, "encode", { text }, saved)
    : (text ?? saved ?? "");
  const href = URL.createObjectURL(
    new Blob([typeof content === "string" ? content : Uint8Array.from(content)]),
  );
  element("a", { href, download: path.split("/").at(-1) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The link holds the open file, those that it uses, and their settings. */
async function share(): Promise<void> {
  const paths = new Set([editor.path, ...(editor.analysis?.used ?? [])]);
  const isAbove = (folder: string): boolean => [...paths].some((it) => it.startsWith(folder));
  const settings = files.all().filter(({ path }) => {
    const folder = /^(.*\/|)tl\.toml$/.exec(path)?.[1];
    return folder !== undefined && !paths.has(path) && isAbove(folder);
  });
  const held = [...[...paths].flatMap((path) => files.get(path) ?? []), ...settings];
  const link = location.href.replace(/#.*/s, "") + (await fragmentOf(held));
  try {
    await navigator.clipboard.writeText(link);
    say("The link is copied. It holds the program itself.");
  } catch {
    const field = element("input", { value: link, readOnly: true, ariaLabel: "Link" });
    byId("status").replaceChildren(field);
    field.select();
  }
}

async function openLink(): Promise<void> {
  if (!holdsFiles(location.hash)) return;
  const held = await filesOf(location.hash).catch(() => {
    throw new Error("This link is damaged. Was it cut short?");
  });
  say("");
  add(held);
  // A reload should show the work done since, not the link's program again.
  history.replaceState(null, "", location.pathname + location.search);
}

function listen(): void {
  const examples = byId("examples") as HTMLSelectElement;
  examples.append(new Option("Examples", ""), ...examplePaths.map((path) => new Option(path)));
  examples.onchange = () => {
    add(example(examples.value));
    examples.value = "";
  };
  const chooser = byId("chooser") as HTMLInputElement;
  chooser.onchange = () => {
    attempt(open([...(chooser.files ?? [])]));
    chooser.value = "";
  };
  byId("open").onclick = () => chooser.click();
  byId("new").onclick = () => {
    let number = 1;
    while (files.get(`rules${number}.tl`)) number += 1;
    add([{ path: `rules${number}.tl`, text: NEW_TABLE }]);
  };
  byId("download").onclick = () => attempt(download());
  byId("share").onclick = () => attempt(share());
  byId("align").onclick = () => attempt(editor.align());
  byId("stop").onclick = () => client.stop("Stopped. The next change starts again.");
  addEventListener("hashchange", () => attempt(openLink()));

  // Captured, or the text editor would paste the file into the open one.
  const onFiles = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") attempt(open([...event.dataTransfer.files]));
  };
  for (const type of ["dragover", "dragleave", "drop"] as const)
    addEventListener(type, onFiles, true);
}

await files.restore();
listen();
await openLink().catch((error: unknown) => say(messageOf(error)));
if (!editor.path) show(remembered("open"));
