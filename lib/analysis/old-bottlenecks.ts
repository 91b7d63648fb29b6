// Finds what holds back each link that has room left. It reads only the flows, so every valid proof gives one answer.
//
// Take such a link, at level λ. The links with room that carry more than λ join the nodes into pools, inside which
// flow can shift either way at no cost to a link at λ or below. The link's two ends lie in different pools, and under
// the edge-fair rule one of these has every node at its peak: otherwise the link could be raised, or the total. So that
// pool's supply or demand runs out, and the links at λ that cross its edge the same way divide the last of it. Under
// the egalitarian rule each node's total stands in for its peak.
//
// Going down through the levels, pools only merge, so one union-find pass serves all links.

import { type Network, networkOf } from "../legacy/market/network.ts";
import type { Result } from "../legacy/market/result.ts";
import { nodeTotals } from "../legacy/proof/node-totals.ts";
import { marketOf } from "../legacy/proof/parse-result.ts";
import { FULL } from "../legacy/proof/proof.ts";
import { compare, fractionOf, powerOfTen, whole } from "../market/fraction.ts";
import { groupBy } from "../support/group-by.ts";

const IDS_NAMED = 3;

interface Members {
  readonly count: number;
  /** The first few in the order of their ids. */
  readonly ids: string[];
}

/** A pool of nodes whose supply or demand runs out. It holds no amount, and names no link or operator. */
export interface Bottleneck {
  readonly side: "supply" | "demand";
  /** Whether what runs out is all that the nodes have or want, or their egalitarian share. */
  readonly limit: "peak" | "share";
  readonly suppliers: Members;
  readonly demanders: Members;
  /** How many links share the last of it equally. */
  readonly links: number;
}

export interface Bottlenecks {
  readonly list: readonly Bottleneck[];
  /** For each link an index into the list, or -1 unless its reason is "shared". */
  readonly ofLink: Int32Array;
  /** For each node, suppliers first, 1 where it ships its whole supply or receives its whole demand. */
  readonly atPeak: Uint8Array;
}

interface Pool {
  readonly suppliers: Members;
  readonly demanders: Members;
  readonly atPeak: boolean;
}

const NOBODY: Members = { count: 0, ids: [] };

/** The bottlenecks of a result that the checker has accepted. Pass its network where that is at hand, to save time. */
export function bottlenecksOf(result: Result, network: Network = networkOf(marketOf(result))): Bottlenecks {
  const { from, to, supplierCount, peak } = network;
  const linkLevel = new Int32Array(from.length).map((_, link) => result.links[link].level ?? FULL);
  const atPeak = nodesAtPeak(result, network, linkLevel);
  const largestFull = largestFullLinks(network, linkLevel);
  const parent = new Int32Array(peak.length).map((_, node) => node);
  const merged = new Array<Pool | undefined>(peak.length);

  function rootOf(start: number): number {
    let node = start;
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  }

  function poolAt(root: number): Pool {
    const isSupplier = root < supplierCount;
    merged[root] ??= {
      suppliers: isSupplier ? { count: 1, ids: [result.suppliers[root].id] } : NOBODY,
      demanders: isSupplier ? NOBODY : { count: 1, ids: [result.demanders[root - supplierCount].id] },
      atPeak: atPeak[root] === 1,
    };
    return merged[root];
  }

  function join(a: number, b: number): void {
    if (a === b) return;
    const [kept, lost] = sizeOf(poolAt(a)) >= sizeOf(poolAt(b)) ? [a, b] : [b, a];
    merged[kept] = unionOf(poolAt(a), poolAt(b));
    merged[lost] = undefined;
    parent[lost] = kept;
  }

  // A pool's way out has the slot 2 * root, and its way in the next.
  const sharers = new Int32Array(2 * peak.length);
  const listed = new Int32Array(2 * peak.length).fill(-1);

  /** In a tie both ends run out. The better name is one node at which no link carries more, then the smaller pool. */
  function betterSlot(out: number, into: number, level: bigint): number {
    const [source, target] = [poolAt(out >> 1), poolAt(into >> 1)];
    if (result.rule === "edge-fair" && source.atPeak !== target.atPeak) return source.atPeak ? out : into;
    const isPlain = (pool: Pool, slot: number): number => Number(sizeOf(pool) === 1 && largestFull[slot >> 1] <= level);
    const lead =
      isPlain(source, out) - isPlain(target, into) ||
      Number(source.atPeak) - Number(target.atPeak) ||
      sizeOf(target) - sizeOf(source) ||
      sharers[out] - sharers[into];
    return lead >= 0 ? out : into;
  }

  const list: Bottleneck[] = [];
  const ofLink = new Int32Array(from.length).fill(-1);
  const { start, items: links } = groupBy(result.levels.length, linkLevel);
  const [outs, ins] = [new Int32Array(links.length), new Int32Array(links.length)];
  // An allocation is far shorter than its level, and compares alike with any capacity unless some are fractions.
  const isDecimal = powerOfTen(network.places) % network.scale === 0n;
  for (let index = result.levels.length - 1; index > 0; index--) {
    const [first, end] = [start[index], start[index + 1]];
    if (first === end) continue;
    const amount = fractionOf(isDecimal ? result.links[links[first]].allocation : result.levels[index]);
    const level = (amount.numerator * network.scale) / amount.denominator;
    for (let at = first; at < end; at++) {
      outs[at] = 2 * rootOf(from[links[at]]);
      ins[at] = 2 * rootOf(to[links[at]]) + 1;
      sharers[outs[at]]++;
      sharers[ins[at]]++;
    }
    for (let at = first; at < end; at++) {
      const slot = betterSlot(outs[at], ins[at], level);
      if (listed[slot] < 0) {
        const pool = poolAt(slot >> 1);
        listed[slot] = list.length;
        list.push({
          side: slot === outs[at] ? "supply" : "demand",
          limit: pool.atPeak ? "peak" : "share",
          suppliers: pool.suppliers,
          demanders: pool.demanders,
          links: sharers[slot],
        });
      }
      ofLink[links[at]] = listed[slot];
    }
    for (let at = first; at < end; at++) {
      sharers[outs[at]] = sharers[ins[at]] = 0;
      listed[outs[at]] = listed[ins[at]] = -1;
      join(rootOf(outs[at] >> 1), rootOf(ins[at] >> 1));
    }
  }
  return { list, ofLink, atPeak };
}

