// Decides what one view shows, and how large. The largest flows are drawn first, until the links would cover too much
// of their part of the screen. Zooming in makes room for the rest.
import { LINK_STATES, type LinkState } from "./graph.ts";
import { measure, type Point } from "./positions.ts";
import type { Size, Stage, Tank } from "./stage.ts";

/** Screen = k × fitted + (x, y), as in d3-zoom. */
export interface Zoom {
  readonly k: number;
  readonly x: number;
  readonly y: number;
}

export interface LinkMark {
  readonly link: number;
  readonly state: LinkState;
  readonly course: readonly Point[];
  readonly length: number;
  readonly width: number;
}

export interface NodeMark {
  readonly node: number;
  readonly at: Point;
  readonly radius: number;
}

export interface StoreMark extends Size {
  readonly link: number;
  /** Its middle, and its node's. */
  readonly at: Point;
  readonly anchor: Point;
  /** From 0 for empty to 1 for full. */
  readonly level: number;
}

export interface Scene extends Size {
  readonly links: readonly LinkMark[];
  readonly nodes: readonly NodeMark[];
  readonly stores: readonly StoreMark[];
  /** How many links with an end in view were left out. */
  readonly omitted: number;
}

const MOST_LINKS = 12_000;
const MOST_NODES = 5000;
/** Up to this many links are drawn however crowded they are. */
const FEW_LINKS = 150;
/** The side of the squares in which ink is counted, and the share of them that links may cover. */
const CELL = 24;
const INK = 0.16;

/** The links in `lit` come before all others. */
export function composeScene(stage: Stage, zoom: Zoom, lit: ReadonlySet<number> | undefined): Scene {
  const { graph, positions, width, height } = stage;
  const project = (point: Point): Point => {
    const [x, y] = stage.toScreen(point);
    return [zoom.k * x + zoom.x, zoom.k * y + zoom.y];
  };
  const spots = new Array<Point>(graph.nodeCount);
  for (const node of stage.nodes) spots[node] = project([positions.x[node], positions.y[node]]);
  const isInView = (node: number): boolean => mayCross(spots[node], spots[node], stage);
  const nodesInView = stage.nodes.filter(isInView);
  const { widest, smallest, largest } = sizeMarks(stage, zoom, nodesInView.length);

  function markLink(link: number): LinkMark {
    const ends = [spots[graph.tail[link]], spots[graph.head[link]]];
    const state = LINK_STATES[graph.links.state[link]];
    const stroke = Math.max(state === "bottleneck" ? 2.5 : 1, 1 + (widest - 1) * stage.sizeLink(link));
    return {
      link,
      state,
      course: positions.curves.get(link)?.map(project) ?? ends,
      length: measure(ends[0], ends[1]),
      width: stroke,
    };
  }

  const links: LinkMark[] = [];
  const omitted: number[] = [];
  const spendInk = meterInk(stage);
  const ordered = lit ? stage.links.toSorted((a, b) => Number(lit.has(b)) - Number(lit.has(a))) : stage.links;
  for (const link of ordered) {
    const [tail, head] = [graph.tail[link], graph.head[link]];
    if (!mayCross(spots[tail], spots[head], stage)) continue;
    const mark = links.length < MOST_LINKS ? markLink(link) : undefined;
    const isNeeded = links.length < FEW_LINKS && (ordered.length <= FEW_LINKS || lit?.has(link));
    if (mark && (isNeeded || mark.length < CELL || spendInk(spots[tail], spots[head], mark.width))) links.push(mark);
    else if (isInView(tail) || isInView(head)) omitted.push(link);
  }
  // Leaving out a few makes nothing clearer.
  if (omitted.length < links.length / 10) links.push(...omitted.splice(0).map(markLink));

  const markNode = (node: number): NodeMark => ({
    node,
    at: spots[node],
    radius: smallest + (largest - smallest) * stage.sizeNode(node),
  });
  function markStore({ link, angle, size, brim }: Tank): StoreMark {
    const anchor = spots[graph.tail[link]];
    const tall = Math.max(8, (smallest / 6) * (26 + 16 * size));
    const away = Math.min(largest, 3 * smallest) + 0.6 * tall;
    const at: Point = [anchor[0] + away * Math.cos(angle), anchor[1] + away * Math.sin(angle)];
    const level = Math.min(1, Number(graph.time?.held[link]) / brim || 0);
    return { link, at, anchor, width: 0.7 * tall, height: tall, level };
  }
  const nodes = nodesInView.slice(0, MOST_NODES).map(markNode);
  const tanks = stage.tanks.filter(({ link }) => isInView(graph.tail[link])).slice(0, MOST_NODES);
  return { width, height, links, nodes, stores: tanks.map(markStore), omitted: omitted.length };
}

/** Marks grow with the screen area for each node, but the median mark stays much smaller than the median link. */
function sizeMarks(
  { width, height, typical }: Stage,
  { k }: Zoom,
  nodeCount: number,
): { widest: number; smallest: number; largest: number } {
  const room = Math.sqrt((width * height) / (nodeCount || 1));
  const length = k * typical.length;
  const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));
  const smallest = clamp(Math.min(room / 22, length / 8), 1, 6);
  return {
    widest: Math.min(clamp(room / 5, 8, 18), 1 + Math.max(0.5, length / 14) / typical.link),
    smallest,
    largest: Math.min(clamp(room / 6, 6, 16), smallest + Math.max(0.5, length / 14) / typical.node),
  };
}

/** Gives a function that adds a line to a grid of coverage, or returns false if its squares are too full already. */
function meterInk({ width, height }: Size): (start: Point, end: Point, stroke: number) => boolean {
  const columns = Math.ceil(width / CELL);
  const covered = new Float32Array(columns * Math.ceil(height / CELL));
  return ([startX, startY], [endX, endY], stroke) => {
    const steps = Math.min(200, Math.ceil(Math.hypot(endX - startX, endY - startY) / CELL));
    const cells: number[] = [];
    for (let step = 0.5; step < steps; step++) {
      const x = startX + ((endX - startX) * step) / steps;
      const y = startY + ((endY - startY) * step) / steps;
      if (x >= 0 && x < width && y >= 0 && y < height)
        cells.push(Math.floor(y / CELL) * columns + Math.floor(x / CELL));
    }
    if (cells.reduce((sum, cell) => sum + covered[cell], 0) > INK * cells.length) return false;
    for (const cell of cells) covered[cell] += stroke / CELL;
    return true;
  };
}

function mayCross([ax, ay]: Point, [bx, by]: Point, { width, height }: Size): boolean {
  return Math.max(ax, bx) >= 0 && Math.min(ax, bx) <= width && Math.max(ay, by) >= 0 && Math.min(ay, by) <= height;
}
