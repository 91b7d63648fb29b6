// The Gallai-Edmonds decomposition, read off the residual graph of one maximum flow. Any other maximum flow differs from
// it by cycles of that graph, so an arc at a bound stays there exactly when its ends are in different components.

import { FULL } from "../legacy/proof/proof.ts";
import { exactText } from "../market/fraction.ts";
import { nothingReached, type Residual, residualOf, search, strongComponents, UNREACHED } from "./old-residual.ts";
import { amountOf, type Outcome } from "./outcome.ts";
import { type MarketOrResult, outcomeFor, type Subject, subjectOf } from "./subject.ts";

export interface NodePart {
  readonly id: string;
  /** Whether this is a part of the market with more supply than it can use, with less, or with just enough. */
  readonly part: "surplus" | "shortage" | "balanced";
  /** A rationed node falls short in some maximum flow. A served one has its whole supply or demand in all of them. */
  readonly status: "rationed" | "served";
}

/** What a link is in every maximum flow, or null if it is neither. A link without capacity is empty. */
export type Always = "full" | "empty" | null;

export interface Decomposition {
  /** The maximum flow, exact. */
  readonly total: string;
  readonly suppliers: readonly NodePart[];
  readonly demanders: readonly NodePart[];
  readonly links: readonly {
    readonly id: string;
    readonly from: string;
    readonly to: string;
    readonly always: Always;
  }[];
}

/** What all the maximum flows of a market have in common, whatever the rule. Lists keep the market's order. */
export function decompose(document: MarketOrResult): Decomposition {
  return decomposeSubject(subjectOf(document));
}

export function decomposeSubject(subject: Subject): Decomposition {
  const { market, network } = subject;
  const outcome = outcomeFor(subject, subject.result?.rule ?? "edge-fair");
  const residual = residualOf(outcome);
  const [fromSource, toSink] = [nothingReached(residual), nothingReached(residual)];
  search(residual.forwards, residual.source, fromSource);
  search(residual.backwards, residual.sink, toSink);
  const describe = (id: string, node: number, rationedIn: NodePart["part"]): NodePart => {
    const part = fromSource[node] !== UNREACHED ? "surplus" : toSink[node] !== UNREACHED ? "shortage" : "balanced";
    return { id, part, status: part === rationedIn ? "rationed" : "served" };
  };
  const always = alwaysOf(outcome, residual);
  return {
    total: exactText(amountOf(network, outcome.total)),
    suppliers: market.suppliers.map(({ id }, node) => describe(id, node, "surplus")),
    demanders: market.demanders.map(({ id }, index) => describe(id, network.supplierCount + index, "shortage")),
    links: market.links.map(({ id, from, to }, link) => ({ id, from, to, always: always(link) })),
  };
}

export function alwaysOf({ network, linkLevel }: Outcome, residual: Residual): (link: number) => Always {
  const component = strongComponents(residual);
  return (link) => {
    if (network.capacity[link] === 0n) return "empty";
    if (component[network.from[link]] === component[network.to[link]]) return null;
    return linkLevel[link] === FULL ? "full" : "empty";
  };
}
