import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import { Message } from "./words";

export interface MenuItem {
  title: string;
  key?: string;
  /** Whether a line parts it from the item above. */
  startsGroup?: boolean;
  run: () => void;
}

export interface OpenMenu {
  items: MenuItem[];
  /** What it opens below. */
  anchor: DOMRect;
}

/** When it closes, the focus goes back to where it was. */
export function Menu({ items, anchor, close }: OpenMenu & { close: () => void }): JSX.Element {
  const menu = useRef<HTMLDivElement>(null);
  const opener = useRef(document.activeElement);
  useLayoutEffect(() => {
    const element = menu.current;
    if (!element) return;
    const { width, height } = element.getBoundingClientRect();
    const top = anchor.bottom + height > innerHeight ? anchor.top - height : anchor.bottom;
    element.style.top = `${Math.max(4, top)}px`;
    element.style.left = `${Math.max(4, Math.min(anchor.left, innerWidth - width - 4))}px`;
    element.querySelector("button")?.focus();
  }, [items]);

  const leave = (): void => {
    if (opener.current instanceof HTMLElement) opener.current.focus({ preventScroll: true });
    close();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const buttons = [...(menu.current?.querySelectorAll("button") ?? [])];
    const at = buttons.findIndex((button) => button === document.activeElement);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) buttons.at(next % buttons.length)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") leave();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div
      class="menu"
      role="menu"
      ref={menu}
      onKeyDown={onKeyDown}
      onMouseDown={(event) => event.preventDefault()}
      onFocusOut={({ relatedTarget }) => {
        if (!(relatedTarget instanceof Node && menu.current?.contains(relatedTarget))) close();
      }}
    >
      {items.map(({ title, key, startsGroup, run }, i) => (
        <button
          key={i}
          role="menuitem"
          class={startsGroup && i > 0 ? "plain starts-group" : "plain"}
          onClick={() => {
            leave();
            run();
          }}
        >
          <Message text={title} />
          {key && <kbd>{key}</kbd>}
        </button>
      ))}
    </div>
  );
}
