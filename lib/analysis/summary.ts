// A clearing in brief, as plain data. Amounts are decimals in the market's unit: sums of the exact flows, not of whole
// lots, rounded down once. Percentages are rounded down to one place. A `row` is a node's or a link's number in the
// market, and a `period` counts from 0. Lists are in the market's order.
import { compare, type Fraction, parseFraction, subtract, whole, ZERO } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import { readValues } from "../market/series.ts";
import { wholeAt } from "../market/wholes.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL } from "../proof/proof.ts";
import type { TextColumn } from "../support/text-column.ts";
import { listNotes } from "./summary-notes.ts";
import { FlowSum, showAmount, showPercent } from "./summary-sums.ts";

interface Row {
  readonly row: number;
  readonly id: string;
}

/** A demand and what it received, or a supply and what was used of it. */
export interface Share {
  readonly amount: string;
  readonly met: string;
  readonly percent: string;
}

export interface NodeSummary extends Row, Share {
  readonly priority: number | undefined;
  /** In how many periods less than the amount was met. */
  readonly shortPeriods: number;
  /** The first period with the lowest share. Missing where all was met. */
  readonly worst: (Share & { readonly period: number }) | undefined;
}

export interface PrioritySummary extends Share {
  readonly priority: number | undefined;
  readonly nodeCount: number;
}

/** A stock is what a store holds at the end of a period. Goods left over are in no stock. */
export interface StoreSummary extends Row {
  readonly opening: string;
  /** The lowest stock, and the first period that ends with it. */
  readonly lowest: string;
  readonly lowestPeriod: number;
  readonly closingStock: string;
  /** The `closing` asked for, and its priority. */
  readonly closing: string | undefined;
  readonly priority: number | undefined;
  readonly leftOver: string;
}

/** A link with an `opening` that is no store. */
export interface OpeningSummary extends Row {
  readonly opening: string;
  readonly leftOver: string;
  /** What arrives only after the last period. */
  readonly underWay: string;
}

export interface FullLink extends Row {
  /** In how many periods it carried all of a capacity above 0, and the first of them. */
  readonly periods: number;
  readonly firstPeriod: number;
}

export interface Summary {
  readonly periodCount: number;
  readonly demands: readonly NodeSummary[];
  readonly supplies: readonly NodeSummary[];
  /** The first priority first, and the nodes without one last. */
  readonly demandsByPriority: readonly PrioritySummary[];
  readonly suppliesByPriority: readonly PrioritySummary[];
  readonly stores: readonly StoreSummary[];
  readonly openings: readonly OpeningSummary[];
  readonly fullLinks: readonly FullLink[];
  /** Sentences for people. */
  readonly notes: readonly string[];
}

export function summarise(clearing: Clearing): Summary {
  const [demands, demandsByPriority] = summariseNodes(clearing, "demand");
  const [supplies, suppliesByPriority] = summariseNodes(clearing, "supply");
  return {
    periodCount: clearing.network.layout.periodCount,
    demands,
    supplies,
    demandsByPriority,
    suppliesByPriority,
    ...summariseGoods(clearing),
    fullLinks: listFullLinks(clearing),
    notes: listNotes(clearing),
  };
}

function readPriority(priorities: TextColumn, row: number): number | undefined {
  return priorities.has(row) ? Number(priorities.at(row)) : undefined;
}

function summariseNodes(clearing: Clearing, side: "supply" | "demand"): [NodeSummary[], PrioritySummary[]] {
  const { market, network, flows } = clearing;
  const { periodCount } = network.layout;
  const [findFlow, hasAll] = side === "supply" ? [flows.shipped, flows.shipsAll] : [flows.received, flows.receivesAll];
  const toShare = (met: Fraction, amount: bigint): Share => ({
    amount: showAmount(network, whole(amount)),
    met: showAmount(network, met),
    percent: showPercent(met, amount),
  });
  const nodes: NodeSummary[] = [];
  const classes = new Map<number | undefined, { amount: bigint; met: FlowSum; nodeCount: number }>();
  for (let row = 0; row < market.nodes.id.length; row++) {
    if (!market.nodes[side].has(row)) continue;
    const met = new FlowSum();
    let [amount, shortPeriods] = [0n, 0];
    let lowest: { share: Fraction; flow: Fraction; own: bigint; period: number } | undefined;
    for (let period = 0, node = row * periodCount; period < periodCount; period++, node++) {
      const [own, flow] = [wholeAt(network[side], node), findFlow(node)];
      amount += own;
      met.add(flow);
      if (own === 0n || hasAll(node)) continue;
      shortPeriods++;
      const share = { numerator: flow.numerator, denominator: flow.denominator * own };
      if (lowest === undefined || compare(share, lowest.share) < 0) lowest = { share, flow, own, period };
    }
    const priority = readPriority(market.nodes.priority, row);
    const worst = lowest && { period: lowest.period, ...toShare(lowest.flow, lowest.own) };
    nodes.push({ row, id: market.nodes.id.at(row), priority, ...toShare(met.value, amount), shortPeriods, worst });
    const sums = classes.get(priority) ?? { amount: 0n, met: new FlowSum(), nodeCount: 0 };
    classes.set(priority, {
      amount: sums.amount + amount,
      met: sums.met.add(met.value),
      nodeCount: sums.nodeCount + 1,
    });
  }
  const byPriority = Array.from(classes, ([priority, { amount, met, nodeCount }]) => ({
    priority,
    nodeCount,
    ...toShare(met.value, amount),
  }));
  return [nodes, byPriority.sort((a, b) => (a.priority ?? Infinity) - (b.priority ?? Infinity))];
}

