// What lies under the pointer.
import { type Graph, isStore } from "./graph.ts";
import { describeAmounts, describeStock, describeTravel, showFigure } from "./labels.ts";
import { measure, mix, type Point } from "./positions.ts";
import type { Scene } from "./scene.ts";

export interface Target {
  readonly side: "links" | "nodes";
  readonly row: number;
}

/** How many pixels the pointer may miss by. */
const REACH = 6;

export function findTarget({ nodes, links, stores }: Scene, pointer: Point): Target | undefined {
  const node = findNearest(nodes, ({ at, radius }) => measure(pointer, at) - radius + REACH / 2);
  if (node) return { side: "nodes", row: node.node };
  const link =
    findNearest(stores, ({ at, width }) => measure(pointer, at) - width / 2) ??
    findNearest(links, ({ course, width }) => measureToCourse(pointer, course) - width / 2);
  return link && { side: "links", row: link.link };
}

function findNearest<Mark>(marks: readonly Mark[], findDistance: (mark: Mark) => number): Mark | undefined {
  let nearest: Mark | undefined;
  let least = REACH;
  for (const mark of marks) {
    const distance = findDistance(mark);
    if (distance < least) [nearest, least] = [mark, distance];
  }
  return nearest;
}

function measureToCourse(pointer: Point, course: readonly Point[]): number {
  const distances = course.slice(1).map((end, at) => {
    const start = course[at];
    const along = (pointer[0] - start[0]) * (end[0] - start[0]) + (pointer[1] - start[1]) * (end[1] - start[1]);
    const share = Math.min(1, Math.max(0, along / measure(start, end) ** 2 || 0));
    return measure(pointer, mix(start, end, share));
  });
  return Math.min(...distances);
}

export function describeTarget(graph: Graph, { side, row }: Target, unit = ""): string {
  const { nodes, links, tail, head } = graph;
  if (side === "nodes") return [nodes.id[row], ...describeAmounts(graph, row)].join("\n");
  if (isStore(graph, row))
    return [links.id[row], `A store at ${nodes.id[tail[row]]}`, ...describeStock(graph, row)].join("\n");
  const limit = Number.isFinite(links.capacity[row]) ? ` of ${showFigure(graph, "capacity", row)}` : "";
  const flow = `${showFigure(graph, "flow", row)}${limit} ${unit}`;
  return [links.id[row], `${nodes.id[tail[row]]} → ${nodes.id[head[row]]}`, flow, ...describeTravel(graph, row)].join(
    "\n",
  );
}
