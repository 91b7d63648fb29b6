// The lowest gap between two ranks, from a binary tree in which each entry is the lower of the two under it. A query
// costs the logarithm of the distance. The checker has its own, so that no fault can be in both.

export class LowestGaps {
  private readonly lowest: Int32Array;
  private readonly gapCount: number;

  constructor(gaps: Int32Array) {
    const lowest = new Int32Array(2 * gaps.length);
    lowest.set(gaps, gaps.length);
    for (let at = gaps.length - 1; at > 0; at--) lowest[at] = Math.min(lowest[2 * at], lowest[2 * at + 1]);
    this.lowest = lowest;
    this.gapCount = gaps.length;
  }

  between(lowerRank: number, higherRank: number): number {
    const { lowest, gapCount } = this;
    let start = gapCount + lowerRank;
    let last = gapCount + higherRank - 1;
    let found = lowest[start];
    // Counting an entry twice does no harm, so both ends are taken at each height.
    for (; start <= last; start = (start + 1) >> 1, last = (last - 1) >> 1) {
      found = Math.min(found, lowest[start], lowest[last]);
    }
    return found;
  }
}
