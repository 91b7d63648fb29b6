// A large layout takes seconds, so the last one is kept for as long as the network keeps its shape.
import type { LayoutInput } from "./layout.ts";
import { followFlows, type Positions } from "./positions.ts";

let kept: { readonly input: LayoutInput; readonly positions: Positions } | undefined;

export function keepLayout(input: LayoutInput, positions: Positions): void {
  kept = { input, positions };
}

export function recallLayout(input: LayoutInput): Positions | undefined {
  return kept && hasSameShape(input, kept.input) ? followFlows(kept.positions, input) : undefined;
}

function isSameList(one: ArrayLike<number>, other: ArrayLike<number>): boolean {
  return one.length === other.length && Array.from(one).every((value, at) => Object.is(value, other[at]));
}

function hasSameShape(one: LayoutInput, other: LayoutInput): boolean {
  const hasSameEnds = (link: number): boolean =>
    (one.tail[link] === other.tail[link] && one.head[link] === other.head[link]) ||
    (one.tail[link] === other.head[link] && one.head[link] === other.tail[link]);
  const lists = ["links", "lon", "lat"] as const;
  return lists.every((list) => isSameList(one[list], other[list])) && one.links.every(hasSameEnds);
}
