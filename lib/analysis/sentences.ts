// Reasons in words. A sentence states no amount but those of its own row, and names no other link. Ids stand in it as
// they were typed, so whoever shows it must treat it as users' text.

import type { Rule } from "../market/market-schema.ts";
import { counted } from "../support/text.ts";
import { type Bottleneck, type Cause, type Members, TRAITS } from "./cause.ts";

interface Wording {
  readonly rule: Rule;
  readonly unit?: string | undefined;
  /** Tells nothing of nodes or of other links, from which an operator could work out a node's reported amount. */
  readonly hidesNodes?: boolean;
}

interface LinkRow {
  readonly from: string;
  readonly to: string;
  readonly capacity: string | null;
  readonly weight?: string | undefined;
  readonly allocation: string;
  readonly reason: "full" | "unreported" | "unused" | "shared";
}

/** A supplier has `shipped`, a demander `received`, and a network's node both. */
interface NodeRow {
  readonly supply?: string | null | undefined;
  readonly demand?: string | null | undefined;
  readonly shipped?: string | undefined;
  readonly received?: string | undefined;
}

/** Why a node got what it did: its whole supply or demand, no report, or less than it asked for. */
export const NODE_REASONS = ["full", "unreported", "rationed"] as const;
export type NodeReason = (typeof NODE_REASONS)[number];

/** Why a link got what it did. */
export function linkSentence(link: LinkRow, cause: Cause, wording: Wording): string {
  const amount = withUnit(link.allocation, wording.unit);
  if (link.reason === "unreported") return "It did not report a capacity, so it carries nothing.";
  if (link.reason === "full") {
    return link.capacity === "0"
      ? "It offered nothing, so it carries nothing."
      : `It got all that it offered, ${amount}.`;
  }
  if (link.reason === "unused") return explainEmpty(cause, wording);
  if (typeof cause !== "object") return `It carries ${amount}, its fair share of a supply or demand that runs out.`;
  if (wording.hidesNodes) {
    const limits = has(cause, "costs") ? "supply, demand or capacity" : "supply or demand";
    return `It carries ${amount}, its fair share of a ${limits} that runs out.`;
  }
  const share = has(cause, "distant")
    ? describeDistantShare(link, cause, amount)
    : describeNearShare(link, cause, amount);
  return has(cause, "unequal") ? `${share} ${explainUnequal(cause, wording)}` : share;
}

function has({ traits = 0 }: Bottleneck, trait: keyof typeof TRAITS): boolean {
  return (traits & TRAITS[trait]) !== 0;
}

function explainEmpty(cause: Cause, { rule }: Wording): string {
  const isEgalitarian = rule === "egalitarian";
  if (cause === "dearer") {
    return "It carries nothing because a cheaper route has room for those goods: using this link would cost more, and move no more.";
  }
  if (cause === "backflow") {
    return "It carries nothing because it runs back against the flow: goods sent over it would only go round in a circle.";
  }
  if (cause === "off-route") {
    const flow = isEgalitarian ? "maximum flow that gives every node its egalitarian share" : "maximum flow";
    return `It carries nothing: no ${flow} has a route through it from a supply to a demand.`;
  }
  return isEgalitarian
    ? "No maximum flow that gives every supplier and demander its egalitarian share uses it."
    : "No maximum flow uses it: the market moves the most only when this link carries nothing.";
}

function explainUnequal(bottleneck: Bottleneck, { rule }: Wording): string {
  const shares = has(bottleneck, "weights") ? "Weighted shares" : "Shares";
  const harm = rule === "egalitarian" ? "change what a node gets" : "move less";
  return `${shares} are unequal because equal ones would ${harm}${has(bottleneck, "costs") ? " or cost more" : ""}.`;
}

function describeNearShare(link: LinkRow, bottleneck: Bottleneck, amount: string): string {
  const { side, limit, suppliers, demanders, links } = bottleneck;
  const cause = describeLimit(link, bottleneck);
  const it = limit === "peak" && suppliers.count + demanders.count > 1 ? `that ${side}` : "it";
  if (links === 1) return `${cause}, and this link carries the last ${amount} of ${it}.`;
  const others = counted(links - 1, "other link");
  return has(bottleneck, "weights")
    ? `${cause}, and this link shares the last of ${it} with ${others}, in proportion to their weights: ${describeWeighted(link, amount)}.`
    : `${cause}, and this link shares the last of ${it} equally with ${others}: ${amount} each.`;
}

function describeWeighted({ weight = "1" }: LinkRow, amount: string): string {
  return `${amount} for its weight of ${weight}`;
}

