// Linear programs on a network, which owe nothing to the code under test. Link k carries f<k> from its `from` to its
// `to`, which is negative where a two-way link runs back. Node n ships s<n> and receives r<n>.
import { readFileSync } from "node:fs";
import { flowsOf } from "../support/cases.ts";
import { numberOf, solveProgram, sum } from "./oracles.ts";

export const networkCase = (name) =>
  JSON.parse(readFileSync(new URL(`../fixtures/network-cases/${name}.json`, import.meta.url), "utf8"));

export const signedFlows = (result) => flowsOf(result).map(numberOf);

/** What leaves each node by its links, less what enters. */
export const outflowsOf = ({ nodes, links }, flows) =>
  nodes.map(({ id }) => sum(links.map(({ from, to }, link) => flows[link] * ((from === id) - (to === id)))));

/** The total that these flows on the links move, or undefined if they pass a limit. */
export function totalMoved(network, flows) {
  const fits = network.links.every(
    ({ capacity, twoWay }, link) => Math.abs(flows[link]) <= numberOf(capacity) + 1e-7 && (twoWay || flows[link] >= 0),
  );
  const shipped = outflowsOf(network, flows).map((outflow, node) => {
    const [supply, demand] = [network.nodes[node].supply, network.nodes[node].demand].map(numberOf);
    return outflow > supply + 1e-7 || -outflow > demand + 1e-7 ? NaN : Math.min(supply, demand + outflow);
  });
  return fits && !Number.isNaN(sum(shipped)) ? sum(shipped) : undefined;
}

export const totalShipped = ({ nodes }) => nodes.map((_, node) => `s${node}`).join(" + ");

/** The largest value of an objective over the feasible flows. `extra` adds terms to some nodes' outflows, by id. */
export function maximiseOn({ nodes, links }, objective, constraints = [], extra = {}) {
  const balances = nodes.map(({ id }, node) => {
    const terms = links.map(({ from, to }, link) => (from === id ? `+ f${link}` : to === id ? `- f${link}` : ""));
    return `r${node} - s${node} ${terms.join(" ")} ${extra[id] ?? ""} = 0`;
  });
  const bounds = [
    ...links.map(({ capacity, twoWay }, link) => {
      const limit = Math.min(numberOf(capacity), 1e4);
      return `${twoWay ? -limit : 0} <= f${link} <= ${limit}`;
    }),
    ...nodes.flatMap(({ supply, demand }, node) => [
      `s${node} <= ${numberOf(supply)}`,
      `r${node} <= ${numberOf(demand)}`,
    ]),
  ];
  return solveProgram(objective, [...balances, ...constraints], bounds);
}
