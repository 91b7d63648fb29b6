// Compiles and runs lemon.cc, where g++ and LEMON's headers are installed.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readMarket } from "../../lib/files/read-market.ts";
import { parseFraction } from "../../lib/market/fraction.ts";
import { toNetwork } from "../../lib/market/network.ts";
import { readResultJson } from "../../lib/proof/read-result.ts";
import { checkResult } from "../../lib/proof/verify.ts";
import { buildGraph, spreadOverLinks } from "../../lib/solver/network-graph.ts";

/** The program's path, or undefined. */
export function compileLemon(folder) {
  const program = join(folder, "lemon");
  if (spawnSync("g++", ["-O2", "-w", "-o", program, "test/bench/lemon.cc"]).status === 0) return program;
  console.error("LEMON is left out: it needs g++ and liblemon-dev");
  return undefined;
}

/** Its time, once its total and cost agree with our result. Undefined for amounts that it cannot hold. */
export async function timeLemon(program, marketFile, resultFile) {
  const network = toNetwork(await readMarket(readFileSync(marketFile)));
  const graph = buildGraph(network);
  const columns = [graph.tail, graph.head, graph.capacity, spreadOverLinks(graph, network.cost)];
  if (columns.some(Array.isArray)) return undefined;
  const numbers = new BigInt64Array(1 + columns.length * graph.tail.length);
  numbers[0] = BigInt(graph.nodeCount);
  for (let at = 1, arc = 0; arc < graph.tail.length; arc++) {
    for (const column of columns) numbers[at++] = BigInt(column[arc]);
  }
  writeFileSync(`${program}.arcs`, numbers);
  const [milliseconds, total, cost] = execFileSync(program, [`${program}.arcs`], { encoding: "utf8" }).split(" ");

  const ours = checkResult(readResultJson(readFileSync(resultFile)));
  const agrees = (text, units, scale) =>
    parseFraction(text).numerator * scale === BigInt(units) * parseFraction(text).denominator;
  const isCostSame = network.format === 1 || agrees(ours.cost, cost, network.scale * network.costScale);
  if (!agrees(ours.total, total, network.scale) || !isCostSame) {
    throw new Error(`${marketFile}: LEMON moves ${total} units for ${cost}, but we ${ours.total} for ${ours.cost}`);
  }
  return { milliseconds: Number(milliseconds) };
}
