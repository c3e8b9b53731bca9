// The text editor's extensions. All that they know of TL, they ask the engine.

import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { xmlLanguage } from "@codemirror/lang-xml";
import { syntaxHighlighting } from "@codemirror/language";
import { lintGutter } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  hoverTooltip,
  keymap,
  lineNumbers,
  ViewPlugin,
  WidgetType,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import { type Client, coalesced } from "./client";
import { element } from "./dom";
import type { Paint } from "./questions";

export function extensions(client: Client, path: string): Extension {
  return [
    lineNumbers(),
    lintGutter(),
    history(),
    keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
    EditorView.contentAttributes.of({ "aria-label": `The text of ${path}` }),
    /\.(dmn|xml)$/i.test(path) ? [xmlLanguage, syntaxHighlighting(classHighlighter)] : [],
    painting(client, path),
    hover(client, path),
    completion(client, path),
  ];
}

class Hint extends WidgetType {
  constructor(readonly label: string) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    return element("span", { className: "outcome-hint" }, this.label);
  }
}

const setPaint = StateEffect.define<Paint>();

const paint = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(decorations, { changes, effects }) {
    const fresh = effects.find((effect): effect is StateEffect<Paint> =>
      effect.is(setPaint),
    )?.value;
    if (!fresh) return decorations.map(changes);
    const tokens = fresh.tokens.map(({ kind, range }) =>
      Decoration.mark({ class: `tl-${kind}` }).range(...range),
    );
    const hints = fresh.hints.map(({ at, label }) =>
      Decoration.widget({ widget: new Hint(label), side: 1 }).range(at),
    );
    return Decoration.set([...tokens, ...hints], true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Colours what is in view, and shows the outcome of each `eval` and `test` there. */
function painting(client: Client, path: string): Extension {
  return [
    paint,
    ViewPlugin.define((view) => {
      let isShown = true;
      const repaint = coalesced(20, async () => {
        if (!isShown) return;
        const [{ doc }, { from, to }] = [view.state, view.viewport];
        const fresh = await client.ask(path, "paint", { range: [from, to] });
        if (fresh && view.state.doc === doc) view.dispatch({ effects: setPaint.of(fresh) });
      });
      repaint();
      return {
        update({ docChanged, viewportChanged }) {
          if (docChanged || viewportChanged) repaint();
        },
        destroy() {
          isShown = false;
        },
      };
    }),
  ];
}

function hover(client: Client, path: string): Extension {
  return hoverTooltip(
    async (_, at) => {
      const found = await client.ask(path, "hover", { at }).catch(() => null);
      if (!found) return null;
      const dom = element("div", { className: "hover" }, found.text);
      return { pos: found.range[0], end: found.range[1], above: true, create: () => ({ dom }) };
    },
    { hideOnChange: true },
  );
}

/** Only on Ctrl-Space, so that what is typed in a cell is never replaced unasked. */
function completion(client: Client, path: string): Extension {
  return autocompletion({
    activateOnTyping: false,
    icons: false,
    override: [
      async ({ pos }) => {
        const found = await client.ask(path, "complete", { at: pos }).catch(() => null);
        if (!found) return null;
        const options = found.items.map(({ label, detail, text }, rank) => ({
          label,
          detail: detail ?? undefined,
          apply: text,
          sortText: String(rank).padStart(6, "0"),
        }));
        return { from: found.range[0], options };
      },
    ],
  });
}
