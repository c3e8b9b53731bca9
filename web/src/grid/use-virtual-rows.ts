import {
  elementScroll,
  observeElementOffset,
  observeElementRect,
  Virtualizer,
} from "@tanstack/virtual-core";
import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

/** In pixels. The style sheet gives every row this height. */
export const ROW_HEIGHT = 26;

/** The rows of a scroller that are in view or near it, in order. `kept` is always among them. */
export function useVirtualRows(
  scroller: RefObject<HTMLElement>,
  count: number,
  kept: number,
): number[] {
  const [, redraw] = useState({});
  const options = {
    count,
    overscan: 12,
    initialRect: { width: 0, height: 20 * ROW_HEIGHT },
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    scrollToFn: elementScroll,
    observeElementRect,
    observeElementOffset,
    onChange: () => redraw({}),
  };
  const [virtualizer] = useState(() => new Virtualizer<HTMLElement, HTMLElement>(options));
  virtualizer.setOptions(options);
  useLayoutEffect(() => virtualizer._didMount(), []);
  useLayoutEffect(() => virtualizer._willUpdate());
  const rows = new Set(virtualizer.getVirtualIndexes());
  if (kept >= 0 && kept < count) rows.add(kept);
  return [...rows].sort((a, b) => a - b);
}
