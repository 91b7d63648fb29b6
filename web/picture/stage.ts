// Fits a layout to the screen, and works out what stays the same at any zoom.
import { findLargest, type Graph, LINK_STATES } from "./graph.ts";
import { findBox, measure, type Point, type Positions } from "./positions.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Stage extends Size {
  readonly graph: Graph;
  readonly positions: Positions;
  readonly toScreen: (point: Point) => Point;
  /** Both lists have the most important first. */
  readonly links: readonly number[];
  readonly nodes: readonly number[];
  /** From 0 to 1: a link's flow as a share of the largest, and likewise the width of a node's mark. */
  readonly sizeLink: (link: number) => number;
  readonly sizeNode: (node: number) => number;
  /** The medians of those, and of the links' lengths on the screen. */
  readonly typical: { readonly link: number; readonly node: number; readonly length: number };
}

const MOST_STRETCH = { map: 1, forces: 1.5, layers: 100 };
/** With more nodes than this, the margin leaves no room for their names. */
const FEW_NODES = 100;

export function setStage(graph: Graph, positions: Positions, shown: readonly number[], size: Size): Stage {
  const { flow, state } = graph.links;
  const { supply, demand } = graph.nodes;
  const { x, y } = positions;
  const largestFlow = findLargest(shown.map((link) => flow[link])) || 1;
  const sizeLink = (link: number): number => flow[link] / largestFlow;
  const rankLink = (link: number): number => sizeLink(link) + Number(LINK_STATES[state[link]] === "bottleneck");
  const links = shown.toSorted((a, b) => rankLink(b) - rankLink(a));

  const placed = [...x.keys()].filter((node) => !Number.isNaN(x[node]));
  const largestAmount = findLargest(placed.map((node) => supply[node] + demand[node])) || 1;
  const sizeNode = (node: number): number => Math.sqrt((supply[node] + demand[node]) / largestAmount);
  const nodes = placed.sort((a, b) => sizeNode(b) - sizeNode(a));

  const toScreen = fitToScreen(positions, nodes, size);
  const locate = (node: number): Point => toScreen([x[node], y[node]]);
  const typical = {
    link: findMedian(links.map(sizeLink)),
    node: findMedian(nodes.map(sizeNode)),
    length: findMedian(links.map((link) => measure(locate(graph.tail[link]), locate(graph.head[link])))),
  };
  return { ...size, graph, positions, toScreen, links, nodes, sizeLink, sizeNode, typical };
}

function findMedian(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** On an upright screen, a layout that is not a map is turned to run downwards. */
function fitToScreen({ kind, x, y, curves }: Positions, nodes: number[], { width, height }: Size): Stage["toScreen"] {
  const box = findBox([...nodes.map((node): Point => [x[node], y[node]]), ...[...curves.values()].flat()]);
  const isWide = kind === "layers" ? new Set(nodes.map((node) => x[node])).size > 2 : box.width > box.height;
  const isTurned = kind !== "map" && isWide && height > width;
  const [across, down] = isTurned ? [box.height, box.width] : [box.width, box.height];
  const marginX = nodes.length > FEW_NODES ? width / 18 : Math.min(120, width / 6);
  const marginY = nodes.length > FEW_NODES ? 20 : 48;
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
