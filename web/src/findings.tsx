import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useHost } from "./host";
import type { Finding } from "./protocol";
import { count, Message } from "./words";

const FIRST_PAGE = 5;
const PAGE = 100;
const ORDER = ["error", "warning", "hint"];

interface Props {
  findings: Finding[];
  /** Those of the selected cell, which come first. */
  current?: Finding[];
  onShow?: (finding: Finding) => void;
  onTry?: (finding: Finding) => void;
  onFix?: (finding: Finding, anchor: DOMRect) => void;
}

export function Findings({ findings, current = [], onShow, onTry, onFix }: Props): JSX.Element {
  const host = useHost();
  const [limit, setLimit] = useState(FIRST_PAGE);
  const show = onShow ?? (({ range }: Finding) => host.select?.(range, true));
  const sorted = findings.toSorted((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity));
  const first = sorted.slice(0, limit);
  const listed = [
    ...current.filter((finding) => !first.includes(finding)).slice(0, limit),
    ...first,
  ];
  return (
    <ul class="findings">
      {listed.map((finding, i) => (
        <li key={i} class={`${finding.severity} ${current.includes(finding) ? "current" : ""}`}>
          <button class="plain" title={finding.code} onClick={() => show(finding)}>
            <Message text={finding.message} />
            {finding.help && finding.severity === "error" && (
              <small>
                <Message text={finding.help} />
              </small>
            )}
          </button>
          {onTry && finding.witness && (
            <button title="Runs the table on this input" onClick={() => onTry(finding)}>
              Try it
            </button>
          )}
          {onFix && (
            <button
              onClick={(event) => onFix(finding, event.currentTarget.getBoundingClientRect())}
            >
              Fix…
            </button>
          )}
        </li>
      ))}
      {findings.length > listed.length && (
        <li>
          <button class="plain link" onClick={() => setLimit(limit + PAGE)}>
            {count(findings.length - listed.length, "more finding")}
          </button>
        </li>
      )}
    </ul>
  );
}
