import { add, type Fraction, lcm, whole } from "../../market/fraction.ts";
import type { Network } from "../market/network.ts";
import { FULL } from "./proof.ts";

const SPARE_BITS = 256n;

/**
 * The same values over one denominator, where that is not much longer than the longest of them. Sums of long
 * fractions then need no gcd. Otherwise the values come back as they are, which changes the speed and nothing else.
 */
export function overOneDenominator(values: readonly Fraction[]): readonly Fraction[] {
  const longest = values.reduce((most, { denominator }) => (denominator > most ? denominator : most), 1n);
  const ceiling = (longest * longest) << SPARE_BITS;
  let common = longest;
  for (const { denominator } of values) {
    common = lcm(common, denominator);
    if (common > ceiling) return values;
  }
  return values.map(({ numerator, denominator }) => ({
    numerator: numerator * (common / denominator),
    denominator: common,
  }));
}

/** What each node ships or receives, exactly, when each link carries its level or else its capacity. */
export function nodeTotals(network: Network, levels: readonly Fraction[], linkLevel: Int32Array): Fraction[] {
  const { from, to, capacity, peak } = network;
  // Links are grouped by node so that one running sum is alive at a time, which spares the garbage collector.
  const start = new Int32Array(peak.length + 1);
  for (const ends of [from, to]) for (let link = 0; link < ends.length; link++) start[ends[link]]++;
  for (let node = 1; node <= peak.length; node++) start[node] += start[node - 1];
  const linksByNode = new Int32Array(2 * from.length);
  for (const ends of [from, to]) for (let link = 0; link < ends.length; link++) linksByNode[--start[ends[link]]] = link;

  return peak.map((_, node) => {
    let atCapacity = 0n;
    let atLevels: Fraction | undefined;
    for (let at = start[node]; at < start[node + 1]; at++) {
      const link = linksByNode[at];
      const level = linkLevel[link];
      if (level === FULL) atCapacity += capacity[link];
      else if (level > 0) atLevels = atLevels === undefined ? levels[level] : add(atLevels, levels[level]);
    }
    if (atLevels === undefined) return whole(atCapacity);
    return { numerator: atLevels.numerator + atCapacity * atLevels.denominator, denominator: atLevels.denominator };
  });
}
