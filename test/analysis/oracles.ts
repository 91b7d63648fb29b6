// Answers that owe nothing to the code under test: every whole flow of a tiny market, and linear programs on HiGHS.
import loadHighs from "highs";
import { smallMarket } from "../support/random.ts";

const highs = await loadHighs();

export const seeds = (count) => [...Array(count).keys()];
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const near = (a, b) => Math.abs(a - b) < 1e-6;

export function numberOf(amount) {
  if (amount === "unlimited") return Infinity;
  const [above, below = 1] = String(amount ?? 0).split("/");
  return Number(above) / Number(below);
}

/** Small enough to list its whole flows. */
export const tinyMarket = (seed) =>
  smallMarket(seed, { nodes: 3, links: 6, amount: ({ between }) => `${between(0, 4)}` });

/** A market from lists of supplies, demands and [supplier, demander, capacity, operator], all numbered from 1. */
export const marketOf = (supplies, demands, links) => ({
  suppliers: supplies.map((supply, i) => ({ id: `s${i + 1}`, supply })),
  demanders: demands.map((demand, j) => ({ id: `d${j + 1}`, demand })),
  links: links.map(([i, j, capacity = "unlimited", operator], k) => ({
    id: `e${k + 1}`,
    from: `s${i}`,
    to: `d${j}`,
    capacity,
    operator,
  })),
});

/** Suppliers and then demanders, each with its peak and the places of its links. */
export function nodesOf({ suppliers, demanders, links }) {
  const at = (end, id) => [...links.keys()].filter((link) => links[link][end] === id);
  return [
    ...suppliers.map(({ id, supply }) => ({ id, side: "suppliers", peak: numberOf(supply), links: at("from", id) })),
    ...demanders.map(({ id, demand }) => ({ id, side: "demanders", peak: numberOf(demand), links: at("to", id) })),
  ];
}

export const totalAt = (node, flows) => sum(node.links.map((link) => flows[link]));
export const flowsIn = ({ links, levels }) =>
  links.map(({ level, capacity }) => numberOf(level === null ? capacity : levels[level]));

export function isFeasible(market, flows, nodes = nodesOf(market)) {
  const fits = (amount, peak) => amount > -1e-7 && amount < peak + 1e-7;
  return (
    market.links.every(({ capacity }, link) => fits(flows[link], numberOf(capacity))) &&
    nodes.every((node) => fits(totalAt(node, flows), node.peak))
  );
}

/** The feasible flows in whole lots that move the most. With whole amounts, they include every corner. */
export function bestWholeFlows(market, lot = 1) {
  const nodes = nodesOf(market);
  let all = [market.links.map(() => 0)];
  for (const link of market.links.keys()) {
    for (const flows of all) {
      const more = flows.with(link, flows[link] + lot);
      if (isFeasible(market, more, nodes)) all.push(more);
    }
  }
  const most = all.reduce((best, flows) => Math.max(best, sum(flows)), 0);
  all = all.filter((flows) => near(sum(flows), most));
  return all;
}

/** The sum of some links' flows, as a linear program writes it. The variable `none` is 0. */
export const flowSum = (links) => ["none", ...links.map((link) => `z${link}`)].join(" + ");

/** The largest value of an objective over the feasible flows z0, z1, ... that also meet some constraints. */
export function maximise(market, objective, constraints = []) {
  const rows = [...nodesOf(market).map(({ links, peak }) => `${flowSum(links)} <= ${peak}`), ...constraints];
  const bounds = market.links.map(({ capacity }, link) => `0 <= z${link} <= ${Math.min(numberOf(capacity), 1e9)}`);
  return solveProgram(objective, rows, ["none = 0", ...bounds]);
}

export function solveProgram(objective, rows, bounds) {
  const lines = ["Maximize", objective, "Subject To", ...rows, "Bounds", ...bounds, "End"];
  const { Status, ObjectiveValue } = highs.solve(lines.join("\n"));
  if (Status !== "Optimal") throw new Error(`HiGHS ended with ${Status}`);
  return ObjectiveValue;
}

/** The running sums of amounts in rising order. */
export function lorenzCurve(amounts) {
  const sorted = amounts.toSorted((a, b) => a - b);
  return sorted.map((_, k) => sum(sorted.slice(0, k + 1)));
}

export const FIGURES = { links: "allocation", suppliers: "shipped", demanders: "received" };

/** The rows of a group whose figure differs between two results. */
export const differences = (first, second, group) =>
  first[group]
    .map((row, at) => [row.id, row[FIGURES[group]], second[group][at][FIGURES[group]]])
    .filter(([, before, after]) => before !== after);
