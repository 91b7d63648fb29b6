// What each node ships and receives: the flows on its arc from the source and its arc to the sink.
import { add, compare, type Fraction, subtract, whole, ZERO } from "../market/fraction.ts";
import { hasTwoLists, nodeKind } from "../market/market.ts";
import { nameNodeCopy } from "../market/unroll.ts";
import { WholeSum, type Wholes, wholeAt } from "../market/wholes.ts";
import type { Groups } from "../support/group-by.ts";
import { type Claim, showAmount } from "./claim.ts";
import { indexLowestGaps } from "./levels.ts";
import type { LinkFlows } from "./link-flows.ts";
import { FULL, type Ranking } from "./proof.ts";
import { Rejection } from "./rejection.ts";

/** Adding to a sum with a longer denominator, one term at a time, would take quadratic time. */
const LONG = 1n << 32_768n;

/** The flows on the arcs of one side: all from the source, or all to the sink. */
export class NodeArcs {
  readonly capacity: Wholes;
  /** By node. Most arcs are full, and have no entry. */
  private readonly partFlows: (Fraction | undefined)[];

  constructor(capacity: Wholes) {
    this.capacity = capacity;
    this.partFlows = new Array(capacity.length).fill(undefined);
  }

  isFull(node: number): boolean {
    return this.partFlows[node] === undefined;
  }

  flow(node: number): Fraction {
    return this.partFlows[node] ?? whole(wholeAt(this.capacity, node));
  }

  /** The flow must be below the arc's capacity. */
  setFlow(node: number, flow: Fraction): void {
    this.partFlows[node] = flow.numerator === 0n ? ZERO : flow;
  }
}

export interface NodeFlows {
  readonly supplies: NodeArcs;
  readonly demands: NodeArcs;
}

/** Throws a Rejection unless every node balances with what the proof lets its own two arcs carry. */
export function findNodeFlows(claim: Claim, links: LinkFlows, linksAt: Groups): NodeFlows {
  const { network, proof } = claim;
  const flows = { supplies: new NodeArcs(network.supply), demands: new NodeArcs(network.demand) };
  const sumOutflow = prepareOutflows(claim, links, linksAt);
  if (proof.totals !== undefined) rationNodes(claim, proof.totals, flows);
  const balance = proof.totals === undefined ? balanceFreely : balanceWithTotals;
  for (let node = 0; node < network.nodeCount; node++) balance(claim, flows, node, sumOutflow(node));
  return flows;
}

/** Returns a function that gives what a node's links take away, less what they bring. */
function prepareOutflows(
  { network, levels }: Claim,
  links: LinkFlows,
  { start, items }: Groups,
): (node: number) => Fraction {
  const { from, capacity, weight } = network;
  const { linkLevel, reversed } = links;
  const atCapacity = new WholeSum();
  return (node) => {
    let atLevels: Fraction | undefined;
    let postponed: Map<number, bigint> | undefined;
    for (let at = start[node]; at < start[node + 1]; at++) {
      const link = items[at];
      const level = linkLevel[link];
      if (level === 0) continue;
      const leaves = (from[link] === node) === (reversed[link] === 0);
      if (level === FULL) atCapacity.add(leaves ? capacity[link] : -capacity[link]);
      else if (atLevels && atLevels.denominator > LONG && atLevels.denominator !== levels.values[level].denominator) {
        postponed ??= new Map();
        postponed.set(level, (postponed.get(level) ?? 0n) + BigInt(leaves ? weight[link] : -weight[link]));
      } else {
        const share = levels.share(level, weight[link]);
        if (atLevels !== undefined) atLevels = leaves ? add(atLevels, share) : subtract(atLevels, share);
        else atLevels = leaves ? share : { numerator: -share.numerator, denominator: share.denominator };
      }
    }
    if (atLevels === undefined) return whole(atCapacity.take());
    if (postponed !== undefined) {
      atLevels = sumByHalves([atLevels, ...Array.from(postponed, ([level, net]) => levels.share(level, net))]);
    }
    return addWhole(atLevels, atCapacity.take());
  };
}

/** It takes no gcd, and multiplies numbers of like length, which is quickest. */
function sumByHalves(terms: readonly Fraction[]): Fraction {
  if (terms.length === 1) return terms[0];
  const [a, b] = [terms.slice(0, terms.length >> 1), terms.slice(terms.length >> 1)].map(sumByHalves);
  return {
    numerator: a.numerator * b.denominator + b.numerator * a.denominator,
    denominator: a.denominator * b.denominator,
  };
}

function addWhole(fraction: Fraction, value: bigint): Fraction {
  const { numerator, denominator } = fraction;
  return value === 0n ? fraction : { numerator: numerator + value * denominator, denominator };
}