export function isStore({ links }: Market, row: number): boolean {
  return links.from[row] === links.to[row] && links.delay.at(row) === "1";
}

/** In the network's whole units. */
export function findLinkFlow({ network, proof, flows }: Clearing, link: number): Fraction {
  const level = flows.linkLevel[link];
  if (level === FULL) return whole(wholeAt(network.capacity, link));
  if (level === 0) return ZERO;
  const { numerator, denominator } = proof.levels[level];
  return {
    numerator: numerator * wholeAt(network.weight, link) * network.scale,
    denominator: denominator * network.weightScale,
  };
}

function summariseGoods(clearing: Clearing): Pick<Summary, "stores" | "openings"> {
  const { market, network, flows, allocation } = clearing;
  const { links } = market;
  const { periodCount, nodeCopies, openings: arrivals } = network.layout;
  const sumTexts = (amounts: readonly string[]): string => {
    const sum = new FlowSum();
    for (const { numerator, denominator } of amounts.map((amount) => parseFraction(amount || "0"))) {
      sum.add({ numerator: numerator * network.scale, denominator });
    }
    return showAmount(network, sum.value);
  };
  const [stores, openings]: [StoreSummary[], OpeningSummary[]] = [[], []];
  for (let row = links.delay.isBlank ? links.id.length : 0, arrival = 0; row < links.id.length; row++) {
    if (!links.opening.has(row) && !isStore(market, row)) continue;
    const left = new FlowSum();
    for (; arrivals[arrival]?.row === row; arrival++) {
      left.add(subtract(whole(wholeAt(network.supply, nodeCopies + arrival)), flows.shipped(nodeCopies + arrival)));
    }
    const amounts = readValues(links.opening, row);
    const common = { row, id: links.id.at(row), opening: sumTexts(amounts), leftOver: showAmount(network, left.value) };
    if (!isStore(market, row)) {
      openings.push({ ...common, underWay: sumTexts(amounts.slice(periodCount)) });
      continue;
    }
    const lowestPeriod = findLowestPeriod(clearing, row);
    stores.push({
      ...common,
      lowest: allocation.at(row * periodCount + lowestPeriod),
      lowestPeriod,
      closingStock: allocation.at((row + 1) * periodCount - 1),
      closing: links.closing.has(row) ? sumTexts([links.closing.at(row)]) : undefined,
      priority: readPriority(links.priority, row),
    });
  }
  return { stores, openings };
}

function findLowestPeriod(clearing: Clearing, row: number): number {
  const { periodCount } = clearing.network.layout;
  let [lowestPeriod, lowest] = [0, findLinkFlow(clearing, row * periodCount)];
  for (let period = 1; period < periodCount && lowest.numerator > 0n; period++) {
    const stock = findLinkFlow(clearing, row * periodCount + period);
    if (compare(stock, lowest) < 0) [lowestPeriod, lowest] = [period, stock];
  }
  return lowestPeriod;
}

function listFullLinks({ market: { links }, network, flows }: Clearing): FullLink[] {
  const { periodCount } = network.layout;
  const full: FullLink[] = [];
  for (let row = 0; row < links.id.length; row++) {
    let [periods, firstPeriod] = [0, 0];
    for (let period = 0, link = row * periodCount; period < periodCount; period++, link++) {
      if (flows.linkLevel[link] === FULL && network.capacity[link] > 0 && periods++ === 0) firstPeriod = period;
    }
    if (periods > 0) full.push({ row, id: links.id.at(row), periods, firstPeriod });
  }
  return full;
}
