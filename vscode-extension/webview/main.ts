// Mounts the view of `web/` in a webview, with the extension for its host.

import { type Entered, mount } from "../../web/src/index";
import type { Methods, ToPage } from "../src/grid/messages";

const api = acquireVsCodeApi<[string, Entered][]>();
// VS Code discards a hidden page, so the forms are kept with it.
const forms = new Map(api.getState());
const waiting = new Map<number, (answer: { result?: unknown; error?: string }) => void>();
let lastId = 0;

function remote<Name extends keyof Methods>(method: Name): Methods[Name] {
  const call = (...args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      lastId += 1;
      waiting.set(lastId, ({ result, error }) =>
        error === undefined ? resolve(result) : reject(new Error(error)),
      );
      api.postMessage({ id: lastId, method, args });
    });
  return call as Methods[Name];
}

const view = mount(document.body.appendChild(document.createElement("main")), {
  evaluate: remote("evaluate"),
  edit: remote("edit"),
  undo: () => remote("undo")(),
  redo: () => remote("redo")(),
  save: () => remote("save")(),
  fixes: async (finding) =>
    (await remote("fixes")(finding)).map((fix) => ({
      ...fix,
      apply: () => remote("applyFix")(fix.action),
    })),
  select: (range, focus) => void remote("select")(range, focus),
  insertLine:
    document.body.dataset.isTl === "true"
      ? (line, text) => void remote("insertLine")(line, text)
      : undefined,
  recall: (form) => forms.get(form),
  remember: (form, entered) => void api.setState([...forms.set(form, entered)]),
});

window.addEventListener("message", ({ data: message }: MessageEvent<ToPage>) => {
  switch (message.type) {
    case "show":
      view.show(message.uri, message.preview);
      if (document.hasFocus() && document.activeElement === document.body) view.focus();
      return;
    case "notice":
      view.notice(message.text);
      return;
    case "follow":
      view.follow(message.cursor);
      return;
    case "answer":
      waiting.get(message.id)?.(message);
      waiting.delete(message.id);
  }
});

// An editor that is given the focus should take keys at once.
window.addEventListener("focus", () => {
  if (document.activeElement === document.body) view.focus();
});

view.notice("Reading the tables…");
void remote("ready")();
