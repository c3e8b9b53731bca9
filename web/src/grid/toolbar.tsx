import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import type { Role } from "../protocol";
import { Check } from "../run/form";

export interface Filter {
  search: string;
  onlyMarked: boolean;
}

export const NO_FILTER: Filter = { search: "", onlyMarked: false };

interface Props {
  filter: Filter;
  setFilter: (filter: Filter) => void;
  search: RefObject<HTMLInputElement>;
  /** Such as `3 of 120`, while a filter hides rules. */
  counts: string | undefined;
  isLong: boolean;
  backToGrid: () => void;
  addRule: (() => void) | undefined;
  openMenu: ((anchor: DOMRect) => void) | undefined;
  turn: (() => void) | undefined;
}

export function Toolbar({ filter, setFilter, search, ...props }: Props): JSX.Element {
  const { counts, isLong, backToGrid, addRule, openMenu, turn } = props;
  return (
    <div class="tools">
      <h2>Rules {counts && <span role="status">({counts})</span>}</h2>
      <input
        ref={search}
        class="search"
        type="search"
        aria-label="Search"
        placeholder="Search"
        title="Shows the rules with all these words. “tier:gold” looks in one column."
        value={filter.search}
        onInput={(event) => setFilter({ ...filter, search: event.currentTarget.value })}
        onKeyDown={(event) => {
          if (!["Enter", "Escape", "ArrowDown"].includes(event.key)) return;
          event.preventDefault();
          if (event.key === "Escape") setFilter(NO_FILTER);
          backToGrid();
        }}
      />
      {(isLong || filter.onlyMarked) && (
        <Check
          name="Only marked rules"
          text="only marked"
          checked={filter.onlyMarked}
          set={(onlyMarked) => setFilter({ ...filter, onlyMarked })}
        />
      )}
      {addRule && <button onClick={addRule}>Add rule</button>}
      {openMenu && (
        <button
          aria-haspopup="menu"
          onClick={(event) => openMenu(event.currentTarget.getBoundingClientRect())}
        >
          Edit…
        </button>
      )}
      {turn && (
        <button class="plain link" title="Swaps rows and columns, here only" onClick={turn}>
          Turn
        </button>
      )}
    </div>
  );
}

/** Asks for the heading of a new column. `done` gets nothing if its user gives up. */
export function HeadingPrompt({
  role,
  done,
}: {
  role: Role;
  done: (heading?: string) => void;
}): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  return (
    <div class="tools">
      <label class="prompt">
        New {role}
        <input
          ref={input}
          placeholder="Its heading, then Enter. In TL, “name: type” also declares it."
          onKeyDown={(event) => {
            if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
            event.preventDefault();
            done((event.key === "Enter" && event.currentTarget.value.trim()) || undefined);
          }}
        />
      </label>
    </div>
  );
}
