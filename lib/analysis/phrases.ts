// Phrases about priorities and time, which the sentences for links and for nodes share.
import { isStore } from "../market/market.ts";
import { locateNode, namePeriod } from "../market/unroll.ts";
import { withCommas } from "../support/text.ts";
import { type NamedNetwork, nameNodeRow, nodeText } from "./names.ts";
import type { Side } from "./reach.ts";
import { UNREACHED } from "./residual.ts";

const NAMES_SHOWN = 3;

/** The first few, each once, and a count of the rest. */
export function joinNames(all: readonly string[]): string {
  const names = [...new Set(all)];
  const rest = names.length - NAMES_SHOWN;
  const shown = rest > 1 ? [...names.slice(0, NAMES_SHOWN), `${withCommas(rest)} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown[0];
}

export function toSentence(clause: string): string {
  return `${clause[0].toUpperCase()}${clause.slice(1)}.`;
}

/** Says that a node's class goes before another. */
export function describePrecedence(named: NamedNetwork, side: Side, node: number, orEarlier = false): string {
  const { role } = locateNode(named.network.layout, node);
  const [id, priority] = [nodeText(named, node, "id"), nodeText(named, node, "priority")];
  if (role === "opening") return `${nameNodeRow(named, node)} is used first`;
  if (role === "closing") return `goods are held back in ${id} for its closing, which has priority ${priority}`;
  if (priority === "") return `${side}, as at ${id}, comes before a closing`;
  return `${side} of priority ${priority}${orEarlier ? " or earlier" : ""}, as at ${id}, comes first`;
}

/** For a node that no supply can reach: when that changes, as a clause to append. `sourceOf` is from `findRoutes`. */
export function describeArrivals(named: NamedNetwork, sourceOf: Int32Array): (node: number) => string {
  const { layout } = named.network;
  const nextReached = new Int32Array(layout.nodeCopies).fill(UNREACHED);
  for (let node = layout.nodeCopies - 1; node >= 0; node--) {
    if (sourceOf[node] !== UNREACHED) nextReached[node] = node;
    else if ((node + 1) % layout.periodCount > 0) nextReached[node] = nextReached[node + 1];
  }
  return (node) => {
    const next = nextReached[node] ?? UNREACHED;
    if (next === UNREACHED || next === node) return "";
    const { role, row } = locateNode(layout, sourceOf[next]);
    const when = namePeriod(named.market, next % layout.periodCount);
    if (sourceOf[next] === next) return `; its own supply begins${when}`;
    const isUnderWay = role === "opening" && !isStore(named.market, row);
    return isUnderWay ? `; the goods under way arrive${when}` : `; the first can arrive${when}`;
  };
}
