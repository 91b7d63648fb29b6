// Flawed rules, for the audit to catch.
import { clear } from "../../../lib/analysis/outcome.ts";
import { FULL } from "../../../lib/legacy/proof/proof.ts";
import { add, compare, whole, ZERO } from "../../../lib/market/fraction.ts";

const least = (...amounts) => amounts.reduce((a, b) => (a < b ? a : b));
const limitOf = ({ capacity, peak, from }, link) => (capacity[link] < 0n ? peak[from[link]] : capacity[link]);

/** The outcome in which the links carry these fractions of the network's whole units. */
function outcomeWith(network, flows) {
  const rising = [ZERO, ...flows].sort(compare).filter((flow, at, all) => at === 0 || compare(flow, all[at - 1]) > 0);
  const linkLevel = Int32Array.from(flows, (flow, link) =>
    compare(flow, whole(network.capacity[link])) === 0 ? FULL : rising.findIndex((level) => compare(level, flow) === 0),
  );
  const nodeTotal = network.peak.map((_, node) =>
    flows.filter((_, link) => network.from[link] === node || network.to[link] === node).reduce(add, ZERO),
  );
  const levels = rising.map(({ numerator, denominator }) => ({ numerator, denominator: denominator * network.scale }));
  return { network, levels, linkLevel, nodeTotal };
}

/** For one supplier: each link gets the same part of what it and its demander can take. */
export function proportional({ network }) {
  const claims = network.capacity.map((_, link) =>
    least(network.capacity[link] < 0n ? 10n ** 60n : network.capacity[link], network.peak[network.to[link]]),
  );
  const claimed = claims.reduce((a, b) => a + b, 0n);
  const shared = least(claimed, network.peak[0]);
  return outcomeWith(
    network,
    claims.map((claim) => ({ numerator: claim * shared, denominator: claimed || 1n })),
  );
}

/** Each link in turn takes all that it can, in the order of the rows or in a given one. */
export function inTurn({ network }, _, order = [...network.from.keys()]) {
  const [left, flows] = [[...network.peak], []];
  for (const link of order) {
    const flow = least(limitOf(network, link), left[network.from[link]], left[network.to[link]]);
    left[network.from[link]] -= flow;
    left[network.to[link]] -= flow;
    flows[link] = whole(flow);
  }
  return outcomeWith(network, flows);
}

export const idle = ({ network }) =>
  outcomeWith(
    network,
    network.capacity.map(() => ZERO),
  );

/** The paper's Figure 3: the demander d0 chooses the rule, by whether it reports at least 5. */
export function chosenByDemander({ market, network }) {
  const demand = network.peak[network.supplierCount + market.demanders.findIndex(({ id }) => id === "d0")];
  return clear(market, network, demand >= 5n * network.scale ? "egalitarian" : "edge-fair");
}
