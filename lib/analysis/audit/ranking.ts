import { arcNode } from "../../market/arcs.ts";
import { compare, exactText, type Fraction, subtract } from "../../market/fraction.ts";
import { groupOf } from "../../support/group-by.ts";
import { counted } from "../../support/text.ts";
import { arcFlow, peakAmount } from "../outcome.ts";
import type { Conclusion, Inquiry } from "./inquiry.ts";

/** Of two nodes that differ in nothing else, the one that asks for more gets no less and lacks no less. */
export function checkRanking(inquiry: Inquiry): Conclusion {
  const { network, outcome } = inquiry;
  const asked = (arc: number): Fraction => peakAmount(network, arc);
  const lack = (arc: number): Fraction => subtract(asked(arc), arcFlow(outcome, arc));
  const describe = (arc: number): string =>
    `${inquiry.name(arc)} gets ${inquiry.figure(arc)} of ${exactText(asked(arc))}`;
  let count = 0;
  for (const twins of [...findTwins(inquiry, "supply"), ...findTwins(inquiry, "demand")]) {
    count += twins.length;
    twins.sort((a, b) => compare(asked(a), asked(b)));
    for (let at = 1; at < twins.length; at++) {
      inquiry.tick();
      const [less, more] = [twins[at - 1], twins[at]];
      const getsNoLess = compare(arcFlow(outcome, less), arcFlow(outcome, more)) <= 0;
      if (getsNoLess && compare(lack(less), lack(more)) <= 0) continue;
      return {
        sentence: `With the same links, ${describe(less)}, but ${describe(more)}.`,
        counterexample: { links: [], suppliers: [], demanders: [] },
      };
    }
  }
  if (count === 0) return { sentence: "No two nodes have the same links, so there is nothing to rank." };
  return { sentence: `Among ${counted(count, "node")} with the same links as another, a larger claim gets no less.` };
}

/** Groups of arcs whose nodes have the same links, the same weight and priority, and the same amount of the other kind. */
function findTwins(inquiry: Inquiry, field: "supply" | "demand"): number[][] {
  const { network, linksAt } = inquiry;
  const { from, to, twoWay, capacity, cost, weight, nodeWeight } = network;
  const otherAmounts = field === "supply" ? network.demand : network.supply;
  const linked = inquiry.listRowArcs(field).filter((arc) => groupOf(linksAt, arcNode(network, arc)).length > 0);
  return inquiry.groupAlike(linked, (arc) => {
    const node = arcNode(network, arc);
    const links = Array.from(groupOf(linksAt, node), (link) => {
      inquiry.tick();
      const direction = twoWay[link] ? "with" : from[link] === node ? "to" : "from";
      return `${direction} ${from[link] + to[link] - node} ${capacity[link]} ${cost[link]} ${weight[link]}`;
    });
    return [nodeWeight[node], network.priority?.[node], otherAmounts[node], ...links.sort()].join();
  });
}
