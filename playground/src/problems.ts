// The list of findings under the text, and their fixes.

import type { Fix } from "../../web/src/index";
import { attempt, element, withCode } from "./dom";
import type { Fixable, Problem, Span } from "./questions";

/** A table can have thousands. */
const MOST_LISTED = 200;
const RANKS = { error: 0, warning: 1, hint: 2 };

export interface Actions {
  fixes: (problem: Fixable) => Promise<Fix[]>;
  select: (range: Span) => void;
}

export function list(problems: Problem[], actions: Actions): HTMLElement[] {
  const count = problems.length === 1 ? "1 finding" : `${problems.length || "No"} findings`;
  const cut = problems.length > MOST_LISTED ? `; the first ${MOST_LISTED} follow` : "";
  const sorted = problems.toSorted((a, b) => RANKS[a.severity] - RANKS[b.severity]);
  const items = sorted.slice(0, MOST_LISTED).map((problem) => {
    const summary = element(
      "summary",
      {},
      element("span", { className: "code" }, problem.code),
      ...withCode(problem.message),
      element("span", { className: "place" }, problem.place),
    );
    const item = element("details", { className: problem.severity }, summary);
    item.ontoggle = () => {
      if (!item.open) return;
      if (problem.range) actions.select(problem.range);
      if (item.childElementCount === 1) item.append(advice(problem, actions));
    };
    return item;
  });
  return [element("h2", {}, count + cut), ...items];
}

/** The help, and a button for each fix once the engine has named them. */
export function advice({ range, message, help }: Problem, actions: Actions): HTMLElement {
  const shown = element(
    "div",
    { className: "advice" },
    help ? element("p", {}, ...withCode(help)) : "",
  );
  const button = ({ title, apply }: Fix): HTMLElement =>
    element("button", { onclick: () => attempt(apply()) }, ...withCode(title));
  if (range) {
    attempt(actions.fixes({ range, message }).then((fixes) => shown.append(...fixes.map(button))));
  }
  return shown;
}
