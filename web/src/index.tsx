// The view of a file's tables. It draws what `tl/preview` gives, and keeps no truth of its own:
// each change goes to the host as a table edit, and comes back in the next preview.

import "./styles/page.css";
import "./styles/run.css";
import "./styles/grid.css";
import "./styles/menu.css";
import "./styles/flowchart.css";

import { render } from "preact";

import { FileView } from "./file";
import { type Host, HostContext } from "./host";
import type { Position, Preview } from "./protocol";

export type { Entered, Fix, Host } from "./host";

export interface View {
  /** `id` tells one file from another. */
  show: (id: string, preview: Preview) => void;
  notice: (text: string) => void;
  /** Goes to the table and the cell at the text's cursor. */
  follow: (cursor: Position) => void;
  /** Lets the first grid take the keys. */
  focus: () => void;
}

export function mount(element: HTMLElement, host: Host): View {
  let shown: { id: string; preview: Preview } | undefined;
  let cursor: Position | undefined;
  element.classList.add("tl-view");
  const draw = (): void => {
    if (!shown) return;
    render(
      <HostContext.Provider value={host}>
        <FileView key={shown.id} {...shown} cursor={cursor} />
      </HostContext.Provider>,
      element,
    );
  };
  return {
    show(id, preview) {
      shown = { id, preview };
      draw();
    },
    notice(text) {
      shown = undefined;
      render(<p class="notice">{text}</p>, element);
    },
    focus() {
      element.querySelector<HTMLElement>(".cell-input")?.focus({ preventScroll: true });
    },
    follow(position) {
      cursor = { ...position };
      draw();
    },
  };
}