/** A node that could both ship and receive more would serve itself, so one of its two arcs is full. */
function balanceFreely(claim: Claim, { supplies, demands }: NodeFlows, node: number, outflow: Fraction): void {
  const supply = wholeAt(supplies.capacity, node);
  const demand = wholeAt(demands.capacity, node);
  const surplus = (supply - demand) * outflow.denominator;
  if (outflow.numerator < surplus) supplies.setFlow(node, addWhole(outflow, demand));
  else if (outflow.numerator > surplus) demands.setFlow(node, addWhole(subtract(ZERO, outflow), supply));

  if (!demands.isFull(node) && demands.flow(node).numerator < 0n) {
    throw misfit(claim, node, "supply", outflow, `its supply is ${showAmount(claim, whole(supply))}`);
  }
  if (!supplies.isFull(node) && supplies.flow(node).numerator < 0n) {
    throw misfit(claim, node, "demand", subtract(ZERO, outflow), `its demand is ${showAmount(claim, whole(demand))}`);
  }
  if (supply > 0n) checkNodeArc(claim, node, "supply", supplies);
  if (demand > 0n) checkNodeArc(claim, node, "demand", demands);
}

/** Above 0 where the priorities make a node's arc full, and below 0 where they make it empty. */
function climbInPriority({ network, proof: { priorities } }: Claim, node: number, side: "supply" | "demand"): number {
  if (priorities === undefined) return 0;
  const own = priorities.node[node];
  return (side === "supply" ? own - priorities.source : priorities.sink - own) - (network.priority as Int32Array)[node];
}

/** The arc must be full if it goes up, and empty if it goes down: in priority, or else in price, or else in rank. */
function checkNodeArc(claim: Claim, node: number, side: "supply" | "demand", arcs: NodeArcs): void {
  const { prices, links } = claim.proof;
  const terminal = side === "supply" ? "source" : "sink";
  const byPriority = climbInPriority(claim, node, side);
  const byPrice = prices === undefined ? 0 : Math.sign(Number(wholeAt(prices.node, node) - prices[terminal]));
  const aboveTerminal = byPrice || links.rank[node] - links[terminal];
  const climb = byPriority || (side === "supply" ? aboveTerminal : -aboveTerminal);
  if (climb === 0 || (climb > 0 ? arcs.isFull(node) : arcs.flow(node).numerator === 0n)) return;
  const due = climb > 0 ? showAmount(claim, whole(wholeAt(arcs.capacity, node))) : "0";
  const cause = byPriority !== 0 ? "priority" : byPrice !== 0 ? "price" : "rank";
  throw misfit(claim, node, side, arcs.flow(node), `its ${cause} requires exactly ${due}`);
}

function misfit(claim: Claim, node: number, side: "supply" | "demand", flow: Fraction, rule: string): Rejection {
  const found = `${nameNodeCopy(claim, node)} ${side === "supply" ? "ships" : "receives"} ${showAmount(claim, flow)}`;
  return new Rejection(side, `${found}, but ${rule}`);
}

/** In the totals' ranking, a node's supply and demand get their weight times a level, as links do in the other. */
function rationNodes(claim: Claim, { source, sink, rank, gaps }: Ranking, flows: NodeFlows): void {
  const { network, levels } = claim;
  const lowestGap = indexLowestGaps(gaps);
  const ration = (arcs: NodeArcs, node: number, byPriority: number, tail: number, head: number): void => {
    if (byPriority > 0 || (byPriority === 0 && tail <= head)) return;
    const level = byPriority < 0 ? 0 : lowestGap(tail, head);
    const weight = network.nodeWeight[node];
    if (!levels.fills(level, arcs.capacity[node], weight)) arcs.setFlow(node, levels.share(level, weight));
  };
  for (let node = 0; node < network.nodeCount; node++) {
    ration(flows.supplies, node, climbInPriority(claim, node, "supply"), source, rank[node]);
    ration(flows.demands, node, climbInPriority(claim, node, "demand"), rank[node], sink);
  }
}

function balanceWithTotals(claim: Claim, { supplies, demands }: NodeFlows, node: number, outflow: Fraction): void {
  const due = subtract(supplies.flow(node), demands.flow(node));
  if (compare(outflow, due) === 0) return;
  const kind = hasTwoLists(claim.market) ? nodeKind(claim.market, node) : "node";
  const verb = { supplier: "ships", demander: "receives", node: "sends a net" }[kind];
  const [found, required] = [outflow, due].map((flow) =>
    showAmount(claim, kind === "demander" ? subtract(ZERO, flow) : flow),
  );
  throw new Rejection(
    "egalitarian",
    `${nameNodeCopy(claim, node)} ${verb} ${found}, but its rank requires exactly ${required}`,
  );
}
