// Reasons in words. A sentence states no amount but those of its own row. Ids stand in it as they were typed, so
// whoever shows it must treat it as users' text.
import type { Allocation, Result } from "../legacy/market/result.ts";
import { counted } from "../support/text.ts";
import type { Bottleneck } from "./bottlenecks.ts";

type Wording = Pick<Result, "rule" | "unit">;
type LinkRow = Pick<Allocation, "from" | "to" | "capacity" | "allocation" | "reason">;
type NodeRow = Result["suppliers"][number] | Result["demanders"][number];

/** Why a node got what it did: its whole supply or demand, no report, or less than it asked for. */
export const NODE_REASONS = ["full", "unreported", "rationed"] as const;
export type NodeReason = (typeof NODE_REASONS)[number];

/**
 * Why a link got what it did. Without its bottleneck, a sharing link's sentence names no node and counts no links:
 * where the nodes report, the level times that count could be another's supply or demand.
 */
export function linkSentence(link: LinkRow, bottleneck: Bottleneck | undefined, { rule, unit }: Wording): string {
  const amount = withUnit(link.allocation, unit);
  if (link.reason === "unreported") return "It did not report a capacity, so it carries nothing.";
  if (link.reason === "full") {
    return link.capacity === "0"
      ? "It offered nothing, so it carries nothing."
      : `It got all that it offered, ${amount}.`;
  }
  if (link.reason === "unused") {
    return rule === "egalitarian"
      ? "No maximum flow that gives every supplier and demander its egalitarian share uses it."
      : "No maximum flow uses it: the market moves the most only when this link carries nothing.";
  }
  if (bottleneck === undefined) return `It carries ${amount}, its fair share of a supply or demand that runs out.`;
  const cause = whatRunsOut(link, bottleneck);
  const { side, limit, suppliers, demanders, links } = bottleneck;
  const it = limit === "peak" && suppliers.count + demanders.count > 1 ? `that ${side}` : "it";
  return links === 1
    ? `${cause}, and this link carries the last ${amount} of ${it}.`
    : `${cause}, and this link shares the last of ${it} equally with ${counted(links - 1, "other link")}: ${amount} each.`;
}

function whatRunsOut(link: LinkRow, { side, limit, suppliers, demanders }: Bottleneck): string {
  const sources = names(suppliers, "supplier", side === "supply" ? link.from : undefined);
  const targets = names(demanders, "demander", side === "demand" ? link.to : undefined);
  if (limit === "share") {
    return side === "supply"
      ? `What the egalitarian rule lets ${sources} ship runs out`
      : `What the egalitarian rule lets ${targets} receive is used up`;
  }
  return side === "supply"
    ? `The supply at ${sources} runs out${demanders.count > 0 ? ` once the demand at ${targets} is met` : ""}`
    : `The demand at ${targets} is met${suppliers.count > 0 ? ` once all the supply at ${sources} is shipped` : ""}`;
}

/** All the members where they are few; otherwise the link's own end, or the first, and a count of the rest. */
function names({ count, ids }: Bottleneck["suppliers"], noun: string, own: string = ids[0]): string {
  if (count > ids.length) return `${own} and ${counted(count - 1, `other ${noun}`)}`;
  return count > 1 ? `${ids.slice(0, -1).join(", ")} and ${ids[count - 1]}` : own;
}

/** Why a supplier or demander got what it did. It says nothing of any other node's amount. */
export function nodeReason(
  node: NodeRow,
  atPeak: boolean,
  { unit }: Pick<Result, "unit">,
): { reason: NodeReason; sentence: string } {
  const [peak, total, noun, verb, partner] =
    "shipped" in node
      ? [node.supply, node.shipped, "supply", "ships", "leads to a demander that needs no more"]
      : [node.demand, node.received, "demand", "receives", "comes from a supplier that has no more"];
  if (peak === null) return { reason: "unreported", sentence: `It did not report a ${noun}, so it ${verb} nothing.` };
  if (atPeak) return { reason: "full", sentence: `It ${verb} its whole ${noun}, ${withUnit(peak, unit)}.` };
  const cause = `any link of its own that has room ${partner}`;
  return { reason: "rationed", sentence: `It ${verb} ${total} of ${withUnit(peak, unit)}: ${cause}.` };
}

export function withUnit(amount: string, unit: string | undefined): string {
  return unit === undefined ? amount : `${amount} ${unit}`;
}