function sizeOf({ suppliers, demanders }: Pool): number {
  return suppliers.count + demanders.count;
}

function unionOf(a: Pool, b: Pool): Pool {
  const both = (x: Members, y: Members): Members => {
    if (x.count === 0 || y.count === 0) return x.count === 0 ? y : x;
    return { count: x.count + y.count, ids: firstIds(x.ids, y.ids) };
  };
  return {
    suppliers: both(a.suppliers, b.suppliers),
    demanders: both(a.demanders, b.demanders),
    atPeak: a.atPeak && b.atPeak,
  };
}

/** The first few of two sorted lists. A large pool's are seldom displaced, and then need no sorting. */
function firstIds(kept: string[], added: string[]): string[] {
  return kept.length === IDS_NAMED && kept[IDS_NAMED - 1] < added[0]
    ? kept
    : kept.concat(added).sort().slice(0, IDS_NAMED);
}

function largestFullLinks({ from, to, capacity, peak }: Network, linkLevel: Int32Array): bigint[] {
  const largest = peak.map(() => 0n);
  for (let link = 0; link < from.length; link++) {
    if (linkLevel[link] !== FULL) continue;
    if (capacity[link] > largest[from[link]]) largest[from[link]] = capacity[link];
    if (capacity[link] > largest[to[link]]) largest[to[link]] = capacity[link];
  }
  return largest;
}

function nodesAtPeak({ suppliers, demanders, levels }: Result, network: Network, linkLevel: Int32Array): Uint8Array {
  const peaks = [...suppliers.map(({ supply }) => supply ?? "0"), ...demanders.map(({ demand }) => demand ?? "0")];
  if (!peaks.some((amount) => amount.includes("/"))) {
    // A total is rounded down, to no fewer places than any input has, so it reads as a decimal peak only if it is that.
    const totals = [...suppliers.map(({ shipped }) => shipped), ...demanders.map(({ received }) => received)];
    return Uint8Array.from(totals, (total, node) => Number(total === peaks[node]));
  }
  const scaled = levels.map(fractionOf).map((level) => ({ ...level, numerator: level.numerator * network.scale }));
  const totals = nodeTotals(network, scaled, linkLevel);
  return Uint8Array.from(totals, (total, node) => Number(compare(total, whole(network.peak[node])) === 0));
}
