// Decides what one view shows, and where on the screen. The largest flows are drawn first, until the links would
// cover too much of it. Zooming in makes room for the rest.
import { findLargest, type Graph, LINK_STATES, type LinkState } from "./graph.ts";
import { findBox, type Point, type Positions } from "./positions.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Screen = k × fitted + (x, y), as in d3-zoom. */
export interface Zoom {
  readonly k: number;
  readonly x: number;
  readonly y: number;
}

/** A layout that is fitted to the screen, with what stays the same at any zoom. */
export interface Stage extends Size {
  readonly graph: Graph;
  readonly positions: Positions;
  readonly toScreen: (point: Point) => Point;
  /** Both in the order of importance. */
  readonly links: readonly number[];
  readonly nodes: readonly number[];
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

export interface Scene extends Size {
  readonly links: readonly LinkMark[];
  readonly nodes: readonly NodeMark[];
  /** How many links with an end in view were left out. */
  readonly omitted: number;
}

const MOST_LINKS = 12_000;
const MOST_NODES = 5000;
const MOST_STRETCH = { map: 1, forces: 1.5, layers: 100 };
/** The side of the squares in which ink is counted, and the share of them that links may cover. */
const CELL = 24;
const INK = 0.16;
const FEW_LINKS = 100;
const BOTTLENECK = LINK_STATES.indexOf("bottleneck");

export function setStage(graph: Graph, positions: Positions, shown: readonly number[], size: Size): Stage {
  const { flow, state } = graph.links;
  const { supply, demand } = graph.nodes;
  const isBottleneck = (link: number): number => Number(state[link] === BOTTLENECK);
  const links = shown.toSorted((a, b) => isBottleneck(b) - isBottleneck(a) || flow[b] - flow[a]);
  const nodes = [...positions.x.keys()].filter((node) => !Number.isNaN(positions.x[node]));
  nodes.sort((a, b) => supply[b] + demand[b] - supply[a] - demand[a]);
  return { ...size, graph, positions, links, nodes, toScreen: fitToScreen(positions, nodes, size) };
}

function fitToScreen({ kind, x, y, curves }: Positions, nodes: number[], { width, height }: Size): Stage["toScreen"] {
  const box = findBox([...nodes.map((node): Point => [x[node], y[node]]), ...[...curves.values()].flat()]);
  const isWide = kind === "layers" ? new Set(nodes.map((node) => x[node])).size > 2 : box.width > box.height;
  const isTurned = kind !== "map" && isWide && height > width;
  const [across, down] = isTurned ? [box.height, box.width] : [box.width, box.height];
  const marginX = nodes.length > 100 ? 20 : Math.min(120, width / 6);
  const marginY = nodes.length > 100 ? 20 : 48;
  const stretch = [
    (width - 2 * marginX) / (across || Number.EPSILON),
    (height - 2 * marginY) / (down || Number.EPSILON),
  ];
  const [scaleX, scaleY] = stretch.map((scale) => Math.min(scale, MOST_STRETCH[kind] * Math.min(...stretch)));
  return ([pointX, pointY]) => {
    const [offsetX, offsetY] = [pointX - box.centre[0], pointY - box.centre[1]];
    return [width / 2 + scaleX * (isTurned ? offsetY : offsetX), height / 2 + scaleY * (isTurned ? offsetX : offsetY)];
  };
}

/** The links in `lit` come before all others. */
export function composeScene(stage: Stage, zoom: Zoom, lit: ReadonlySet<number> | undefined): Scene {
  const { graph, positions, width, height } = stage;
  const project = (point: Point): Point => {
    const [x, y] = stage.toScreen(point);
    return [zoom.k * x + zoom.x, zoom.k * y + zoom.y];
  };
  const spots: Point[] = [];
  for (const node of stage.nodes) spots[node] = project([positions.x[node], positions.y[node]]);
  const isInView = (node: number): boolean =>
    spots[node][0] >= 0 && spots[node][0] <= width && spots[node][1] >= 0 && spots[node][1] <= height;
  const nodesInView = stage.nodes.filter(isInView);
  // The side of the square that each node has to itself. Marks grow with it.
  const room = Math.sqrt((width * height) / (nodesInView.length || 1));

  const widest = Math.min(18, Math.max(room > 8 ? 8 : 3, room / 5));
  const largestFlow = findLargest(stage.links.map((link) => graph.links.flow[link])) || 1;
  const ordered = lit
    ? [...stage.links.filter((link) => lit.has(link)), ...stage.links.filter((link) => !lit.has(link))]
    : stage.links;
  const links: LinkMark[] = [];
  const spendInk = meterInk(stage);
  let omitted = 0;
  for (const link of ordered) {
    const [tail, head] = [graph.tail[link], graph.head[link]];
    if (links.length === MOST_LINKS) {
      if (isInView(tail) || isInView(head)) omitted++;
      continue;
    }
    if (!mayCross(spots[tail], spots[head], stage)) continue;
    const course = positions.curves.get(link)?.map(project) ?? [spots[tail], spots[head]];
    const length = Math.hypot(spots[head][0] - spots[tail][0], spots[head][1] - spots[tail][1]);
    const state = LINK_STATES[graph.links.state[link]];
    const thinnest = state === "bottleneck" ? 2.5 : 1;
    const stroke = thinnest + ((widest - thinnest) * graph.links.flow[link]) / largestFlow;
    const isNeeded = ordered.length <= FEW_LINKS || length < 2 * CELL || (lit?.has(link) && links.length < FEW_LINKS);
    if (isNeeded || spendInk(spots[tail], spots[head], stroke))
      links.push({ link, state, course, length, width: stroke });
    else if (isInView(tail) || isInView(head)) omitted++;
  }

  const { supply, demand } = graph.nodes;
  const largestAmount = supply[stage.nodes[0]] + demand[stage.nodes[0]] || 1;
  const [smallest, largest] = [Math.min(6, Math.max(1, room / 22)), Math.min(16, Math.max(room / 6, room > 8 ? 6 : 2))];
  const nodes = nodesInView.slice(0, MOST_NODES).map((node) => {
    const size = Math.sqrt((supply[node] + demand[node]) / largestAmount);
    return { node, at: spots[node], radius: smallest + (largest - smallest) * size };
  });
  return { width, height, links, nodes, omitted };
}

/** Gives a function that books a line's ink, or refuses a line that runs mostly where there is enough already. */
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
