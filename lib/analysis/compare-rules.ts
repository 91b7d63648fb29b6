import { exactText, type Fraction, parseFraction } from "../market/fraction.ts";
import { hasTwoLists } from "../market/market.ts";
import type { Rule } from "../market/market-schema.ts";
import type { Clearing } from "../proof/clearing.ts";
import { findLorenzDominant } from "./lorenz.ts";
import { findMovedArcs, listMovesBetween, type Move } from "./moves.ts";
import { periodField } from "./names.ts";
import { arcFlow, arcGroup, figure, type Group, type Outcome } from "./outcome.ts";
import { type AnyDocument, clearExactly, parseSubject, type Subject, unitField } from "./subject.ts";
import { type NodeSummary, summarise } from "./summary.ts";

/** A link or node that the two rules treat differently. The figures are rounded down, as in a result. */
export interface Difference extends Pick<Move, "id" | "period" | "stock" | "turns"> {
  readonly edgeFair: string;
  readonly egalitarian: string;
  /** The egalitarian figure less the edge-fair one. */
  readonly change: string;
  readonly gainsUnder: Rule;
}

/** How well one rule serves a demand over all periods. Percentages are rounded down to one place. */
export interface Service {
  readonly received: string;
  readonly percent: string;
  /** The first period with the lowest share. Missing where all is served, or there are no periods. */
  readonly worst?: { readonly period: string; readonly percent: string };
}

export interface ComparedDemand {
  readonly id: string;
  readonly priority?: number;
  readonly demand: string;
  readonly edgeFair: Service;
  readonly egalitarian: Service;
}

export interface Comparison extends Record<Group, readonly Difference[]> {
  readonly unit?: string;
  /** What the demands receive, exact. Both rules reach it, unless there is an `egalitarianTotal`. */
  readonly total: string;
  /** Present where that rule keeps more or less for a closing, which can happen where one has a demand's priority. */
  readonly egalitarianTotal?: string;
  /** With periods or priorities: every node that has a demand. */
  readonly demands?: readonly ComparedDemand[];
  /** The total cost under each, rounded down, where the market has transit, costs or weights. */
  readonly cost?: { readonly edgeFair: string; readonly egalitarian: string };
  /** The rule whose amounts Lorenz dominate the other's. "equal" means the same amounts, in whatever order. */
  readonly lorenz: Record<Group, Rule | "equal" | "neither">;
}

const WINNERS = { first: "edge-fair", second: "egalitarian", equal: "equal", neither: "neither" } as const;

/**
 * Clears a market by both rules, and lists where they differ, in the market's order.
 *
 * @example
 * compareRules(market).demanders[0]; // { id: "far", edgeFair: "0", egalitarian: "3", ... }
 */
export function compareRules(document: AnyDocument): Comparison {
  return compareSubject(parseSubject(document));
}

export function compareSubject(subject: Subject): Comparison {
  const { market } = subject;
  const [edgeFair, egalitarian] = [clearExactly(subject, "edge-fair"), clearExactly(subject, "egalitarian")];
  const { network } = edgeFair;
  const moved = findMovedArcs(edgeFair, egalitarian);
  const moves = listMovesBetween(market, edgeFair, egalitarian, moved);
  // Amounts that are the same under both rules have no bearing on which dominates.
  function findWinner(group: Group): Rule | "equal" | "neither" {
    const arcs = moved.filter((arc) => arcGroup(network, arc) === group);
    const amounts = (outcome: Outcome): Fraction[] => arcs.map((arc) => arcFlow(outcome, arc));
    // Without transit, each unit that moves crosses exactly one link.
    const haveEqualSums = group === "links" ? hasTwoLists(market) : edgeFair.total === egalitarian.total;
    return WINNERS[findLorenzDominant(amounts(edgeFair), amounts(egalitarian), haveEqualSums)];
  }
  const cost = { edgeFair: figure(network, edgeFair.flows.cost), egalitarian: figure(network, egalitarian.flows.cost) };
  const [total, egalitarianTotal] = [edgeFair, egalitarian].map((clearing) => exactText(parseFraction(clearing.total)));
  return {
    ...unitField(market),
    total,
    ...(egalitarianTotal !== total && { egalitarianTotal }),
    ...(network.format > 1 && { cost }),
    lorenz: { links: findWinner("links"), suppliers: findWinner("suppliers"), demanders: findWinner("demanders") },
    ...(network.format > 2 && { demands: compareDemands(edgeFair, egalitarian) }),
    links: moves.links.map(toDifference),
    suppliers: moves.suppliers.map(toDifference),
    demanders: moves.demanders.map(toDifference),
  };
}

function compareDemands(edgeFair: Clearing, egalitarian: Clearing): ComparedDemand[] {
  const toService = ({ met, percent, worst }: NodeSummary): Service => {
    const { period } = worst ? periodField(edgeFair.market, worst.period) : {};
    return { received: met, percent, ...(worst && period && { worst: { period, percent: worst.percent } }) };
  };
  const others = summarise(egalitarian).demands;
  return summarise(edgeFair).demands.map((demand, at) => ({
    id: demand.id,
    ...(demand.priority !== undefined && { priority: demand.priority }),
    demand: demand.amount,
    edgeFair: toService(demand),
    egalitarian: toService(others[at]),
  }));
}

function toDifference({ before, after, change, gains, turns, ...key }: Move): Difference {
  const gainsUnder = gains ? "egalitarian" : "edge-fair";
  return { ...key, edgeFair: before, egalitarian: after, change, gainsUnder, ...(turns && { turns }) };
}
