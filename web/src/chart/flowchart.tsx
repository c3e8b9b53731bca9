import type { JSX } from "preact";

import { useHost } from "../host";
import type { Evaluation, FlowNode, Table } from "../protocol";
import { Chart, MOST_PARTS } from "./chart";
import { routeOf } from "./route";

interface Props {
  table: Table;
  evaluation: Evaluation | undefined;
  entry: string | undefined;
}

export function Flowchart({ table, evaluation, entry }: Props): JSX.Element | null {
  const { select } = useHost();
  const { flow } = table;
  if (flow.nodes.length === 0) return null;
  return (
    <section aria-label="Flowchart">
      <div class="tools">
        <h2>Flow</h2>
      </div>
      {flow.nodes.length + flow.edges.length > MOST_PARTS ? (
        <p class="aside">
          This flowchart is too large to draw here. <code>tl graph</code> prints it.
        </p>
      ) : (
        <Chart
          flow={flow}
          taken={evaluation ? routeOf(flow, evaluation, entry) : new Set()}
          faultsAt={(node) => faultsAt(table, node)}
          actionAt={({ range }) => (range && select ? () => select(range, true) : undefined)}
        />
      )}
    </section>
  );
}

function faultsAt(table: Table, { kind, grid, text }: FlowNode): string[] {
  const findings = kind === "entry" ? (table.grids[grid ?? -1]?.findings ?? []) : [];
  const faults = findings.filter(({ entry, severity }) => entry === text && severity !== "hint");
  return faults.slice(0, 5).map(({ message }) => message);
}
