import type { JSX } from "preact";
import { useMemo } from "preact/hooks";

import type { Flow, FlowNode } from "../protocol";
import { type Box, layOut, LINE_HEIGHT } from "./layout";
import type { Route } from "./route";

/** Nodes and edges. A larger chart takes seconds to lay out, and nobody can read it. */
export const MOST_PARTS = 400;

interface Props {
  flow: Flow;
  taken: Route;
  faultsAt: (node: FlowNode) => string[];
  /** What a click on the node does. */
  actionAt: (node: FlowNode) => (() => void) | undefined;
}

export function Chart({ flow, taken, faultsAt, actionAt }: Props): JSX.Element {
  // Most edits only move the ranges.
  const shape = JSON.stringify(flow, ["nodes", "edges", "kind", "text", "lines", "from", "to"]);
  const { width, height, nodes, edges } = useMemo(() => layOut(flow), [shape]);
  return (
    <div class="chart">
      <svg viewBox={`0 0 ${width} ${height}`} style={{ maxWidth: width, minWidth: 0.62 * width }}>
        {["arrow", "arrow-taken"].map((id) => (
          <marker
            key={id}
            id={id}
            viewBox="0 0 8 8"
            refX="8"
            refY="4"
            markerWidth="8"
            markerHeight="8"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0,0.5L8,4L0,7.5z" />
          </marker>
        ))}
        {flow.edges.map((edge, i) => (
          <path key={i} class={taken.has(edge) ? "edge taken" : "edge"} d={edges[i]?.path} />
        ))}
        {edges.map((box, i) => (
          <g key={i} class="caption">
            <title>{flow.edges[i]?.text}</title>
            <rect
              x={box.x - box.width / 2}
              y={box.y - box.height / 2}
              width={box.width}
              height={box.height}
            />
            <Lines box={box} />
          </g>
        ))}
        {flow.nodes.map(
          (node, i) =>
            nodes[i] && (
              <NodeView
                key={i}
                node={node}
                box={nodes[i]}
                faults={faultsAt(node)}
                isTaken={taken.has(node)}
                action={actionAt(node)}
              />
            ),
        )}
      </svg>
    </div>
  );
}

interface NodeProps {
  node: FlowNode;
  box: Box;
  faults: string[];
  isTaken: boolean;
  action: (() => void) | undefined;
}

function NodeView({ node: { kind, text }, box, faults, isTaken, action }: NodeProps): JSX.Element {
  const { x, y, width, height } = box;
  const [left, top, right, bottom] = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
  const tip = 11;
  return (
    <g
      class={`node ${kind} ${isTaken ? "taken" : ""} ${faults.length > 0 ? "faulty" : ""} ${action ? "linked" : ""} ${text ? "titled" : ""}`}
      onClick={action}
    >
      <title>{faults.join("\n") || text}</title>
      {kind === "entry" || kind === "branch" ? (
        <path
          class="shape"
          d={`M${left},${y}L${left + tip},${top}H${right - tip}L${right},${y}L${right - tip},${bottom}H${left + tip}z`}
        />
      ) : (
        <rect
          class="shape"
          x={left}
          y={top}
          width={width}
          height={height}
          rx={kind === "start" || kind === "end" ? height / 2 : 4}
        />
      )}
      <Lines box={box} />
    </g>
  );
}

function Lines({ box: { x, y, lines } }: { box: Box }): JSX.Element {
  return (
    <>
      {lines.map((line, i) => (
        <text key={i} x={x} y={y + (i - (lines.length - 1) / 2) * LINE_HEIGHT}>
          {line}
        </text>
      ))}
    </>
  );
}
