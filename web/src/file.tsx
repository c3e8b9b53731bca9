import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

import { Calls } from "./chart/calls";
import { Findings } from "./findings";
import { Chooser } from "./header";
import type { Position, Preview } from "./protocol";
import { TableView } from "./table";

interface Props {
  id: string;
  preview: Preview;
  cursor: Position | undefined;
}

/** One of a file's tables at a time, and which calls which. */
export function FileView({ id, preview, cursor }: Props): JSX.Element {
  const { tables, version, findings } = preview;
  const [chosen, setChosen] = useState({ index: 0, name: tables[0]?.name });
  const choose = (index: number): void => setChosen({ index, name: tables[index]?.name });
  useLayoutEffect(() => {
    const line = cursor?.line ?? -1;
    const index = tables.findIndex(
      ({ range }) => range.start.line <= line && line <= range.end.line,
    );
    if (index >= 0) choose(index);
  }, [cursor]);

  const named =
    tables[chosen.index]?.name === chosen.name
      ? -1
      : tables.findIndex(({ name }) => name === chosen.name);
  const index = named >= 0 ? named : Math.min(chosen.index, tables.length - 1);
  const table = tables[index];
  const formKey = JSON.stringify([id, table?.name]);
  return (
    <>
      {tables.length > 1 && <Chooser tables={tables} index={index} choose={choose} />}
      <Findings findings={findings ?? []} />
      {table ? (
        <TableView key={formKey} {...{ formKey, table, index, version, cursor }} />
      ) : (
        <p class="notice">No table could be read in this file.</p>
      )}
      <Calls tables={tables} index={index} choose={choose} />
    </>
  );
}
