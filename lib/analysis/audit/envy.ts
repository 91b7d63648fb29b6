// An agent with room envies one that gets more, if some could pass from that one to it while every other agent of
// their kind keeps what it has. Equal treatment asks the same only of agents with equal peaks.
import { compare } from "../../market/fraction.ts";
import { nothingReached, START, search, stepsTo, UNREACHED } from "../old-residual.ts";
import { compareFlows, isAtPeak } from "../outcome.ts";
import { carriedBy, figureOf, hasRoom, nameOf } from "./arcs.ts";
import { halfTheGap, shiftAlong } from "./counterexample.ts";
import type { Conclusion, Inquiry } from "./inquiry.ts";

/** Two arcs, and the cycle of steps that takes from the envied one and gives to the other. */
interface Envy {
  readonly envious: number;
  readonly envied: number;
  readonly steps: number[];
}

export function linkNoEnvy(inquiry: Inquiry): Conclusion {
  const envy = amongLinks(inquiry, [[...inquiry.network.from.keys()]]);
  return envy ? shown(inquiry, envy, "envies") : { sentence: "No link could take from one that carries more." };
}

export function linkEqualTreatment(inquiry: Inquiry): Conclusion {
  const { from, capacity } = inquiry.network;
  const envy = amongLinks(inquiry, equalsAmong(inquiry, [...from.keys()], capacity));
  if (envy) return shown(inquiry, envy, "has the same capacity as");
  return { sentence: "No two links of equal capacity could be brought closer." };
}

export function nodeNoEnvy(inquiry: Inquiry): Conclusion {
  const envy = amongNodes(inquiry, sidesOf(inquiry));
  return envy ? shown(inquiry, envy, "envies") : { sentence: "No node could take from one that gets more." };
}

export function nodeEqualTreatment(inquiry: Inquiry): Conclusion {
  const sides = sidesOf(inquiry);
  // One pass over each side spares a search for every peak where there is no envy at all.
  const envy =
    amongNodes(inquiry, sides) &&
    amongNodes(
      inquiry,
      sides.flatMap((side) => equalsAmong(inquiry, side, inquiry.network.peak)),
    );
  if (envy) return shown(inquiry, envy, "asks for the same as");
  return { sentence: "No two nodes that ask for the same could be brought closer." };
}

function sidesOf({ network: { peak, supplierCount } }: Inquiry): number[][] {
  const nodes = [...peak.keys()];
  return [nodes.slice(0, supplierCount), nodes.slice(supplierCount)];
}

function equalsAmong(inquiry: Inquiry, members: number[], peaks: readonly bigint[]): number[][] {
  const groups = new Map<string, number[]>();
  for (const member of members) {
    inquiry.tick();
    // As text, because a Map hashes only the lowest word of a bigint.
    const key = `${peaks[member]}`;
    if (groups.get(key)?.push(member) === undefined) groups.set(key, [member]);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}

/** A link can take only from one that shares each of its ends that has no room. */
function amongLinks(inquiry: Inquiry, groups: number[][]): Envy | undefined {
  const { outcome, network } = inquiry;
  const { from, to, peak } = network;
  const anywhere = peak.length;
  const keyOf = (supplier: number, demander: number): number => supplier * (anywhere + 1) + demander;
  const binding = Int32Array.from(peak, (_, node) => (isAtPeak(outcome, node) ? node : anywhere));
  for (const links of groups) {
    const poorest = new Map<number, number>();
    for (const link of links) {
      inquiry.tick();
      if (!hasRoom(outcome, link)) continue;
      const key = keyOf(binding[from[link]], binding[to[link]]);
      if (compareFlows(outcome, link, poorest.get(key) ?? link) <= 0) poorest.set(key, link);
    }
    for (const envied of links) {
      inquiry.tick();
      for (const supplier of [from[envied], anywhere]) {
        for (const demander of [to[envied], anywhere]) {
          const envious = poorest.get(keyOf(supplier, demander));
          if (envious === undefined || compareFlows(outcome, envious, envied) >= 0) continue;
          const ends = [from, to].filter((end) => end[envious] !== end[envied]);
          const nodeSteps = ends.flatMap((end) => [
            2 * (from.length + end[envious]),
            2 * (from.length + end[envied]) + 1,
          ]);
          return { envious, envied, steps: [2 * envious, 2 * envied + 1, ...nodeSteps] };
        }
      }
    }
  }
  return undefined;
}

/** Searches from the best off first, so each node is met once, from the best off that it could take from. */
function amongNodes(inquiry: Inquiry, groups: number[][]): Envy | undefined {
  const { outcome, residual, network } = inquiry;
  const { linkCount, forwards, backwards } = residual;
  const cameBy = nothingReached(residual);
  cameBy[residual.source] = cameBy[residual.sink] = START;
  const groupOfNode = new Int32Array(residual.nodeCount).fill(-1);
  for (const [group, nodes] of groups.entries()) {
    if (nodes.every((node) => isAtPeak(outcome, node))) continue;
    const [direction, opposite] = nodes[0] < network.supplierCount ? [backwards, forwards] : [forwards, backwards];
    for (const node of nodes) groupOfNode[node] = group;
    const byTotal = (a: number, b: number): number => {
      inquiry.tick();
      return compare(outcome.nodeTotal[b], outcome.nodeTotal[a]);
    };
    const searched: number[][] = [];
    for (const best of nodes.toSorted(byTotal)) {
      if (cameBy[best] !== UNREACHED) continue;
      const found = search(direction, best, cameBy);
      searched.push(found);
      const node = found.find(
        (node) => groupOfNode[node] === group && !isAtPeak(outcome, node) && byTotal(best, node) < 0,
      );
      if (node === undefined) continue;
      const [envious, envied] = [linkCount + node, linkCount + best];
      return { envious, envied, steps: stepsTo(opposite, node, cameBy).concat(2 * envious, 2 * envied + 1) };
    }
    for (const found of searched) for (const node of found) cameBy[node] = UNREACHED;
    inquiry.checkTime();
  }
  return undefined;
}

function shown(inquiry: Inquiry, { envious, envied, steps }: Envy, relation: string): Conclusion {
  const { market, outcome } = inquiry;
  const { amount, moves } = shiftAlong(
    inquiry,
    steps,
    halfTheGap(carriedBy(outcome, envious), carriedBy(outcome, envied)),
  );
  const figures = `it gets ${figureOf(outcome, envious)} against ${figureOf(outcome, envied)}`;
  return {
    sentence: `The ${nameOf(market, envious)} ${relation} ${nameOf(market, envied)}: ${figures}, though ${amount} could pass between them.`,
    counterexample: moves,
  };
}
