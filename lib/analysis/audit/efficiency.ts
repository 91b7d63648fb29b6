import { arcField } from "../../market/arcs.ts";
import { labelCycles, ON_NO_CYCLE } from "../cycles.ts";
import { HAS_ROOM } from "../outcome.ts";
import { buildResidual, markAllUnreached, type Residual, search, traceSteps, UNREACHED } from "../residual.ts";
import { shiftAlong } from "./counterexample.ts";
import type { Conclusion, Inquiry } from "./inquiry.ts";

const NOUNS = { links: "link", nodes: "node", both: "link or node" } as const;

export function checkMaximumFlow(inquiry: Inquiry): Conclusion {
  const { residual } = inquiry;
  const path = findPath(residual, residual.source, residual.sink);
  if (path === undefined) return { sentence: "No path from a supplier to a demander can carry more." };
  return showPath(inquiry, path, "while every other node keeps its total");
}

/**
 * Looks for a change that lowers no agent. For nodes that is the same as a maximum flow. For links it is weaker, since a
 * longer path lowers some link; but in a network they can also gain by a needless circle or detour.
 */
export function checkParetoEfficiency(inquiry: Inquiry): Conclusion {
  const { outcome, network, reporting } = inquiry;
  const noun = NOUNS[reporting];
  const isAgent = (arc: number): boolean => inquiry.isReported(arcField(network, arc));
  const harmless = buildResidual(outcome, (arc, lowers) => !lowers || !isAgent(arc), inquiry.residual.states);
  const path = findPath(harmless, harmless.source, harmless.sink);
  if (path !== undefined) return showPath(inquiry, path, `and no ${noun} would lose`);
  const cycle = reporting === "nodes" ? undefined : findCycleThroughLink(inquiry, harmless);
  if (cycle === undefined) return { sentence: `No ${noun} can get more unless another gets less.` };
  const { amount, moves } = shiftAlong(inquiry, cycle);
  return {
    sentence: `Links could each carry another ${amount} and no ${noun} would lose, but no more would be delivered.`,
    counterexample: moves,
  };
}

/** Its steps, last first. */
function findPath(residual: Residual, start: number, end: number, avoidedArc?: number): number[] | undefined {
  const cameBy = markAllUnreached(residual);
  search(residual.forwards, start, cameBy, avoidedArc);
  return cameBy[end] === UNREACHED ? undefined : traceSteps(residual.backwards, end, cameBy);
}

function findCycleThroughLink({ network }: Inquiry, residual: Residual): number[] | undefined {
  const labels = labelCycles(residual);
  const link = network.from.findIndex(
    (_, other) => labels[other] !== ON_NO_CYCLE && (residual.states[other] & HAS_ROOM) !== 0,
  );
  if (link < 0) return undefined;
  for (const step of [2 * link, 2 * link + 1]) {
    const [tail, head] = [residual.backwards.end[step], residual.forwards.end[step]];
    const path = head < 0 ? undefined : findPath(residual, head, tail, link);
    if (path !== undefined) return path.concat(step);
  }
  return undefined;
}

function showPath(inquiry: Inquiry, path: number[], proviso: string): Conclusion {
  const { amount, moves } = shiftAlong(inquiry, path);
  const [demander, supplier] = [path[0], path[path.length - 1]].map((step) => inquiry.name(step >> 1));
  return { sentence: `Another ${amount} could go from ${supplier} to ${demander}, ${proviso}.`, counterexample: moves };
}
