import { exactText, type Fraction } from "../market/fraction.ts";
import { hasTwoLists } from "../market/market.ts";
import type { Rule } from "../market/market-schema.ts";
import { findLorenzDominant } from "./lorenz.ts";
import { findMovedArcs, listMovesBetween, type Move } from "./moves.ts";
import { arcFlow, arcGroup, figure, type Group, type Outcome, toAmount } from "./outcome.ts";
import { type AnyDocument, clearExactly, parseSubject, type Subject, unitField } from "./subject.ts";

/** A link or node that the two rules treat differently. The figures are rounded down, as in a result. */
export interface Difference extends Pick<Move, "id" | "turns"> {
  readonly edgeFair: string;
  readonly egalitarian: string;
  /** The egalitarian figure less the edge-fair one. */
  readonly change: string;
  readonly gainsUnder: Rule;
}

export interface Comparison extends Record<Group, readonly Difference[]> {
  readonly unit?: string;
  /** The maximum flow, exact, which both rules reach. */
  readonly total: string;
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
    const haveEqualSums = group !== "links" || hasTwoLists(market);
    return WINNERS[findLorenzDominant(amounts(edgeFair), amounts(egalitarian), haveEqualSums)];
  }
  const cost = { edgeFair: figure(network, edgeFair.flows.cost), egalitarian: figure(network, egalitarian.flows.cost) };
  return {
    ...unitField(market),
    total: exactText(toAmount(network, edgeFair.flows.total)),
    ...(network.format > 1 && { cost }),
    lorenz: { links: findWinner("links"), suppliers: findWinner("suppliers"), demanders: findWinner("demanders") },
    links: moves.links.map(toDifference),
    suppliers: moves.suppliers.map(toDifference),
    demanders: moves.demanders.map(toDifference),
  };
}

function toDifference({ id, before, after, change, gains, turns }: Move): Difference {
  const gainsUnder = gains ? "egalitarian" : "edge-fair";
  return { id, edgeFair: before, egalitarian: after, change, gainsUnder, ...(turns && { turns }) };
}
