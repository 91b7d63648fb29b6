// An equirectangular map, true to scale at the network's mean latitude.
import type { Topology } from "./graph.ts";
import { GOLDEN_ANGLE, type Positions } from "./positions.ts";

type Located = Topology & { readonly lon: Float64Array; readonly lat: Float64Array };

const SETTLING_PASSES = 40;
/** How far a node is moved off a spot that another has taken, as a share of the map's width. */
const NUDGE = 0.012;

/** A node without coordinates stands among its neighbours. */
export function layOutAsMap(graph: Located, linked: readonly number[]): Pick<Positions, "x" | "y"> {
  const { lon, lat } = graph;
  const isLocated = (node: number): boolean => !Number.isNaN(lon[node] + lat[node]);
  const located = [...lon.keys()].filter(isLocated);
  const meanLatitude = located.reduce((sum, node) => sum + lat[node], 0) / located.length;
  const degree = Math.cos((meanLatitude * Math.PI) / 180);
  const west = findWesternEdge(located.map((node) => lon[node]));
  const x = lon.map((value, node) => (isLocated(node) ? degree * ((value - west + 720) % 360) : Number.NaN));
  const y = lat.map((value, node) => (isLocated(node) ? -value : Number.NaN));
  const unlocated = linked.filter((node) => !isLocated(node));
  for (const axis of [x, y]) settleAmongNeighbours(graph, axis, unlocated, axis[located[0]]);
  separateTwins(x, y, linked);
  return { x, y };
}

/** The map is cut at the widest gap between longitudes, so that a network across the Pacific stays in one piece. */
function findWesternEdge(longitudes: number[]): number {
  const sorted = longitudes.map((value) => (value + 360) % 360).sort((a, b) => a - b);
  const gaps = sorted.map((value, at) => (at === 0 ? value + 360 - sorted[sorted.length - 1] : value - sorted[at - 1]));
  const widest = gaps.reduce((best, gap, at) => (gap > gaps[best] ? at : best), 0);
  return sorted[widest] - gaps[widest] / 2;
}

function settleAmongNeighbours({ tail, head }: Topology, axis: Float64Array, nodes: number[], start: number): void {
  const neighbours = new Map(nodes.map((node) => [node, [] as number[]]));
  for (let link = 0; link < tail.length; link++) {
    neighbours.get(tail[link])?.push(head[link]);
    neighbours.get(head[link])?.push(tail[link]);
  }
  for (const node of nodes) axis[node] = start;
  for (let pass = 0; pass < SETTLING_PASSES; pass++) {
    for (const [node, others] of neighbours)
      axis[node] = others.reduce((sum, other) => sum + axis[other], 0) / others.length;
  }
}

/** Moves apart nodes with the same coordinates, such as a terminal's two ends, so that a link between them shows. */
function separateTwins(x: Float64Array, y: Float64Array, nodes: readonly number[]): void {
  const extent = Math.max(
    ...[x, y].map((axis) => nodes.reduce((most, node) => Math.max(most, Math.abs(axis[node] - axis[nodes[0]])), 0)),
  );
  const step = (extent || 1) * Math.max(NUDGE, 0.4 / nodes.length);
  const taken = new Map<string, number>();
  for (const node of nodes) {
    const spot = `${x[node].toFixed(6)} ${y[node].toFixed(6)}`;
    const earlier = taken.get(spot) ?? 0;
    taken.set(spot, earlier + 1);
    x[node] += step * Math.sqrt(earlier) * Math.cos(earlier * GOLDEN_ANGLE);
    y[node] += step * Math.sqrt(earlier) * Math.sin(earlier * GOLDEN_ANGLE);
  }
}
