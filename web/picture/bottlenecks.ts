// What limits a round, as a list to pick from: in a network its full links, and between suppliers and demanders the
// supplies and demands that links must share.
import type { Bottlenecks } from "../../lib/analysis/cause.ts";
import { type Cut, type Decomposition, decomposeSubject } from "../../lib/analysis/decompose.ts";
import { bottleneckTitle, withUnit } from "../../lib/analysis/sentences.ts";
import { hasTwoLists } from "../../lib/market/market.ts";
import type { Clearing } from "../../lib/proof/clearing.ts";
import { FULL } from "../../lib/proof/proof.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { TextIndex } from "../../lib/support/text-index.ts";
import { formatAmount, toNumber } from "../format.ts";
import type { Focus } from "./focus.ts";

export interface BottleneckEntry extends Focus {
  readonly name: string;
  readonly cause: string;
  readonly effect: string;
}

const MOST_SINGLE_LINKS = 500;

export function listBottlenecks(clearing: Clearing, bottlenecks: Bottlenecks): BottleneckEntry[] {
  if (hasTwoLists(clearing.market)) return listShared(clearing, bottlenecks);
  const cuts = listCuts(clearing);
  return [...cuts, ...listOtherFullLinks(clearing, new Set(cuts.flatMap(({ links }) => links)))];
}

/** The largest come first. */
function listOtherFullLinks({ market, network, level, allocation }: Clearing, inCuts: Set<number>): BottleneckEntry[] {
  const full = [...level.keys()].filter(
    (link) => level[link] === FULL && allocation.at(link) !== "0" && !inCuts.has(link),
  );
  const sized = full.map((link) => ({ link, size: toNumber(allocation.at(link)) })).sort((a, b) => b.size - a.size);
  return sized.slice(0, MOST_SINGLE_LINKS).map(({ link }) => {
    const name = market.links.id.at(link);
    const cause = `Full at ${withUnit(formatAmount(allocation.at(link)), market.settings.unit)}`;
    const part = { links: [link], nodes: [network.from[link], network.to[link]] };
    return { ...part, label: name, name, cause, effect: "Alone, it does not limit the total" };
  });
}

function nameSome(ids: readonly string[]): string {
  return ids.length > 3 ? `${ids[0]} and ${withCommas(ids.length - 1)} others` : ids.join(", ");
}

/** A surplus and a shortage with the same links between them are one entry. The largest come first. */
function listCuts(clearing: Clearing): BottleneckEntry[] {
  const { market, network } = clearing;
  const linkIndex = new TextIndex(market.links.id);
  const { cuts = [] } = decomposeSubject({ market, clearing }) as Decomposition;
  const byLinks = new Map<string, { links: number[]; sides: Cut[] }>();
  for (const cut of cuts.toSorted((a, b) => toNumber(b.amount) - toNumber(a.amount))) {
    const links = cut.links.map(({ id }) => linkIndex.find(id));
    const entry = byLinks.get(`${links}`) ?? { links, sides: [] };
    entry.sides.push(cut);
    if (links.length > 0) byLinks.set(`${links}`, entry);
  }
  const describeSide = ({ part, amount, nodes }: Cut): string =>
    `${withUnit(formatAmount(amount), market.settings.unit)} ${part === "surplus" ? "stuck" : "short"} ${nodes.length > 1 ? "among" : "at"} ${nameSome(nodes)}`;
  return [...byLinks.values()].map(({ links, sides }) => {
    const name = nameSome(sides[0].links.map(({ id }) => id));
    const part = { links, nodes: [...new Set(links.flatMap((link) => [network.from[link], network.to[link]]))] };
    const cause = links.length === 1 ? "This link limits the total" : "These links limit the total";
    return { ...part, label: name, name, cause, effect: sides.map(describeSide).join("\n") };
  });
}

/** One entry for each set of nodes whose supply or demand limits links. Those that limit the most links come first. */
function listShared({ market, network, allocation }: Clearing, { list, ofLink }: Bottlenecks): BottleneckEntry[] {
  const byTitle = new Map<string, { name: string; cause: string; links: number[]; ends: Set<number> }>();
  const groups = list.map(bottleneckTitle).map((title) => {
    const key = `${title.cause}: ${title.name}`;
    const group = byTitle.get(key) ?? { ...title, links: [], ends: new Set<number>() };
    byTitle.set(key, group);
    return group;
  });
  for (const [link, index] of ofLink.entries()) {
    if (index < 0) continue;
    groups[index].links.push(link);
    groups[index].ends.add((list[index].side === "supply" ? network.from : network.to)[link]);
  }
  const entries = [...byTitle.values()].map(({ name, cause, links, ends }) => {
    const shares = links.map((link) => allocation.at(link)).sort((a, b) => toNumber(a) - toNumber(b));
    const range = [...new Set([shares[0], shares[shares.length - 1]].map(formatAmount))].join(" to ");
    const effect = `${counted(links.length, "link")} held at ${withUnit(range, market.settings.unit)}`;
    return { links, nodes: [...ends], label: `the links held back by ${name}`, name, cause, effect };
  });
  return entries.sort((a, b) => b.links.length - a.links.length);
}
