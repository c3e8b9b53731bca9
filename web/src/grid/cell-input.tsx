import type { DOMAttributes, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import type { Cell } from "./selection";

interface Props extends DOMAttributes<HTMLTextAreaElement> {
  input: RefObject<HTMLTextAreaElement>;
  /** The cell to keep in view. */
  wanted: Cell;
  label: string;
  isEditing: boolean;
  isReadOnly: boolean;
}

/** The one field of a grid, which lies over the active cell and is unseen until it is typed in. */
export function CellInput({
  input,
  wanted,
  label,
  isEditing,
  isReadOnly,
  ...events
}: Props): JSX.Element {
  const shown = useRef(`${wanted.row} ${wanted.column} false`);
  useLayoutEffect(() => {
    const scroller = input.current?.parentElement;
    if (!input.current || !scroller) return;
    const state = `${wanted.row} ${wanted.column} ${String(isEditing)}`;
    const cell = scroller.querySelector(
      `[data-row="${wanted.row}"][data-column="${wanted.column}"]`,
    );
    if (cell && shown.current !== state) scrollTo(cell, scroller);
    if (cell) shown.current = state;

    const box = scroller.querySelector(".active")?.getBoundingClientRect();
    const frame = scroller.getBoundingClientRect();
    if (!box) return;
    Object.assign(input.current.style, {
      left: `${box.left - frame.left - scroller.clientLeft + scroller.scrollLeft}px`,
      top: `${box.top - frame.top - scroller.clientTop + scroller.scrollTop}px`,
      minWidth: `${box.width}px`,
      maxWidth: `${Math.max(box.width, frame.right - box.left - 20)}px`,
      minHeight: `${box.height}px`,
    });
  });
  return (
    <textarea
      ref={input}
      class={isEditing ? "cell-input editing" : "cell-input"}
      aria-label={label}
      readOnly={isReadOnly}
      spellcheck={false}
      autocomplete="off"
      {...events}
    />
  );
}

/** Scrolls as little as brings a cell out from under the headings, the names and the pinned outputs. */
function scrollTo(cell: Element, scroller: HTMLElement): void {
  const [box, frame] = [cell.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const [name, pinned] = [
    cell.parentElement?.firstElementChild,
    cell.parentElement?.querySelector(".pinned"),
  ];
  const top = scroller.querySelector("thead th")?.getBoundingClientRect().bottom ?? frame.top;
  if (!cell.closest("thead")) {
    scroller.scrollTop += Math.min(
      box.top - top,
      Math.max(0, box.bottom - frame.top - scroller.clientHeight),
    );
  }
  if (!name || cell === name || cell.classList.contains("pinned")) return;
  const covers = pinned && !cell.classList.contains("note");
  const right = covers ? pinned.getBoundingClientRect().left : frame.left + scroller.clientWidth;
  scroller.scrollLeft += Math.min(
    box.left - name.getBoundingClientRect().right,
    Math.max(0, box.right - right),
  );
}
