// Fits a layout to the screen, and works out what stays the same at any zoom.
import { findLargest, type Graph, isStore, LINK_STATES } from "./graph.ts";
import { findBox, measure, type Point, type Positions } from "./positions.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A store, on the side of its node where it hides the fewest links. Its size is from 0 to 1. */
export interface Tank {
  readonly link: number;
  readonly angle: number;
  readonly size: number;
  /** The amount that fills it. */
  readonly brim: number;
}

export interface Stage extends Size {
  readonly graph: Graph;
  readonly positions: Positions;
  readonly toScreen: (point: Point) => Point;
  /** Both lists have the most important first. */
  readonly links: readonly number[];
  readonly nodes: readonly number[];
  readonly tanks: readonly Tank[];
  /** From 0 to 1: a link's flow as a share of the largest, and likewise the width of a node's mark. */
  readonly sizeLink: (link: number) => number;
  readonly sizeNode: (node: number) => number;
  /** The medians of those, and of the links' lengths on the screen. */
  readonly typical: { readonly link: number; readonly node: number; readonly length: number };
}

const MOST_STRETCH = { map: 1, forces: 1.5, layers: 100 };
/** With more nodes than this, the margin leaves no room for their names. */
const FEW_NODES = 100;
/** Above, below, left and right, and then the corners. */
const SIDES = [-2, 2, 4, 0, -3, -1, 3, 1].map((eighths) => (eighths * Math.PI) / 4);

export function setStage(graph: Graph, positions: Positions, shown: readonly number[], size: Size): Stage {
  const { flow, state } = graph.links;
  const { supply, demand } = graph.nodes;
  const { x, y } = positions;
  const { peakFlow = flow, peakAmount = supply.map((amount, node) => amount + demand[node]) } = graph.time ?? {};
  const routes = shown.filter((link) => !isStore(graph, link));
  const largestFlow = findLargest(routes.map((link) => peakFlow[link])) || 1;
  const sizeLink = (link: number): number => flow[link] / largestFlow;
  const rankLink = (link: number): number => sizeLink(link) + Number(LINK_STATES[state[link]] === "bottleneck");
  const links = routes.toSorted((a, b) => rankLink(b) - rankLink(a));

  const placed = [...x.keys()].filter((node) => !Number.isNaN(x[node]));
  const largestAmount = findLargest(placed.map((node) => peakAmount[node])) || 1;
  const sizeNode = (node: number): number => Math.sqrt((supply[node] + demand[node]) / largestAmount);
  const nodes = placed.sort((a, b) => peakAmount[b] - peakAmount[a]);

  const toScreen = fitToScreen(positions, nodes, size, routes.length < shown.length);
  const locate = (node: number): Point => toScreen([x[node], y[node]]);
  const typical = {
    link: findMedian(links.map((link) => peakFlow[link] / largestFlow)),
    node: findMedian(nodes.map((node) => Math.sqrt(peakAmount[node] / largestAmount))),
    length: findMedian(links.map((link) => measure(locate(graph.tail[link]), locate(graph.head[link])))),
  };
  const tanks = placeTanks(graph, positions, shown, toScreen);
  return { ...size, graph, positions, toScreen, links, nodes, tanks, sizeLink, sizeNode, typical };
}

function placeTanks(
  graph: Graph,
  { x, y, curves }: Positions,
  shown: readonly number[],
  toScreen: Stage["toScreen"],
): Tank[] {
  const { tail, head, links, time } = graph;
  const stores = shown.filter((link) => isStore(graph, link));
  const anglesAt = new Map(stores.map((link) => [tail[link], [] as number[]]));
  for (const link of shown) {
    if (isStore(graph, link) || !(anglesAt.has(tail[link]) || anglesAt.has(head[link]))) continue;
    const course = curves.get(link) ?? [tail[link], head[link]].map((node): Point => [x[node], y[node]]);
    const ends = [
      [tail[link], course.slice(0, 2)],
      [head[link], course.slice(-2).reverse()],
    ] as const;
    for (const [node, points] of ends) {
      const [start, next] = points.map(toScreen);
      anglesAt.get(node)?.push(Math.atan2(next[1] - start[1], next[0] - start[0]));
    }
  }
  const findBrim = (link: number): number =>
    Number.isFinite(links.capacity[link]) ? links.capacity[link] : (time?.peakFlow[link] ?? 0);
  const largest = findLargest(stores.map(findBrim)) || 1;
  return stores.map((link) => {
    const taken = anglesAt.get(tail[link]) as number[];
    const crowding = SIDES.map((side) => findLargest(taken.map((angle) => Math.cos(angle - side) - 0.3)));
    const angle = SIDES[crowding.indexOf(Math.min(...crowding))];
    if (taken.length < 4 * SIDES.length) taken.push(angle);
    return { link, angle, size: Math.sqrt(findBrim(link) / largest), brim: findBrim(link) };
  });
}

function findMedian(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** On an upright screen, a layout that is not a map is turned to run downwards. */
function fitToScreen(
  { kind, x, y, curves }: Positions,
  nodes: number[],
  { width, height }: Size,
  hasTanks: boolean,
): Stage["toScreen"] {
  const box = findBox([...nodes.map((node): Point => [x[node], y[node]]), ...[...curves.values()].flat()]);
  const isWide = kind === "layers" ? new Set(nodes.map((node) => x[node])).size > 2 : box.width > box.height;
  const isTurned = kind !== "map" && isWide && height > width;
  const [across, down] = isTurned ? [box.height, box.width] : [box.width, box.height];
  const marginX = nodes.length > FEW_NODES ? width / 18 : Math.min(120, width / 6);
  const marginY = nodes.length > FEW_NODES ? 20 : hasTanks ? 76 : 48;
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
