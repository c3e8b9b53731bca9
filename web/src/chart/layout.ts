// Places a flowchart's nodes and edges.

import { graphlib, layout as arrange } from "@dagrejs/dagre";

import type { Flow, FlowNode } from "../protocol";
import { shorten, widthOf } from "../words";

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are of the centre. */
export interface Box extends Point {
  width: number;
  height: number;
  lines: string[];
}

export interface Layout {
  width: number;
  height: number;
  nodes: Box[];
  /** Each edge's label, and its way as an SVG path. */
  edges: (Box & { path: string })[];
}

export const LINE_HEIGHT = 14;
const CHARACTER_WIDTH = 6.7;
const MOST_LINES = 5;
const LONGEST_LINE = 30;
/** The widest chart that is still legible when it is shrunk into a preview beside its text. */
const ROOM = 760;

function boxOf(all: string[], padding: Point): Box {
  const kept = all.length > MOST_LINES ? [...all.slice(0, MOST_LINES - 1), "…"] : all;
  const lines = kept.map((line) => shorten(line, LONGEST_LINE));
  const width = Math.max(0, ...lines.map(widthOf)) * CHARACTER_WIDTH + 2 * padding.x;
  return { x: 0, y: 0, width, height: lines.length * LINE_HEIGHT + 2 * padding.y, lines };
}

function nodeBox({ kind, text, lines }: FlowNode): Box {
  // An entry's lines are its stubs, which the edges from it repeat.
  if (kind === "entry" || kind === "branch") return boxOf([text], { x: 15, y: 6 });
  return boxOf([text, ...(lines ?? [])].filter(Boolean), { x: 9, y: 5 });
}

/** Breaks a list of tests after its commas, into short lines. */
function wrapped(text: string): string[] {
  const lines: string[] = [];
  for (const part of text.split(/(?<=,) /).filter(Boolean)) {
    const joined = `${lines.at(-1) ?? ""} ${part}`;
    if (lines.length > 0 && widthOf(joined) <= LONGEST_LINE / 2) lines[lines.length - 1] = joined;
    else lines.push(part);
  }
  return lines;
}

function layOutTowards(flow: Flow, rankdir: "LR" | "TB"): Layout {
  const size = {
    rankdir,
    nodesep: 12,
    edgesep: 12,
    ranksep: rankdir === "LR" ? 48 : 36,
    marginx: 6,
    marginy: 6,
    width: 0,
    height: 0,
  };
  const graph = new graphlib.Graph({ multigraph: true }).setGraph(size);
  const nodes = flow.nodes.map(nodeBox);
  const edges = flow.edges.map(({ text }) => ({
    ...boxOf(wrapped(text ?? ""), { x: text ? 3 : 0, y: 0 }),
    labelpos: "c",
    points: [] as Point[],
  }));
  nodes.forEach((box, i) => graph.setNode(String(i), box));
  flow.edges.forEach(({ from, to }, i) =>
    graph.setEdge(String(from), String(to), edges[i], String(i)),
  );
  // It writes the positions into the objects that it was given.
  arrange(graph);
  const { width, height } = size;
  const [along, across, extent] =
    rankdir === "LR" ? (["x", "y", height] as const) : (["y", "x", width] as const);

  // It tends to put a grid's last rule first.
  const rules = nodes.filter((_, i) => flow.nodes[i]?.kind === "rule").map((box) => box[across]);
  if ((rules[0] ?? 0) > (rules[1] ?? Infinity)) {
    const points = new Set([...nodes, ...edges, ...edges.flatMap((edge) => edge.points)]);
    for (const point of points) point[across] = extent - point[across];
  }
  return {
    width,
    height,
    nodes,
    edges: edges.map((edge) => ({ ...edge, path: pathOf(edge, along) })),
  };
}

/** From left to right if that fits or is the narrower, else downwards. */
export function layOut(flow: Flow): Layout {
  const across = layOutTowards(flow, "LR");
  if (across.width <= ROOM) return across;
  const down = layOutTowards(flow, "TB");
  return down.width < across.width ? down : across;
}

/** A rounded line through an edge's points, which runs straight through its label. */
function pathOf(edge: Box & { points: Point[] }, along: "x" | "y"): string {
  const half = (along === "x" ? edge.width : edge.height) / 2;
  const points = edge.points.flatMap((point, i) => {
    if (half === 0 || Math.hypot(point.x - edge.x, point.y - edge.y) > 1) return [point];
    const step = Math.sign(point[along] - (edge.points[i - 1] ?? point)[along]) * (half + 8);
    return [-step, 0, step].map((offset) => ({ ...point, [along]: point[along] + offset }));
  });
  const pieces = points.map(({ x, y }, i) => {
    const next = points[i + 1];
    if (i === 0) return `M${x},${y}`;
    if (!next) return `L${x},${y}`;
    return `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
  });
  return pieces.join("");
}
