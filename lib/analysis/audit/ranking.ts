import { compare, exactText, type Fraction, subtract, whole } from "../../market/fraction.ts";
import { groupOf } from "../../support/group-by.ts";
import { counted } from "../../support/text.ts";
import { amountOf } from "../outcome.ts";
import { figureOf, nameOf } from "./arcs.ts";
import type { Conclusion, Inquiry } from "./inquiry.ts";

/** Of two nodes with the same links, capacities included, the one that asks for more gets no less and lacks no less. */
export function ranking(inquiry: Inquiry): Conclusion {
  const { market, network, outcome } = inquiry;
  const { peak } = network;
  const lack = (node: number): Fraction => subtract(whole(peak[node]), outcome.nodeTotal[node]);
  const described = (node: number): string => {
    const arc = network.from.length + node;
    return `${nameOf(market, arc)} gets ${figureOf(outcome, arc)} of ${exactText(amountOf(network, peak[node]))}`;
  };
  let count = 0;
  for (const twins of nodesWithTheSameLinks(inquiry)) {
    count += twins.length;
    twins.sort((a, b) => Number(peak[a] - peak[b]));
    for (let at = 1; at < twins.length; at++) {
      inquiry.tick();
      const [less, more] = [twins[at - 1], twins[at]];
      if (compare(outcome.nodeTotal[less], outcome.nodeTotal[more]) <= 0 && compare(lack(less), lack(more)) <= 0)
        continue;
      return {
        sentence: `With the same links, ${described(less)}, but ${described(more)}.`,
        counterexample: { links: [], suppliers: [], demanders: [] },
      };
    }
  }
  if (count === 0) return { sentence: "No two nodes have the same links, so there is nothing to rank." };
  return { sentence: `Among ${counted(count, "node")} with the same links as another, a larger claim gets no less.` };
}

function nodesWithTheSameLinks(inquiry: Inquiry): number[][] {
  const { from, to, capacity, peak, supplierCount } = inquiry.network;
  const groups = new Map<string, number[]>();
  for (let node = 0; node < peak.length; node++) {
    const otherEnd = node < supplierCount ? to : from;
    const links = Array.from(groupOf(inquiry.linksAt, node), (link) => {
      inquiry.tick();
      return `${otherEnd[link]}:${capacity[link]}`;
    });
    if (links.length === 0) continue;
    const key = links.sort().join();
    if (groups.get(key)?.push(node) === undefined) groups.set(key, [node]);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}
