import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

import { Findings } from "../findings";
import { useHost } from "../host";
import { Menu, type MenuItem, type OpenMenu } from "../menu";
import type { Finding, Grid, Position, Range, Role, Step } from "../protocol";
import { CellInput } from "./cell-input";
import { cellOf, Cells } from "./cells";
import * as commands from "./commands";
import { menuItems } from "./menu-items";
import { cellAt, columnsOf, filterOf, findingsAt, placeOf, rowsOf } from "./rows";
import { type Cell, clamp, covers, type Selection } from "./selection";
import { HeadingPrompt, NO_FILTER, Toolbar } from "./toolbar";
import type { Edits } from "./use-edits";
import { useTyping } from "./use-typing";

/** A larger grid is always drawn one rule a row, where only the rows in view are made. */
const MOST_COLUMNS = 60;
const FEW_RULES = 14;
const MOST_FINDINGS_FIXED = 3;

interface Props {
  grid: Grid;
  index: number;
  edits: Edits;
  cursor: Position | undefined;
  /** The last run's steps in this grid. */
  steps: Step[];
  /** The step at which that run found several rules to hold. */
  clash: Step | undefined;
  onTry: ((finding: Finding) => void) | undefined;
}

export function GridEditor({
  grid,
  index,
  edits,
  cursor,
  steps,
  clash,
  onTry,
}: Props): JSX.Element {
  const host = useHost();
  const scroller = useRef<HTMLDivElement>(null);
  const input = useRef<HTMLTextAreaElement>(null);
  const search = useRef<HTMLInputElement>(null);
  const [isFlipped, setFlipped] = useState(false);
  const [filter, setFilter] = useState(NO_FILTER);
  const [selected, setSelected] = useState<Selection>({ row: 0, column: 0 });
  const [menu, setMenu] = useState<OpenMenu>();
  const [newColumn, setNewColumn] = useState<Role>();
  /** The `?` cells before a fix, so that those it adds can be told. */
  const unfinishedBefore = useRef<number>();

  const states = new Map<number | undefined, string>();
  for (const step of steps) {
    for (const rule of step.rules) states.set(rule, step === clash ? "clash" : "taken");
  }
  const pending = edits.pending.filter((sent) => sent.grid === index);
  const columns = useMemo(() => columnsOf(grid), [grid]);
  const all = useMemo(
    () =>
      rowsOf(
        grid,
        pending.map((sent) => sent.edits),
      ),
    [grid, pending.length, pending.at(-1)],
  );
  const rows = useMemo(() => {
    const found = all.filter(filterOf(filter.search, columns));
    return filter.onlyMarked
      ? found.filter((row) => row.findings.length > 0 || states.has(row.known))
      : found;
  }, [all, filter, filter.onlyMarked && [...states.keys()].join()]);
  const size = { rows: rows.length, columns: columns.length };
  const selection = {
    ...clamp(selected, size),
    corner: selected.corner && clamp(selected.corner, size),
  };
  const sheet = { rows, columns, selection, end: commands.endOf(all) };
  const active = rows[selection.row];
  const isReadOnly = !host.edit || !grid.editable;
  const canFlip = grid.rules.length <= MOST_COLUMNS;
  const isTurned = !canFlip || grid.turned !== isFlipped;

  const focus = (): void => input.current?.focus({ preventScroll: true });
  const rangeOf = ({ row, column }: Cell): Range | undefined => {
    const rule = grid.rules[rows[row]?.known ?? -1];
    return row < 0 ? columns[column]?.range : rule && placeOf(rule, column);
  };
  const showInText = (cell: Cell, goesThere: boolean): void => {
    const range = rangeOf(cell);
    if (range) host.select?.(range, goesThere);
  };
  const perform = (outcome: commands.Outcome): void => {
    if (isReadOnly && outcome.edits.length > 0) return;
    edits.send(index, outcome.edits);
    if (outcome.edits.some(({ kind }) => kind === "addRule")) setFilter(NO_FILTER);
    if (!outcome.selection) return;
    setSelected(outcome.selection);
    if (outcome.edits.length === 0) showInText(outcome.selection, false);
  };
  const goTo = (known: number | undefined, column: number): void => {
    const row = known === undefined ? -1 : rows.findIndex((row) => row.known === known);
    if (row >= 0) setSelected({ row, column });
  };

  useLayoutEffect(() => {
    const [rule, column = 0] = (cursor && cellAt(grid, cursor)) ?? [];
    goTo(rule, column);
  }, [cursor]);
  const taken = steps[0]?.rules[0];
  useLayoutEffect(() => {
    // A run shows its rule, unless the user is in the grid or has only just opened it.
    if (document.activeElement?.closest(".run, .findings")) goTo(taken, selection.column);
  }, [taken]);
  const unfinished = grid.findings.filter(({ code }) => code === "unfinished-cell");
  useEffect(() => {
    const before = unfinishedBefore.current;
    unfinishedBefore.current = undefined;
    const [rule, column = 0] = unfinished[before ?? Infinity]?.cells[0] ?? [];
    goTo(rule, column);
  }, [grid]);

  const anchorOfActive = (): DOMRect =>
    scroller.current?.querySelector(".active")?.getBoundingClientRect() ?? new DOMRect();
  const openFixes = (findings: Finding[], anchor: DOMRect, others: MenuItem[]): void =>
    edits.after(async () => {
      const fixes = await Promise.all(
        findings.slice(0, MOST_FINDINGS_FIXED).map(async (it) => (await host.fixes?.(it)) ?? []),
      );
      const items = [...new Map(fixes.flat().map((fix) => [fix.title, fix])).values()].map(
        ({ title, apply }) => ({
          title,
          run: () => {
            unfinishedBefore.current = unfinished.length;
            focus();
            edits.after(apply);
          },
        }),
      );
      if (items.length + others.length === 0)
        throw new Error("There is no fix for this that the file can express.");
      setMenu({ items: [...items, ...others], anchor });
    });
  const choices = isReadOnly ? [] : commands.choicesAt(sheet);
  const openChoices = (): void => {
    const item = (text: string): MenuItem => ({
      title: text,
      run: () => perform({ edits: commands.setText(sheet, selection, text) }),
    });
    if (choices.length > 0) setMenu({ items: choices.map(item), anchor: anchorOfActive() });
  };

  const run = (outcome: commands.Outcome): void => {
    focus();
    perform(outcome);
  };
  const items = menuItems(sheet, isTurned, {
    run,
    openChoices,
    askHeading: setNewColumn,
    showInText: () => showInText(selection, true),
  });
  const inCell = findingsAt(active, selection.column);
  const current = inCell.length > 0 ? inCell : (active?.findings ?? []);
  const openMenu = (anchor = anchorOfActive()): void => openFixes(current, anchor, items);
  const editing: [string, () => void][] = [
    ...items.flatMap(({ key, run }): [string, () => void][] => (key ? [[key, run]] : [])),
    ["Backspace", () => perform(commands.clear(sheet))],
    ["Ctrl+Backspace", () => perform(commands.deleteRules(sheet))],
    ["Ctrl+.", () => openFixes(current, anchorOfActive(), current.length > 0 ? [] : items)],
    ["Shift+F10", openMenu],
    ["ContextMenu", openMenu],
    ["Ctrl+Z", () => edits.after(host.undo)],
    ["Ctrl+Y", () => edits.after(host.redo)],
    ["Ctrl+Shift+Z", () => edits.after(host.redo)],
    ["Ctrl+S", () => edits.after(host.save)],
  ];
  const toSearch = (): void => search.current?.focus();
  const shortcuts = new Map([
    ...(isReadOnly ? [] : editing),
    ["Ctrl+F", toSearch],
    ["Escape", toSearch],
  ]);
  const typing = useTyping({ sheet, input, isTurned, isReadOnly, perform, shortcuts });

  const onMouseDown = (event: MouseEvent): void => {
    const cell = cellOf(event.target);
    if (!cell) return;
    event.preventDefault();
    typing.commit();
    focus();
    if (event.button !== 0 && covers(selection, cell)) return;
    perform({ edits: [], selection: event.shiftKey ? { ...selection, corner: cell } : cell });
  };
  const onMouseOver = (event: MouseEvent): void => {
    const corner = event.buttons === 1 && !typing.isEditing && cellOf(event.target);
    if (corner) setSelected({ ...selection, corner });
  };
  const showFinding = (finding: Finding): void => {
    const row = rows.findIndex(({ findings }) => findings.includes(finding));
    if (row < 0) return host.select?.(finding.range, true);
    const column = finding.cells.find(([rule]) => rule === rows[row]?.known)?.[1] ?? 0;
    perform({ edits: [], selection: { row, column } });
    focus();
  };
  const ruleCount = all.findLastIndex(({ rule }) => rule !== undefined) + 1;
  const heading = columns[selection.column]?.text ?? "name";

  return (
    <>
      <Toolbar
        {...{ filter, setFilter, search }}
        counts={
          rows.length < all.length
            ? `${rows.filter(({ mark }) => mark !== "gap").length} of ${ruleCount}`
            : undefined
        }
        isLong={all.length > FEW_RULES}
        backToGrid={focus}
        addRule={isReadOnly ? undefined : () => run(commands.addRule(sheet, "last"))}
        openMenu={isReadOnly ? undefined : (anchor) => setMenu({ items, anchor })}
        turn={canFlip ? () => setFlipped(!isFlipped) : undefined}
      />
      {newColumn && (
        <HeadingPrompt
          role={newColumn}
          done={(heading) => {
            setNewColumn(undefined);
            focus();
            if (heading) perform(commands.addColumn(sheet, newColumn, heading));
          }}
        />
      )}
      <div
        class="scroller"
        ref={scroller}
        tabIndex={-1}
        {...{ onMouseDown, onMouseOver }}
        onClick={(event) => {
          if (cellOf(event.target) && active?.mark === "gap" && !isReadOnly)
            openFixes(active.findings, anchorOfActive(), []);
        }}
        onDblClick={(event) => cellOf(event.target) && active?.mark !== "gap" && typing.start()}
        onContextMenu={(event) => {
          if (isReadOnly || !cellOf(event.target)) return;
          event.preventDefault();
          event.stopPropagation();
          openMenu(new DOMRect(event.clientX, event.clientY));
        }}
      >
        <Cells
          {...{ sheet, all, isTurned, scroller, states }}
          openChoices={choices.length > 0 ? openChoices : undefined}
        />
        <CellInput
          input={input}
          wanted={selection.corner ?? selection}
          label={`Cell ${active?.name ?? "heading"}, ${heading}: ${commands.textAt(sheet, selection)}`}
          isEditing={typing.isEditing}
          isReadOnly={isReadOnly || active?.mark === "gap" || (selection.column < 0 && !grid.named)}
          {...typing.events}
        />
      </div>
      <Findings
        {...{ current, onTry }}
        findings={grid.findings}
        onShow={showFinding}
        onFix={
          isReadOnly || !host.fixes
            ? undefined
            : (finding, anchor) => openFixes([finding], anchor, [])
        }
      />
      {menu && <Menu {...menu} close={() => setMenu(undefined)} />}
    </>
  );
}
