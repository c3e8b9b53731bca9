import type { JSX } from "preact";

import type { Evaluation, Step, Table } from "../protocol";
import { useHost } from "../host";
import { count, Message } from "../words";

const MOST_STEPS = 12;

/** A run's outputs or its error, the rules that it went through, and the lines that it wrote. */
export function Result({
  table,
  evaluation,
}: {
  table: Table;
  evaluation: Evaluation;
}): JSX.Element {
  const { insertLine } = useHost();
  const { call, value, outputs, error, output, steps, truncated } = evaluation;
  const hidden = steps.length - MOST_STEPS;
  const keep = error || !outputs?.length ? `eval ${call}` : `test ${call} = ${value ?? "null"}`;
  return (
    <div class={error ? "result failed" : "result"} role="status">
      <div class="outcome">
        {error ? (
          <Message text={error.message} />
        ) : (
          <span class="outputs">
            {outputs?.map(({ name, value }) => (
              <span key={name}>
                {name} = <strong>{value}</strong>
              </span>
            ))}
            {!outputs?.length && "Done"}
          </span>
        )}
        {insertLine && error?.code !== "bad-input" && (
          <button
            title={`Adds the line: ${keep}`}
            onClick={() => insertLine(table.range.end.line, keep)}
          >
            Keep as {keep.slice(0, 4)}
          </button>
        )}
      </div>
      {steps.length > 0 && (
        <ol class="trail" aria-label="Rules taken">
          {steps.slice(0, MOST_STEPS).map((step, i) => (
            <StepView key={i} table={table} step={step} />
          ))}
          {hidden > 0 && <li>{truncated ? "and many more steps" : count(hidden, "more step")}</li>}
        </ol>
      )}
      {output.length > 0 && <pre>{output.join("\n")}</pre>}
    </div>
  );
}

function StepView({ table, step }: { table: Table; step: Step }): JSX.Element {
  const host = useHost();
  const rules = step.rules.flatMap((rule) => table.grids[step.grid]?.rules[rule] ?? []);
  return (
    <li>
      {step.entry !== "head" && <span class="label">{step.entry}:</span>}
      {rules.slice(0, MOST_STEPS).map((rule, i) => (
        <button key={i} class="plain chip" onClick={() => host.select?.(rule.range, true)}>
          {rule.name}
        </button>
      ))}
      {rules.length > MOST_STEPS && count(rules.length - MOST_STEPS, "more rule")}
      {rules.length === 0 && "no rule"}
    </li>
  );
}
