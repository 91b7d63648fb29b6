// Lays the splits out as ranks, in linear time. Each component starts as one piece, and each split cuts a new piece off
// an older one. The pieces cut off one piece are ranked on both sides of it, with the lower levels farther out. They are
// ordered by their exact levels, which mends most of the splits that rounding made the sweep find in the wrong order.
import { groupBy } from "../../support/group-by.ts";
import type { Splits } from "../sweep/sweep.ts";

const BETWEEN_COMPONENTS = -1;

export interface Ranks {
  readonly rank: Int32Array;
  /** By gap: the index of its level, or BETWEEN_COMPONENTS. */
  readonly gaps: Int32Array;
}

export function layOutRanks(
  componentOf: Int32Array,
  componentCount: number,
  splits: Splits,
  levelIndex: Int32Array,
): Ranks {
  const { first, nodes, goesBelow } = splits;
  const splitCount = goesBelow.length;
  const nodePiece = componentOf.slice();
  const takenFrom = new Int32Array(splitCount);
  for (let split = 0; split < splitCount; split++) {
    takenFrom[split] = nodePiece[nodes[first[split]]];
    for (let at = first[split]; at < first[split + 1]; at++) nodePiece[nodes[at]] = componentCount + split;
  }
  const pieceCount = componentCount + splitCount;
  const width = new Int32Array(pieceCount).fill(1);
  for (let split = splitCount - 1; split >= 0; split--) width[takenFrom[split]] += width[componentCount + split];

  const byLevel = groupBy(splitCount, levelIndex).items;
  const children = groupBy(
    pieceCount,
    byLevel.map((split) => takenFrom[split]),
  );
  // A piece's lowest rank, which becomes its own rank as the pieces below it are laid out.
  const place = new Int32Array(pieceCount);
  for (let component = 1; component < componentCount; component++)
    place[component] = place[component - 1] + width[component - 1];
  const gaps = new Int32Array(pieceCount - 1).fill(BETWEEN_COMPONENTS);
  for (let piece = 0; piece < pieceCount; piece++) {
    let end = place[piece] + width[piece];
    for (let at = children.start[piece]; at < children.start[piece + 1]; at++) {
      const split = byLevel[children.items[at]];
      const child = componentCount + split;
      if (goesBelow[split]) {
        place[child] = place[piece];
        place[piece] += width[child];
        gaps[place[piece] - 1] = levelIndex[split];
      } else {
        end -= width[child];
        place[child] = end;
        gaps[end - 1] = levelIndex[split];
      }
    }
  }
  return { rank: nodePiece.map((piece) => place[piece]), gaps };
}

/** The lowest gap between two ranks, from a segment tree. The checker has its own, so that no fault can be in both. */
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
