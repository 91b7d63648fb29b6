// A clearing in brief, as plain data. Amounts are decimals in the market's unit: sums of the exact flows, not of whole
// lots, rounded down once. Percentages are rounded down to one place. A `row` is a node's or a link's number in the
// market, and a `period` counts from 0. Lists are in the market's order.
import { compare, type Fraction, whole } from "../market/fraction.ts";
import { wholeAt } from "../market/wholes.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL } from "../proof/proof.ts";
import { type Goods, readPriority, summariseGoods } from "./summary-goods.ts";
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

export interface FullLink extends Row {
  /** In how many periods it carried all of a capacity above 0, and the first of them. */
  readonly periods: number;
  readonly firstPeriod: number;
}

export interface Summary extends Goods {
  readonly periodCount: number;
  readonly demands: readonly NodeSummary[];
  readonly supplies: readonly NodeSummary[];
  /** The first priority first, and the nodes without one last. */
  readonly demandsByPriority: readonly PrioritySummary[];
  readonly suppliesByPriority: readonly PrioritySummary[];
  readonly fullLinks: readonly FullLink[];
  /** Sentences for people. */
  readonly notes: readonly string[];
}

export function summarise(clearing: Clearing): Summary {
  const [demands, demandsByPriority] = summariseNodes(clearing, "demand");
  const [supplies, suppliesByPriority] = summariseNodes(clearing, "supply");
  const goods = summariseGoods(clearing);
  return {
    periodCount: clearing.network.layout.periodCount,
    demands,
    supplies,
    demandsByPriority,
    suppliesByPriority,
    ...goods,
    fullLinks: listFullLinks(clearing),
    notes: listNotes(clearing, goods),
  };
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
