import { Fragment, type JSX, type RefObject } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";

import { widthOf } from "../words";
import type { Sheet } from "./commands";
import { type Column, findingsAt, type Row } from "./rows";
import { type Cell, covers } from "./selection";
import { ROW_HEIGHT, useVirtualRows } from "./use-virtual-rows";

/** In characters, without the padding. */
const [NARROWEST, WIDEST, PADDING] = [6, 36, 4];
const CHARACTER_WIDTH = 7.3;

interface Props {
  sheet: Sheet;
  /** All rows, so that columns keep their width as the filter changes. */
  all: Row[];
  isTurned: boolean;
  scroller: RefObject<HTMLElement>;
  /** How the last run went at each rule, by its number in the preview. */
  states: Map<number | undefined, string>;
  /** Without it, the active cell has no list of values. */
  openChoices: (() => void) | undefined;
}

export function cellOf(target: EventTarget | null): Cell | undefined {
  const { row, column } =
    (target instanceof Element && target.closest<HTMLElement>("[data-row]")?.dataset) || {};
  return row === undefined ? undefined : { row: Number(row), column: Number(column) };
}

/** The cells, with one rule a row or one a column. Of the rows, only those in view exist. */
export function Cells({ sheet, all, isTurned, scroller, states, openChoices }: Props): JSX.Element {
  const { rows, columns, selection } = sheet;
  const inView = useVirtualRows(scroller, isTurned ? rows.length : 0, selection.row);
  const [room, setRoom] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => setRoom(scroller.current?.clientWidth ?? 0));
    // The scroller is this component's parent, and is known only once that is drawn.
    queueMicrotask(() => scroller.current && observer.observe(scroller.current));
    return () => observer.disconnect();
  }, []);
  const widths = useMemo(
    () => widthsOf(sheet, all, isTurned),
    [all, columns, isTurned, isTurned || rows],
  );
  const total = widths.reduce((sum, width) => sum + width, 0);

  // The outputs stay in view while the inputs scroll, unless they would leave those no room.
  const outputsFrom = (column: number): number =>
    columns.reduce(
      (sum, { role }, i) => sum + (role === "output" && i >= column ? (widths[i + 1] ?? 0) : 0),
      0,
    );
  const pinsOutputs = isTurned && total > room && outputsFrom(0) + (widths[0] ?? 0) < 0.65 * room;

  const cell = (at: Cell): JSX.Element => {
    const [row, column] = [rows[at.row], columns[at.column]];
    const isActive = at.row === selection.row && at.column === selection.column;
    const isPinned = pinsOutputs && column?.role === "output";
    const text = (row ? (column ? row.cells[at.column] : row.name) : column?.text) ?? "";
    const findings = row?.mark === "gap" ? row.findings : findingsAt(row, at.column);
    const worst = ["error", "warning", "hint"].find((it) =>
      findings.some(({ severity }) => severity === it),
    );
    const isNeglected =
      column?.role === "input" && column.label && row?.rule !== undefined && !row.isElse && !text;
    const classes = [
      row ? !column && "name" : column && "stub",
      column?.role,
      row?.mark,
      row && states.get(row.known),
      column && worst && row?.mark !== "gap" && `has-${worst}`,
      column?.role === "output" && columns[at.column - 1]?.role !== "output" && "first-action",
      isNeglected && "neglect",
      isPinned && "pinned",
      isActive && "active",
    ];
    const Tag = row && column ? "td" : "th";
    const title = isNeglected ? `${row.name} is neglected at ${column.label}` : text;
    return (
      <Tag
        key={isTurned ? at.column : at.row}
        class={classes.filter(Boolean).join(" ")}
        style={isPinned ? { right: outputsFrom(at.column + 1) } : undefined}
        title={findings.map(({ message }) => message).join("\n") || title}
        aria-selected={covers(selection, at)}
        data-row={at.row}
        data-column={at.column}
      >
        {isActive && openChoices && (
          <button class="plain opener" tabIndex={-1} aria-hidden onClick={openChoices} />
        )}
        {!row && column?.label && <span class="label">{column.label}: </span>}
        {(!row && column?.caption) || text}
        {!row && column && <small>{detailOf(column)}</small>}
      </Tag>
    );
  };

  const across = Array.from({ length: (isTurned ? columns : rows).length + 1 }, (_, i) => i - 1);
  const line = (down: number): JSX.Element => (
    <tr aria-rowindex={down + 2}>
      {across.map((at) => cell(isTurned ? { row: down, column: at } : { row: at, column: down }))}
    </tr>
  );
  const spacer = (count: number): JSX.Element | false =>
    count > 0 && <tr aria-hidden style={{ height: count * ROW_HEIGHT }} />;
  const lines = isTurned ? inView : columns.map((_, i) => i);
  const count = (isTurned ? rows : columns).length;
  return (
    <table
      role="grid"
      class={`grid ${isTurned ? "turned-grid" : "plain-grid"}`}
      style={{ width: total }}
      aria-rowcount={count + 1}
    >
      <colgroup>
        {widths.map((width, i) => (
          <col key={i} style={{ width }} />
        ))}
      </colgroup>
      <thead>{line(-1)}</thead>
      <tbody>
        {lines.map((down, i) => (
          <Fragment key={down}>
            {spacer(down - (lines[i - 1] ?? -1) - 1)}
            {line(down)}
          </Fragment>
        ))}
        {spacer(count - (lines.at(-1) ?? -1) - 1)}
      </tbody>
    </table>
  );
}

/** What stands below a heading. */
function detailOf({ text, caption, type }: Column): string {
  return [caption && text, type].filter(Boolean).join(": ");
}

/** In pixels, with the column of the names or the stubs first. */
function widthsOf({ rows, columns }: Sheet, all: Row[], isTurned: boolean): number[] {
  const widest = (texts: string[]): number => {
    const most = texts.reduce(
      (most, text) => (2 * text.length > most ? Math.max(most, widthOf(text)) : most),
      NARROWEST,
    );
    return Math.ceil((Math.min(most, WIDEST) + PADDING) * CHARACTER_WIDTH);
  };
  const headings = columns.map(
    ({ text, label, caption }) => caption ?? (label ? `${label}: ${text}` : text),
  );
  if (!isTurned) {
    const stubs = widest(headings.map((text, i) => `${text} ${columns[i]?.type ?? ""}`));
    return [stubs, ...rows.map(({ name, cells }) => widest([`⚠ ${name}`, ...cells]))];
  }
  const column = (heading: string, i: number): number =>
    widest([heading, columns[i]?.type ?? "", ...all.map(({ cells }) => cells[i] ?? "")]);
  return [widest(all.map(({ name }) => `⚠ ${name}`)), ...headings.map(column)];
}
