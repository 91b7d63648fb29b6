import type { Rule } from "../legacy/market/market.ts";
import { exactText, type Fraction } from "../market/fraction.ts";
import { lorenzDominant } from "./lorenz.ts";
import { type Move, movesBetween } from "./moves.ts";
import { amountOf, flowOf, linkMoves, nodeMoves, type Outcome, totalOf } from "./outcome.ts";
import { type MarketOrResult, outcomeFor, type Subject, subjectOf } from "./subject.ts";

/** A link or node that the two rules treat differently. The figures are rounded down, as in a result. */
export interface Difference {
  readonly id: string;
  readonly edgeFair: string;
  readonly egalitarian: string;
  /** The egalitarian figure less the edge-fair one. */
  readonly change: string;
  readonly gainsUnder: Rule;
}

type Group = "links" | "suppliers" | "demanders";

export interface Comparison extends Record<Group, readonly Difference[]> {
  readonly unit?: string;
  /** The maximum flow, exact, which both rules reach. */
  readonly total: string;
  /** The rule whose amounts Lorenz dominate the other's. "equal" means the same amounts, in whatever order. */
  readonly lorenz: Record<Group, Rule | "equal" | "neither">;
}

const WINNERS = { first: "edge-fair", second: "egalitarian", equal: "equal", neither: "neither" } as const;

/** Clears a market by both rules, and lists where they differ, in the market's order. */
export function compareRules(document: MarketOrResult): Comparison {
  return compareSubject(subjectOf(document));
}

export function compareSubject(subject: Subject): Comparison {
  const { market, network } = subject;
  const [edgeFair, egalitarian] = [outcomeFor(subject, "edge-fair"), outcomeFor(subject, "egalitarian")];
  const moves = movesBetween(market, edgeFair, egalitarian);
  const moved = (signs: Int8Array): number[] => [...signs.keys()].filter((index) => signs[index] !== 0);
  const nodes = moved(nodeMoves(edgeFair, egalitarian));
  // Amounts that two lists have in common have no bearing on which dominates.
  const winner = (
    indexes: number[],
    amountIn: (outcome: Outcome, index: number) => Fraction,
  ): Rule | "equal" | "neither" => {
    const amounts = (outcome: Outcome): Fraction[] => indexes.map((index) => amountIn(outcome, index));
    return WINNERS[lorenzDominant(amounts(edgeFair), amounts(egalitarian))];
  };
  const suppliers = nodes.filter((node) => node < network.supplierCount);
  return {
    ...(market.unit !== undefined && { unit: market.unit }),
    total: exactText(amountOf(network, edgeFair.total)),
    lorenz: {
      links: winner(moved(linkMoves(edgeFair, egalitarian)), flowOf),
      suppliers: winner(suppliers, totalOf),
      demanders: winner(nodes.slice(suppliers.length), totalOf),
    },
    links: moves.links.map(differenceOf),
    suppliers: moves.suppliers.map(differenceOf),
    demanders: moves.demanders.map(differenceOf),
  };
}

function differenceOf({ id, before, after, change, gains }: Move): Difference {
  return { id, edgeFair: before, egalitarian: after, change, gainsUnder: gains ? "egalitarian" : "edge-fair" };
}
