// An operator that cares for the sum of its allocations cannot gain by lying if it has one link; or one-way links that
// all leave one node, or all enter one; or only supplies; or only demands. This finds the operators that have more.
// With periods, each stands alone unless a link has a delay. Then goods can pass one link in two periods, so no link is covered.
import { type Market, nodeKind } from "../market/market.ts";
import { quote } from "../support/text.ts";

export interface UncoveredOperator {
  readonly operator: string;
  /** A sentence, which quotes ids from the market. */
  readonly why: string;
}

/** The first row of each kind that shows what an operator reports, or -1. */
interface Holdings {
  link: number;
  secondLink: number;
  twoWayLink: number;
  /** Links that do not start, or do not end, where the first one does. */
  otherStart: number;
  otherEnd: number;
  supply: number;
  demand: number;
}

const NOTHING = { link: -1, secondLink: -1, twoWayLink: -1, otherStart: -1, otherEnd: -1, supply: -1, demand: -1 };

/** The operators that might gain in all by misreporting, in the order of their first rows. */
export function findUncoveredOperators(market: Market): UncoveredOperator[] {
  const holdings = new Map<string, Holdings>();
  function holdingsAt(operator: string): Holdings {
    if (!holdings.has(operator)) holdings.set(operator, { ...NOTHING });
    return holdings.get(operator) as Holdings;
  }

  const { links, nodes } = market;
  const { agents = "links" } = market.settings;
  for (let link = 0; link < links.from.length && agents !== "nodes"; link++) {
    if (!links.operator.has(link)) continue;
    const held = holdingsAt(links.operator.at(link));
    if (held.link < 0) held.link = link;
    else if (held.secondLink < 0) held.secondLink = link;
    if (held.twoWayLink < 0 && links.twoWay.has(link)) held.twoWayLink = link;
    if (held.otherStart < 0 && links.from[link] !== links.from[held.link]) held.otherStart = link;
    if (held.otherEnd < 0 && links.to[link] !== links.to[held.link]) held.otherEnd = link;
  }
  for (let node = 0; node < nodes.id.length && agents !== "links"; node++) {
    if (!nodes.operator.has(node)) continue;
    const held = holdingsAt(nodes.operator.at(node));
    // A network's node that has neither amount yet may come to report either.
    const kind = nodeKind(market, node);
    const supplies = kind !== "demander" && (nodes.supply.has(node) || !nodes.demand.has(node));
    const demands = kind !== "supplier" && (nodes.demand.has(node) || !nodes.supply.has(node));
    if (held.supply < 0 && supplies) held.supply = node;
    if (held.demand < 0 && demands) held.demand = node;
  }
  return [...holdings].flatMap(([operator, held]) => {
    const why = explainHoldings(market, held);
    return why === undefined ? [] : { operator, why };
  });
}

function explainHoldings({ links, nodes }: Market, held: Holdings): string | undefined {
  const link = (index: number): string => quote(links.id.at(index));
  const node = (index: number): string => quote(nodes.id.at(index));
  const ownNode = Math.max(held.supply, held.demand);
  if (held.link >= 0 && ownNode >= 0)
    return `It reports for a link, ${link(held.link)}, and for a node, ${node(ownNode)}.`;
  if (held.supply >= 0 && held.demand >= 0) {
    return `It can report a supply, at ${node(held.supply)}, and a demand, at ${node(held.demand)}.`;
  }
  if (held.link >= 0 && !links.delay.isBlank) {
    return `It has a link, ${link(held.link)}, and the delay of ${link(links.delay.firstGiven)} joins the periods.`;
  }
  if (held.secondLink < 0) return undefined;
  if (held.twoWayLink >= 0) return `It has several links, and ${link(held.twoWayLink)} is two-way.`;
  if (held.otherStart < 0 || held.otherEnd < 0) return undefined;
  const examples = [...new Set([held.link, held.otherStart, held.otherEnd])].map(link);
  return `Its links neither all leave one node nor all enter one, as ${examples.join(" and ")} show.`;
}
