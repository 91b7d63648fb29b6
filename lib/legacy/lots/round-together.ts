// Rounds the fractions on a bipartite graph's links to 0 or 1, so that each node's sum and the whole sum are also only
// rounded up or down, and each link goes up with the chance of its own fraction.
//
// The fractions are binary, and one pass clears one bit, from the lowest. The links with that bit set are paired at
// their suppliers, and the odd ones out with each other; likewise at their demanders. Each link then has at most two
// mates, so they form even cycles and at most one path. A coin decides which alternate links of each gain the bit and
// which lose it. A sum changes only if it had that bit set, so it never passes a whole number. The cost is linear.
import type { Random } from "../../support/random.ts";

/** Links by their ends, with nodes numbered below `nodeCount`. */
export interface Ends {
  readonly nodeCount: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

export const CHANCE_BITS = 30;

const NONE = -1;

/**
 * Returns 1 for each link that goes up. `chances` are the fractions times 2^bits, rounded down. The promise about sums
 * holds for the fractions before that rounding: a draw that might break it is thrown away, which has a chance of at
 * most 3 * links / 2^bits.
 */
export function roundTogether(ends: Ends, chances: Int32Array, random: Random, bits = CHANCE_BITS): Uint8Array {
  for (;;) {
    const values = chances.slice();
    for (let bit = 0; bit < bits; bit++) clearBit(ends, values, 1 << bit, random);
    const isUp = new Uint8Array(values.length).map((_, link) => values[link] >> bits);
    if (!mayFallShort(ends, chances, isUp, 2 ** bits)) return isUp;
  }
}

function clearBit({ nodeCount, from, to }: Ends, values: Int32Array, bit: number, random: Random): void {
  const odd = new Int32Array(values.length);
  let count = 0;
  for (let link = 0; link < values.length; link++) if (values[link] & bit) odd[count++] = link;
  if (count === 0) return;
  const supplierMate = pairUp(odd.subarray(0, count), from, nodeCount);
  const demanderMate = pairUp(odd.subarray(0, count), to, nodeCount);
  const steps = new Int8Array(count);

  function walkFrom(start: number): void {
    const step = random.below(2) === 0 ? 1 : -1;
    for (let at = start; at !== NONE && steps[at] === 0; ) {
      steps[at] = step;
      const mate = demanderMate[at];
      if (mate === NONE) return;
      steps[mate] = -step;
      at = supplierMate[mate];
    }
  }

  if (count % 2 === 1) walkFrom(supplierMate.indexOf(NONE));
  for (let at = 0; at < count; at++) {
    if (steps[at] === 0) walkFrom(at);
    values[odd[at]] += steps[at] * bit;
  }
}

/** Each link's mate, both as places in `links`. */
function pairUp(links: Int32Array, end: Int32Array, nodeCount: number): Int32Array {
  const mate = new Int32Array(links.length).fill(NONE);
  const waiting = new Int32Array(nodeCount + 1).fill(NONE);
  const meet = (at: number, place: number): void => {
    const other = waiting[place];
    waiting[place] = other === NONE ? at : NONE;
    if (other === NONE) return;
    mate[at] = other;
    mate[other] = at;
  };
  for (let at = 0; at < links.length; at++) meet(at, end[links[at]]);
  for (let at = 0; at < links.length; at++) if (mate[at] === NONE) meet(at, nodeCount);
  return mate;
}

/** Each true fraction is below its chance plus one. Says whether some sum could have lost a whole 1. */
function mayFallShort({ nodeCount, from, to }: Ends, chances: Int32Array, isUp: Uint8Array, one: number): boolean {
  // These are whole numbers below 2^53, so the sums are exact.
  const lost = new Float64Array(nodeCount + 1);
  for (let link = 0; link < chances.length; link++) {
    const atMost = chances[link] + 1 - isUp[link] * one;
    lost[from[link]] += atMost;
    lost[to[link]] += atMost;
    lost[nodeCount] += atMost;
  }
  return lost.some((atMost) => atMost > one);
}
