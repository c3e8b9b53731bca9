import type { JSX } from "preact";

import { type Choice, isFaulty } from "../header";
import type { Flow } from "../protocol";
import { Chart, MOST_PARTS } from "./chart";

/** Which of a file's tables calls which. An arrow leads to the caller, as in a DMN diagram. */
export function Calls({ tables, index, choose }: Choice): JSX.Element | null {
  const linked = tables.flatMap(({ name, calls }) => (calls.length > 0 ? [name, ...calls] : []));
  const names = [...new Set(linked)];
  const flow: Flow = {
    nodes: names.map((text) => ({ kind: "statements", text })),
    edges: tables.flatMap(({ name, calls }) =>
      calls.map((called) => ({ from: names.indexOf(called), to: names.indexOf(name) })),
    ),
  };
  if (names.length === 0 || names.length + flow.edges.length > MOST_PARTS) return null;
  return (
    <section aria-label="Calls">
      <div class="tools">
        <h2>Which table feeds which</h2>
      </div>
      <Chart
        flow={flow}
        taken={new Set(flow.nodes.filter(({ text }) => text === tables[index]?.name))}
        faultsAt={({ text }) =>
          tables.some((it) => it.name === text && isFaulty(it)) ? [`${text} has warnings`] : []
        }
        actionAt={({ text }) => {
          const own = tables.findIndex(({ name }) => name === text);
          return own < 0 ? undefined : () => choose(own);
        }}
      />
    </section>
  );
}
