// Rounds the fractions on a network's links to 0 or 1, so that each node's net outflow, and the net flow from one side of
// the nodes to the other, are also only rounded up or down. Each link goes up with the chance of its own fraction.
//
// The fractions are binary, and one pass clears one bit, from the lowest. The links with that bit set are paired at
// each node, and the odd ones out on each side with each other. They then form cycles, and at most one path from side
// to side. A coin decides which way round each of these the bit is pushed. A sum changes only if it had that bit set,
// so it never passes a whole number. The cost is linear.
import type { Random } from "../support/random.ts";

/** Links by their ends, in the direction of their flows. */
export interface Ends {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** For each node, 0 or 1. */
  readonly side: Uint8Array;
}

export const CHANCE_BITS = 30;

const NONE = -1;

/**
 * Returns 1 for each link that goes up. `chances` are the fractions times 2^bits, rounded down. The promise about sums
 * holds for the fractions before that rounding: a draw that might break it is thrown away, which has a chance of at
 * most 5 * links / 2^bits.
 */
export function roundTogether(ends: Ends, chances: Int32Array, random: Random, bits = CHANCE_BITS): Uint8Array {
  for (;;) {
    const values = chances.slice();
    for (let bit = 0; bit < bits; bit++) clearBit(ends, values, 1 << bit, random);
    const isUp = new Uint8Array(values.length).map((_, link) => values[link] >> bits);
    if (!mayMissByOne(ends, chances, isUp, 2 ** bits)) return isUp;
  }
}

/** Here and below, the link at place `at` among the odd ones has the ends 2 * at, its tail, and 2 * at + 1. */
function clearBit(ends: Ends, values: Int32Array, bit: number, random: Random): void {
  const odd = new Int32Array(values.length);
  let count = 0;
  for (let link = 0; link < values.length; link++) if (values[link] & bit) odd[count++] = link;
  if (count === 0) return;
  const { mate, unpaired } = pairEnds(ends, odd.subarray(0, count));
  const steps = new Int8Array(count);

  function pushFrom(start: number): void {
    const step = random.below(2) === 0 ? 1 : -1;
    for (let end = start; end !== NONE && steps[end >> 1] === 0; end = mate[end ^ 1]) {
      steps[end >> 1] = end % 2 === 0 ? step : -step;
    }
  }

  if (unpaired !== NONE) pushFrom(unpaired);
  for (let at = 0; at < count; at++) {
    if (steps[at] === 0) pushFrom(2 * at);
    values[odd[at]] += steps[at] * bit;
  }
}

/** Each end's mate, and the end on side 0 that has none, if there is one. */
function pairEnds({ from, to, side }: Ends, links: Int32Array): { mate: Int32Array; unpaired: number } {
  const mate = new Int32Array(2 * links.length).fill(NONE);
  // A place for each node, and then one for each side.
  const waiting = new Int32Array(side.length + 2).fill(NONE);
  const nodeAt = (end: number): number => (end % 2 === 0 ? from : to)[links[end >> 1]];
  function meet(end: number, place: number): void {
    const other = waiting[place];
    waiting[place] = other === NONE ? end : NONE;
    if (other === NONE) return;
    mate[end] = other;
    mate[other] = end;
  }
  for (let end = 0; end < mate.length; end++) meet(end, nodeAt(end));
  for (let end = 0; end < mate.length; end++) if (mate[end] === NONE) meet(end, side.length + side[nodeAt(end)]);
  return { mate, unpaired: waiting[side.length] };
}

/** Each true fraction is below its chance plus one. Says whether some sum could be a whole 1 from its true value. */
function mayMissByOne({ from, to, side }: Ends, chances: Int32Array, isUp: Uint8Array, one: number): boolean {
  // The most that each place's outflow, and its inflow, can have lost. These are whole numbers below 2^53, so exact.
  const [lostOut, lostIn] = [new Float64Array(side.length + 2), new Float64Array(side.length + 2)];
  function count(tail: number, head: number, lost: number): void {
    if (tail === head) return;
    lostOut[tail] += lost + 1;
    lostIn[tail] -= lost;
    lostIn[head] += lost + 1;
    lostOut[head] -= lost;
  }
  for (let link = 0; link < chances.length; link++) {
    const lost = chances[link] - isUp[link] * one;
    count(from[link], to[link], lost);
    count(side.length + side[from[link]], side.length + side[to[link]], lost);
  }
  return lostOut.some((most) => most > one) || lostIn.some((most) => most > one);
}