function describeLimit(link: LinkRow, bottleneck: Bottleneck): string {
  const { side, limit, suppliers, demanders } = bottleneck;
  // Only where goods pass through no node is the link's own end sure to be a member.
  const ownEnd = has(bottleneck, "costs") ? undefined : side === "supply" ? link.from : link.to;
  const sources = listNames(suppliers, "supplier", side === "supply" ? ownEnd : undefined);
  const targets = listNames(demanders, "demander", side === "demand" ? ownEnd : undefined);
  if (limit === "share") return describeShareLimit(side, side === "supply" ? sources : targets);
  return side === "supply"
    ? `The supply at ${sources} runs out${demanders.count > 0 ? ` once the demand at ${targets} is met` : ""}`
    : `The demand at ${targets} is met${suppliers.count > 0 ? ` once all the supply at ${sources} is shipped` : ""}`;
}

function describeShareLimit(side: Bottleneck["side"], nodes: string): string {
  return `What the egalitarian rule lets ${nodes} ${side === "supply" ? "ship runs out" : "receive is used up"}`;
}

function describeDistantShare(link: LinkRow, bottleneck: Bottleneck, amount: string): string {
  const { side, limit } = bottleneck;
  const isSupply = side === "supply";
  const [node] = (isSupply ? bottleneck.suppliers : bottleneck.demanders).ids;
  const share = `so this link carries its fair share: ${has(bottleneck, "weights") ? describeWeighted(link, amount) : amount}.`;
  const place = isSupply ? "further back" : "further on";
  if (node === undefined) return `The way is full ${place}, ${share}`;
  const nodes = has(bottleneck, "several") ? `${node} and elsewhere` : node;
  const atPeak = isSupply ? `The supply at ${nodes} runs out` : `The demand at ${nodes} is met`;
  const cause =
    limit === "share" ? describeShareLimit(side, has(bottleneck, "several") ? `${node} and others` : node) : atPeak;
  return `${cause}${has(bottleneck, "fullLinks") ? ` and a link ${place} is full` : ""}, ${share}`;
}

/** All the members where they are few; otherwise the link's own end, or the first, and a count of the rest. */
function listNames({ count, ids }: Members, noun: string, own: string = ids[0]): string {
  if (count > ids.length) return `${own} and ${counted(count - 1, `other ${noun}`)}`;
  return count > 1 ? `${ids.slice(0, -1).join(", ")} and ${ids[count - 1]}` : ids[0];
}

/** A bottleneck in a few words, for a list. */
export function bottleneckTitle(bottleneck: Bottleneck): { name: string; cause: string } {
  const { side, limit } = bottleneck;
  const members = side === "supply" ? bottleneck.suppliers : bottleneck.demanders;
  const where = side === "supply" ? "upstream" : "downstream";
  if (members.count === 0) return { name: `Full links ${where}`, cause: "Capacity runs out" };
  const name = has(bottleneck, "several") ? `${members.ids[0]} and others` : listNames(members, "node");
  const atPeak = side === "supply" ? "Supply runs out" : "Demand is met";
  const cause = limit === "share" ? `Fair share of ${side} is reached` : atPeak;
  return { name, cause: has(bottleneck, "fullLinks") ? `${cause}, and links ${where} are full` : cause };
}

/** Why a node got what it did. It says nothing of any other node's amount. `why` is a sentence on why it fell short. */
export function nodeReason(
  { supply, demand, shipped, received }: NodeRow,
  atPeak: boolean,
  { unit }: Pick<Wording, "unit">,
  why?: string,
): { reason: NodeReason; sentence: string } {
  const isInNetwork = shipped !== undefined && received !== undefined;
  const roles = [
    { noun: "supply", verb: "ships", peak: supply, total: shipped },
    { noun: "demand", verb: "receives", peak: demand, total: received },
  ].flatMap(({ peak, ...role }) => (peak == null ? [] : { ...role, peak: withUnit(peak, unit) }));
  if (roles.length === 0) {
    const lack = shipped === undefined ? "demand, so it receives nothing" : "supply, so it ships nothing";
    const sentence = isInNetwork
      ? "It has no supply or demand, so goods only pass through."
      : `It did not report a ${lack}.`;
    return { reason: "unreported", sentence };
  }
  if (atPeak) {
    const wholes = roles.map(({ noun, verb, peak }) => `${verb} its whole ${noun}, ${peak}`);
    return { reason: "full", sentence: `It ${wholes.join(", and ")}.` };
  }
  const parts = roles.map(({ verb, total, peak }) => `${verb} ${total} of ${peak}`);
  if (why !== undefined) return { reason: "rationed", sentence: `It ${parts.join(", and ")}. ${why}` };
  const partner =
    shipped === undefined ? "comes from a supplier that has no more" : "leads to a demander that needs no more";
  const cause = isInNetwork
    ? "no route with room joins spare supply to unmet demand"
    : `any link of its own that has room ${partner}`;
  return { reason: "rationed", sentence: `It ${parts.join(", and ")}: ${cause}.` };
}

export function withUnit(amount: string, unit: string | undefined): string {
  return unit === undefined ? amount : `${amount} ${unit}`;
}
