// Boils any number of links down to what one picture can show. A few nodes are drawn one by one. Of many, the largest
// keep their names, and the rest are grouped by how they fared, so every link's flow is in exactly one band.
import type { Bottlenecks } from "../../lib/analysis/bottlenecks.ts";
import type { Result } from "../../lib/legacy/market/result.ts";
import { toNumber } from "../format.ts";

export type Side = "supplier" | "demander";
/** A bottleneck cuts some link. Otherwise a node has all of its supply or demand moved, or a part, or none. */
export type Standing = "bottleneck" | "whole" | "part" | "none";
type BandKind = "full" | "cut" | "idle";

/** One node, or a group of them. */
export interface Stop {
  readonly side: Side;
  readonly standing: Standing;
  /** Indexes into the result's suppliers, or its demanders. */
  readonly nodes: number[];
  flow: number;
}

/** One link, or all the links of one kind between two stops. */
export interface Band {
  readonly from: Stop;
  readonly to: Stop;
  readonly kind: BandKind;
  readonly links: number[];
  flow: number;
}

export interface Summary {
  readonly suppliers: Stop[];
  readonly demanders: Stop[];
  readonly bands: Band[];
}

const MOST_SINGLE_NODES = 12;
const MOST_NAMED_OF_MANY = 6;
const LEAST_NAMED_SHARE = 0.03;
const MOST_SINGLE_LINKS = 60;

export function summarise(result: Result, bottlenecks: Bottlenecks, links: readonly number[]): Summary {
  const flows = links.map((link) => toNumber(result.links[link].allocation));
  const [starts, ends] = (["supplier", "demander"] as const).map((side) =>
    stopsOf(side, result, bottlenecks, links, flows),
  );
  const [suppliers, demanders] = [[...new Set(starts.values())], [...new Set(ends.values())]];
  const bands = new Map<string | number, Band>();
  links.forEach((link, at) => {
    const row = result.links[link];
    const [from, to] = [starts.get(row.from) as Stop, ends.get(row.to) as Stop];
    const kind = flows[at] === 0 ? "idle" : row.reason === "full" ? "full" : "cut";
    const key = links.length <= MOST_SINGLE_LINKS ? link : `${from.nodes[0]} ${to.nodes[0]} ${kind}`;
    const band = bands.get(key) ?? { from, to, kind, links: [], flow: 0 };
    band.links.push(link);
    band.flow += flows[at];
    bands.set(key, band);
  });
  return { suppliers, demanders, bands: [...bands.values()] };
}

/** The stop of each node that the links touch, by its id. */
function stopsOf(
  side: Side,
  result: Result,
  { list, ofLink, atPeak }: Bottlenecks,
  links: readonly number[],
  flows: readonly number[],
): Map<string, Stop> {
  const isSupplier = side === "supplier";
  const endOf = (link: number): string => result.links[link][isSupplier ? "from" : "to"];
  const cutting = new Set<string>();
  ofLink.forEach((bottleneck, link) => {
    if (bottleneck >= 0 && list[bottleneck].side === (isSupplier ? "supply" : "demand")) cutting.add(endOf(link));
  });
  const flowAt = new Map<string, number>();
  for (const [at, link] of links.entries()) flowAt.set(endOf(link), (flowAt.get(endOf(link)) ?? 0) + flows[at]);
  const total = flows.reduce((sum, flow) => sum + flow, 0);
  const largest = [...flowAt].filter(([, flow]) => flow > LEAST_NAMED_SHARE * total).sort((a, b) => b[1] - a[1]);
  const named = new Map(flowAt.size <= MOST_SINGLE_NODES ? flowAt : largest.slice(0, MOST_NAMED_OF_MANY));

  const stops = new Map<string, Stop>();
  const groups = new Map<Standing, Stop>();
  for (const [node, row] of (isSupplier ? result.suppliers : result.demanders).entries()) {
    const flow = flowAt.get(row.id);
    if (flow === undefined) continue;
    const isIdle = ("shipped" in row ? row.shipped : row.received) === "0";
    const isWhole = atPeak[isSupplier ? node : result.suppliers.length + node] === 1;
    const standing = cutting.has(row.id) ? "bottleneck" : isIdle ? "none" : isWhole ? "whole" : "part";
    const stop = (named.has(row.id) ? undefined : groups.get(standing)) ?? { side, standing, nodes: [], flow: 0 };
    if (!named.has(row.id)) groups.set(standing, stop);
    stop.nodes.push(node);
    stop.flow += flow;
    stops.set(row.id, stop);
  }
  return stops;
}
