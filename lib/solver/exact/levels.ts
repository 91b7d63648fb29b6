// The exact level of each split, from the balance of the side that it took off. Every other arc across that side's edge
// is full, empty or at an earlier level, so the arcs fixed by this split must share what is left.
//
// All sums run over one denominator, which is widened whenever a share does not divide. A node's balance is brought up
// to date only when it is next used, so no sum needs a gcd and a widening costs nothing in itself.
import { groupBy } from "../../support/group-by.ts";
import { AT_CAPACITY, STILL_FREE } from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import type { Splits } from "../sweep/sweep.ts";
import { Denominator } from "./denominator.ts";
import { type Level, levelOf } from "./sort-levels.ts";
import { refuseTooManyBits } from "./too-long.ts";

const SAFE_SUM = 2 ** 52;

/** By split. Undefined if a level, or the flow left for a node's last free arc, is out of bounds. */
export function exactLevels(graph: FlowGraph, splits: Splits): Level[] | undefined {
  const { tail, head, capacity } = graph;
  const { first, nodes, goesBelow, fixedAt } = splits;
  const denominator = new Denominator();
  const balance = wholeBalances(graph, fixedAt);
  const eraOf = new Int32Array(graph.nodeCount);
  const balanceOf = (node: number): bigint => denominator.update(balance[node], eraOf[node]);
  const setBalance = (node: number, numerator: bigint): void => {
    balance[node] = numerator;
    eraOf[node] = denominator.era;
  };
  const fixedBy = groupBy(goesBelow.length, fixedAt);
  const freeArcs = new Int32Array(graph.nodeCount);
  const lastUse = new Int32Array(graph.nodeCount);
  for (let split = 0; split < goesBelow.length; split++) {
    for (let at = first[split]; at < first[split + 1]; at++) lastUse[nodes[at]] = split;
  }
  for (let arc = 0; arc < fixedAt.length; arc++) {
    if (fixedAt[arc] !== STILL_FREE) continue;
    freeArcs[tail[arc]]++;
    freeArcs[head[arc]]++;
    lastUse[tail[arc]] = lastUse[head[arc]] = goesBelow.length;
  }

  const levels: Level[] = [];
  let lastShare = 0n;
  let bitsHeld = 0;
  for (let split = 0; split < goesBelow.length; split++) {
    let outflow = 0n;
    for (let at = first[split]; at < first[split + 1]; at++) {
      outflow += balanceOf(nodes[at]);
      if (lastUse[nodes[at]] === split) balance[nodes[at]] = 0n;
    }
    const start = fixedBy.start[split];
    const end = fixedBy.start[split + 1];
    const shared = goesBelow[split] ? -outflow : outflow;
    if (shared <= 0n || start === end) return undefined;
    const { era } = denominator;
    const share = denominator.share(shared, end - start);
    levels.push(
      share === lastShare && era === denominator.era ? levels[split - 1] : levelOf(denominator.reduce(share)),
    );
    lastShare = share;
    bitsHeld += denominator.bits;
    refuseTooManyBits(bitsHeld);
    for (let at = start; at < end; at++) {
      const from = tail[fixedBy.items[at]];
      const to = head[fixedBy.items[at]];
      if (lastUse[from] > split) setBalance(from, balanceOf(from) - share);
      if (lastUse[to] > split) setBalance(to, balanceOf(to) + share);
    }
  }

  for (let arc = 0; arc < fixedAt.length; arc++) {
    if (fixedAt[arc] !== STILL_FREE || (freeArcs[tail[arc]] > 1 && freeArcs[head[arc]] > 1)) continue;
    const flow = freeArcs[tail[arc]] === 1 ? balanceOf(tail[arc]) : -balanceOf(head[arc]);
    if (flow < 0n || flow > BigInt(capacity[arc]) * denominator.value) return undefined;
  }
  return levels;
}

/** What each node has yet to send out, less what it has yet to take in, once the full arcs are counted. */
function wholeBalances({ nodeCount, tail, head, capacity, flow }: FlowGraph, fixedAt: Int32Array): bigint[] {
  const balance = new Array<bigint>(nodeCount).fill(0n);
  if (!(flow instanceof Float64Array && capacity instanceof Float64Array)) {
    for (let arc = 0; arc < fixedAt.length; arc++) {
      const open = BigInt(flow[arc]) - (fixedAt[arc] === AT_CAPACITY ? BigInt(capacity[arc]) : 0n);
      if (open === 0n) continue;
      balance[tail[arc]] += open;
      balance[head[arc]] -= open;
    }
    return balance;
  }
  const sum = new Float64Array(nodeCount);
  const carry = (node: number): void => {
    if (sum[node] !== 0) balance[node] += BigInt(sum[node]);
    sum[node] = 0;
  };
  for (let arc = 0; arc < fixedAt.length; arc++) {
    const open = flow[arc] - (fixedAt[arc] === AT_CAPACITY ? capacity[arc] : 0);
    sum[tail[arc]] += open;
    sum[head[arc]] -= open;
    if (Math.abs(sum[tail[arc]]) > SAFE_SUM) carry(tail[arc]);
    if (Math.abs(sum[head[arc]]) > SAFE_SUM) carry(head[arc]);
  }
  for (let node = 0; node < nodeCount; node++) carry(node);
  return balance;
}
