// Picks the targets to draw and places them in columns, each to the right of its consumers.

import type { Graph, Link, TargetSummary } from "./protocol";

export interface Box {
  target: TargetSummary;
  x: number;
  y: number;
  width: number;
}

export const BOX_HEIGHT = 26;
const ROW_HEIGHT = 38;
const COLUMN_GAP = 56;
const MARGIN = 8;
const CHARACTER_WIDTH = 7.3;

const MOST_TARGETS = 20;

/** All of a small graph. Of a large one, the links that lead away from `name`, for as many steps as can be read. */
export function surroundings(graph: Graph, name: string): Graph {
  if (graph.targets.length <= MOST_TARGETS) return graph;
  const [above, below] = [new Set([name]), new Set([name])];
  const links: Link[] = [];
  for (;;) {
    const inwards = graph.links.filter(({ from, to }) => above.has(to) && !above.has(from));
    const outwards = graph.links.filter(({ from, to }) => below.has(from) && !below.has(to));
    const step = [...inwards, ...outwards];
    if (step.length === 0 || (links.length > 0 && ends([...links, ...step]).size > MOST_TARGETS)) break;
    links.push(...step);
    for (const { from } of inwards) above.add(from);
    for (const { to } of outwards) below.add(to);
  }
  return { targets: graph.targets.filter((target) => above.has(target.name) || below.has(target.name)), links };
}

function ends(links: Link[]): Set<string> {
  return new Set(links.flatMap(({ from, to }) => [from, to]));
}

export function layOut(graph: Graph): { boxes: Map<string, Box>; width: number; height: number } {
  const consumers = new Map(graph.targets.map(({ name }) => [name, [] as string[]]));
  for (const { from, to } of graph.links) consumers.get(to)?.push(from);
  const columns = columnsOf(graph.targets, consumers);
  const height = Math.max(...columns.map((column) => column.length)) * ROW_HEIGHT + MARGIN;
  const boxes = new Map<string, Box>();
  // Lines cross less where a target stands level with its consumers.
  const level = ({ name }: TargetSummary) => {
    const placed = (consumers.get(name) ?? []).flatMap((consumer) => boxes.get(consumer)?.y ?? []);
    return placed.reduce((sum, y) => sum + y, 0) / (placed.length || 1);
  };
  let x = MARGIN;
  for (const column of columns) {
    const width = Math.max(...column.map(({ name }) => name.length)) * CHARACTER_WIDTH + 20;
    const top = (height + MARGIN - column.length * ROW_HEIGHT) / 2;
    column.sort((a, b) => level(a) - level(b));
    column.forEach((target, row) => boxes.set(target.name, { target, x, y: top + row * ROW_HEIGHT, width }));
    x += width + COLUMN_GAP;
  }
  return { boxes, width: x, height };
}

function columnsOf(targets: TargetSummary[], consumers: Map<string, string[]>): TargetSummary[][] {
  const depths = new Map<string, number>();
  const depthOf = (name: string): number => {
    let depth = depths.get(name);
    if (depth === undefined) {
      // Static libraries may link in a cycle, which ends here.
      depths.set(name, -1);
      depth = Math.max(-1, ...(consumers.get(name) ?? []).map(depthOf)) + 1;
      depths.set(name, depth);
    }
    return depth;
  };
  const columns: TargetSummary[][] = [];
  for (const target of targets) (columns[depthOf(target.name)] ??= []).push(target);
  return columns;
}
