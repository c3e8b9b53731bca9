import type { JSX } from "preact";

import { Findings } from "./findings";
import { useHost } from "./host";
import { type Finding, findingsOf, type Table } from "./protocol";
import { count } from "./words";

const MOST_TABS = 8;

const POLICIES: Record<string, string | undefined> = {
  unique: "Exactly one rule must hold.",
  first: "The first rule that holds is taken.",
  any: "Rules may hold together if their actions are the same.",
  all: "Every rule that holds is run.",
  priority: "Of the rules that hold, the one whose output is listed first is taken.",
  "rule-order": "Every rule that holds, in the order of the rules.",
  "output-order": "Every rule that holds, in the order in which the outputs are listed.",
  sum: "The sum of the outputs of the rules that hold.",
  min: "The least output of the rules that hold.",
  max: "The greatest output of the rules that hold.",
  count: "The number of rules that hold.",
};

interface Props {
  table: Table;
  setPolicy: ((policy: string) => void) | undefined;
}

export function Header({ table, setPolicy }: Props): JSX.Element {
  const host = useHost();
  const rules = table.grids.reduce((sum, grid) => sum + grid.rules.length, 0);
  const start = { ...table.range, end: table.range.start };
  return (
    <header>
      <div class="title">
        <h1>
          <button class="plain" onClick={() => host.select?.(start, true)}>
            {table.name}
          </button>
        </h1>
        {table.draft && <span class="badge">draft</span>}
        {table.grids.length > 0 &&
          (setPolicy && table.policies.length > 0 ? (
            <select
              class="badge"
              aria-label="Hit policy"
              title={POLICIES[table.policy]}
              value={table.policy}
              onChange={(event) => setPolicy(event.currentTarget.value)}
            >
              {table.policies.map((policy) => (
                <option key={policy} value={policy} title={POLICIES[policy]}>
                  hit {policy}
                </option>
              ))}
            </select>
          ) : (
            <span class="badge" title={POLICIES[table.policy]}>
              hit {table.policy}
            </span>
          ))}
        {table.grids.length > 0 && <span class="badge">{count(rules, "rule")}</span>}
        <Verdict findings={findingsOf(table)} />
      </div>
      <Findings findings={table.findings} />
    </header>
  );
}

export interface Choice {
  tables: Table[];
  index: number;
  choose: (index: number) => void;
}

export const isFaulty = (table: Table): boolean =>
  findingsOf(table).some(({ severity }) => severity !== "hint");

export function Chooser({ tables, index, choose }: Choice): JSX.Element {
  if (tables.length > MOST_TABS) {
    return (
      <select
        class="chooser"
        aria-label="Table"
        onChange={(event) => choose(event.currentTarget.selectedIndex)}
      >
        {tables.map((table, i) => (
          <option key={i} selected={i === index}>
            {table.name} {isFaulty(table) && "⚠"}
          </option>
        ))}
      </select>
    );
  }
  return (
    <nav role="tablist">
      {tables.map((table, i) => (
        <button
          key={i}
          role="tab"
          class={isFaulty(table) ? "plain faulty" : "plain"}
          aria-selected={i === index}
          onClick={() => choose(i)}
        >
          {table.name}
        </button>
      ))}
    </nav>
  );
}

export function Verdict({ findings }: { findings: Finding[] }): JSX.Element {
  const faults = findings.filter(({ severity }) => severity !== "hint");
  if (faults.length === 0) return <span class="badge good">✓ no warnings</span>;
  const kinds = new Map<string, number>();
  for (const { code, severity } of faults) {
    const kind =
      { "ambiguous-rules": "overlap", "missing-rule": "gap", "dead-rule": "dead rule" }[code] ??
      severity;
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
  }
  return (
    <>
      {[...kinds].map(([kind, number]) => (
        <span key={kind} class={`badge ${kind === "error" ? "error" : "warning"}`}>
          {count(number, kind)}
        </span>
      ))}
    </>
  );
}
