import { nothingReached, search, stepsTo, UNREACHED } from "../old-residual.ts";
import { hasRoom, nameOf } from "./arcs.ts";
import { shiftAlong } from "./counterexample.ts";
import type { Conclusion, Inquiry } from "./inquiry.ts";

export function maximumFlow(inquiry: Inquiry): Conclusion {
  const path = augmentingPath(inquiry);
  if (path === undefined) return { sentence: "No path from a supplier to a demander can carry more." };
  return moreAlong(inquiry, path, "while every other node keeps its total");
}

/** For nodes this is the same as a maximum flow. For links it is weaker, since a longer path lowers some link. */
export function paretoEfficiency(inquiry: Inquiry): Conclusion {
  const { agents } = inquiry.terms;
  const path = agents === "nodes" ? augmentingPath(inquiry) : linkWithRoomAtBothEnds(inquiry);
  const noun = agents === "nodes" ? "node" : "link";
  if (path === undefined) return { sentence: `No ${noun} can get more unless another gets less.` };
  return moreAlong(inquiry, path, `and no ${noun} would lose`);
}

/** Its steps, last first. */
function augmentingPath({ residual }: Inquiry): number[] | undefined {
  const cameBy = nothingReached(residual);
  search(residual.forwards, residual.source, cameBy);
  return cameBy[residual.sink] === UNREACHED ? undefined : stepsTo(residual.backwards, residual.sink, cameBy);
}

function linkWithRoomAtBothEnds({ outcome, network: { from, to } }: Inquiry): number[] | undefined {
  for (let link = 0; link < from.length; link++) {
    const arcs = [from.length + to[link], link, from.length + from[link]];
    if (hasRoom(outcome, link) && arcs.every((arc) => hasRoom(outcome, arc))) return arcs.map((arc) => 2 * arc);
  }
  return undefined;
}

function moreAlong(inquiry: Inquiry, path: number[], proviso: string): Conclusion {
  const { amount, moves } = shiftAlong(inquiry, path);
  const [demander, supplier] = [path[0], path[path.length - 1]].map((step) => nameOf(inquiry.market, step >> 1));
  return { sentence: `Another ${amount} could go from ${supplier} to ${demander}, ${proviso}.`, counterexample: moves };
}
