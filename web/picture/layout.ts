// Chooses a layout: a map where there are coordinates, layers for a small network, and forces for a large one.
import { layOutByForces } from "./force-layout.ts";
import { isStore, type Topology } from "./graph.ts";
import { layOutInLayers } from "./layered-layout.ts";
import { layOutAsMap } from "./map-layout.ts";
import { curveThrough, mix, type Point, type Positions } from "./positions.ts";

export interface LayoutInput extends Topology {
  readonly hasMap: boolean;
  readonly lon: Float64Array;
  readonly lat: Float64Array;
  /** The links to draw. */
  readonly links: readonly number[];
}

const MOST_NODES_IN_LAYERS = 40;
const MOST_LINKS_IN_LAYERS = 80;
/** How far apart parallel links bow, as a share of their length. */
const BOW = 0.25;
const MOST_BOWED = 7;

export function layOut(whole: LayoutInput): Positions {
  const { tail, head } = whole;
  const nodes = [...new Set(whole.links.flatMap((link) => [tail[link], head[link]]))].sort((a, b) => a - b);
  // A store stands beside its node, and needs no course.
  const links = whole.links.filter((link) => !isStore(whole, link));
  const input = { ...whole, links };
  if (input.hasMap) {
    const map = layOutAsMap(input, nodes);
    return { kind: "map", ...map, curves: bowParallelLinks(input, map) };
  }
  if (nodes.length <= MOST_NODES_IN_LAYERS && links.length <= MOST_LINKS_IN_LAYERS)
    return layOutInLayers(input, nodes, links);
  const spread = layOutByForces(input, nodes, links);
  return { kind: "forces", ...spread, curves: bowParallelLinks(input, spread) };
}

/** Links between the same two nodes would hide each other. */
function bowParallelLinks(
  { nodeCount, tail, head, links }: LayoutInput,
  { x, y }: Pick<Positions, "x" | "y">,
): Positions["curves"] {
  const bundles = new Map<number, number[]>();
  for (const link of links) {
    const pair = Math.min(tail[link], head[link]) * nodeCount + Math.max(tail[link], head[link]);
    const bundle = bundles.get(pair) ?? [];
    if (bundle.length < MOST_BOWED) bundle.push(link);
    bundles.set(pair, bundle);
  }
  const curves = new Map<number, Point[]>();
  for (const bundle of bundles.values()) {
    if (bundle.length === 1) continue;
    for (const [place, link] of bundle.entries()) {
      const start: Point = [x[tail[link]], y[tail[link]]];
      const end: Point = [x[head[link]], y[head[link]]];
      const bow = BOW * (place - (bundle.length - 1) / 2) * Math.sign(head[link] - tail[link]);
      const [middleX, middleY] = mix(start, end, 0.5);
      const apex: Point = [middleX - bow * (end[1] - start[1]), middleY + bow * (end[0] - start[0])];
      curves.set(link, curveThrough([start, apex, end]));
    }
  }
  return curves;
}
