import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { Flowchart } from "./chart/flowchart";
import { GridEditor } from "./grid/editor";
import { useEdits } from "./grid/use-edits";
import { Header } from "./header";
import { type Entered, useHost } from "./host";
import type { Evaluation, Finding, Position, Table } from "./protocol";
import { Form } from "./run/form";
import { firstValue } from "./run/literals";
import { Result } from "./run/result";
import { Message, messageOf } from "./words";

interface Props {
  formKey: string;
  table: Table;
  index: number;
  version: number | null;
  cursor: Position | undefined;
}

/** One table: its grids with their findings, a form that runs it, and its flowchart. */
export function TableView({ formKey, table, index, version, cursor }: Props): JSX.Element {
  const host = useHost();
  const edits = useEdits(host, index, version);
  const [entered, setEntered] = useState<Entered>(() => host.recall?.(formKey) ?? { values: [] });
  const [evaluation, setEvaluation] = useState<Evaluation>();
  const enter = (next: Entered): void => {
    host.remember?.(formKey, next);
    setEntered(next);
  };
  const values = new Map(entered.values);
  const inputs = table.inputs.map((input) => values.get(input.name) ?? firstValue(input));
  const entry = table.labels.find((label) => label === entered.entry);
  const canRun = !!host.evaluate && table.runnable && (!table.draft || table.inputs.length > 0);

  useEffect(() => {
    if (!canRun) return;
    let isWanted = true;
    host.evaluate?.({ table: table.name, entry, inputs }).then(
      (result) => isWanted && result && setEvaluation(result),
      (error: unknown) => edits.refuse(messageOf(error)),
    );
    return () => (isWanted = false);
  }, [table, entered]);

  const tryWitness = ({ witness, entry }: Finding): void =>
    enter({
      values: (witness ?? []).map(({ name, value }) => [name, value]),
      entry: entry ?? undefined,
    });
  const setPolicy = (policy: string): void => edits.send(0, [{ kind: "setHitPolicy", policy }]);
  const run = canRun ? evaluation : undefined;

  return (
    <>
      <Header table={table} setPolicy={host.edit && setPolicy} />
      {table.grids.map((grid, index) => (
        <section key={index} aria-label={`Grid ${index + 1}`}>
          <GridEditor
            {...{ grid, index, edits, cursor }}
            steps={run?.steps.filter((step) => step.grid === index) ?? []}
            clash={run?.error?.code === "ambiguous-rules" ? run.steps.at(-1) : undefined}
            onTry={canRun ? tryWitness : undefined}
          />
        </section>
      ))}
      {edits.refusal && (
        <p class="refusal" role="alert">
          <Message text={edits.refusal} />
        </p>
      )}
      {canRun && (
        <section class="run" aria-label="Run the table">
          <Form
            table={table}
            inputs={inputs}
            entry={entry}
            onInput={(name, value) => enter({ entry, values: [...values.set(name, value)] })}
            onEntry={(entry) => enter({ ...entered, entry })}
          />
          {run && <Result table={table} evaluation={run} />}
        </section>
      )}
      <Flowchart table={table} evaluation={run} entry={entry} />
    </>
  );
}
