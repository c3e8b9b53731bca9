// The way that a run took through a flowchart.

import type { Evaluation, Flow, FlowEdge, FlowNode } from "../protocol";

export type Route = Set<FlowNode | FlowEdge>;

/** `entry` is the label at which the run was started, if it was not a plain call. */
export function routeOf(
  { nodes, edges }: Flow,
  { steps, error }: Evaluation,
  entry?: string,
): Route {
  const route: Route = new Set();
  const stepsAt = ({ kind, grid, text }: FlowNode): typeof steps =>
    steps.filter((step) => step.grid === grid && (kind !== "entry" || step.entry === text));
  const isChosen = (at: FlowNode, rules: number[]): boolean =>
    stepsAt(at).some((step) => step.rules.some((rule) => rules.includes(rule)));
  const mayBeReached = (node: FlowNode): boolean => {
    if (node.kind === "entry") return stepsAt(node).length > 0;
    if (node.kind === "rule") return isChosen(node, node.rules ?? []);
    return !error || node.kind !== "end";
  };

  const visit = (node: FlowNode): void => {
    if (route.has(node)) return;
    route.add(node);
    const exits = edges.filter((edge) => nodes[edge.from] === node);
    for (const edge of exits) {
      const target = nodes[edge.to];
      // Which way a statement branched is not known, so only what is sure lights up.
      const isTaken = edge.rules?.length ? isChosen(node, edge.rules) : exits.length === 1;
      if (!target || !isTaken || !mayBeReached(target)) continue;
      route.add(edge);
      visit(target);
    }
  };
  const hasRun = steps.length > 0 || !error;
  for (const node of nodes) {
    const isOrigin = node.kind === "start" && entry === undefined && hasRun;
    if (isOrigin || (node.kind === "entry" && mayBeReached(node))) visit(node);
  }
  return route;
}
