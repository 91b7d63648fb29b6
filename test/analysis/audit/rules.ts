// Flawed rules, for the audit to catch. They are for markets of suppliers and demanders.
import { clearByRule } from "../../../lib/analysis/audit/audit.ts";
import { add, compare, whole, ZERO } from "../../../lib/market/fraction.ts";
import { FULL } from "../../../lib/proof/proof.ts";

const least = (...amounts) => amounts.reduce((a, b) => (a < b ? a : b));
const capacitiesOf = ({ capacity }) => Array.from(capacity, (amount) => (amount < 0 ? 10n ** 60n : BigInt(amount)));
const peaksOf = ({ supply, demand }) => Array.from(supply, (amount, node) => BigInt(amount) + BigInt(demand[node]));

/** The outcome in which the links carry these fractions of the network's whole units. */
function outcomeWith(network, flows) {
  const rising = [ZERO, ...flows].sort(compare).filter((flow, at, all) => at === 0 || compare(flow, all[at - 1]) > 0);
  const isAll = (flow, amount) => compare(flow, whole(BigInt(amount))) === 0;
  const linkLevel = Int32Array.from(flows, (flow, link) =>
    isAll(flow, network.capacity[link]) ? FULL : rising.findIndex((level) => compare(level, flow) === 0),
  );
  const [shipped, received] = [network.from, network.to].map(
    (ends) => (node) => flows.filter((_, link) => ends[link] === node).reduce(add, ZERO),
  );
  const shipsAll = (node) => isAll(shipped(node), network.supply[node]);
  const receivesAll = (node) => isAll(received(node), network.demand[node]);
  const levels = rising.map(({ numerator, denominator }) => ({ numerator, denominator: denominator * network.scale }));
  const reversed = new Uint8Array(flows.length);
  return { network, proof: { levels }, flows: { linkLevel, reversed, shipped, received, shipsAll, receivesAll } };
}

/** For one supplier: each link gets the same part of what it and its demander can take. */
export function proportional({ network }) {
  const peaks = peaksOf(network);
  const claims = capacitiesOf(network).map((capacity, link) => least(capacity, peaks[network.to[link]]));
  const claimed = claims.reduce((a, b) => a + b, 0n);
  const shared = least(claimed, peaks[network.from[0]] ?? 0n);
  return outcomeWith(
    network,
    claims.map((claim) => ({ numerator: claim * shared, denominator: claimed || 1n })),
  );
}

/** Each link in turn takes all that it can, in the order of the rows or in a given one. */
export function inTurn({ network }, _, order = [...network.from.keys()]) {
  const [left, capacities, flows] = [peaksOf(network), capacitiesOf(network), []];
  for (const link of order) {
    const flow = least(capacities[link], left[network.from[link]], left[network.to[link]]);
    left[network.from[link]] -= flow;
    left[network.to[link]] -= flow;
    flows[link] = whole(flow);
  }
  return outcomeWith(network, flows);
}

export const idle = ({ network }) =>
  outcomeWith(
    network,
    Array.from(network.from, () => ZERO),
  );

/** The paper's Figure 3: the demander d0 chooses the rule, by whether it reports at least 5. */
export function chosenByDemander(variant, checkTime) {
  const { market, network } = variant;
  const demand = network.demand[[...market.nodes.id].indexOf("d0")];
  return clearByRule(demand >= 5n * network.scale ? "egalitarian" : "edge-fair")(variant, checkTime);
}
