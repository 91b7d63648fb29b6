// What the admin should know of a market before its first round.
import { findExposedPlaces } from "../../analysis/exposure.ts";
import { findUncoveredOperators } from "../../analysis/sum-guarantee.ts";
import type { MarketChange } from "../../api/markets.ts";
import { Refusal } from "../../api/problems.ts";
import { findNodeList, type Market, nameLink, nameNode, nodeKind } from "../../market/market.ts";
import { InputError, makeFault } from "../../support/input-error.ts";
import { phrase } from "../../support/phrase.ts";
import { counted, quote } from "../../support/text.ts";
import { takeSample } from "./changes.ts";

export type MarketReview = Pick<MarketChange, "uncovered" | "exposed"> & { readonly warnings: string[] };

/** An operator on a row that does not report is a mistake: its reports would be refused. */
export function requireAgents(market: Market): void {
  const { agents = "links" } = market.settings;
  const fixed = agents === "links" ? market.nodes : market.links;
  if (agents === "both" || fixed.operator.isBlank) return;
  let row = 0;
  while (!fixed.operator.has(row)) row++;
  const kind = agents === "links" ? nodeKind(market, row) : "link";
  const path = [`${kind}s`, kind === "link" ? row : row - findNodeList(market, row).start, "operator"];
  const name = agents === "links" ? nameNode(market, row) : nameLink(market, row);
  const both = [{ text: '"agents" to "both"', option: "agents", values: ["both"] }];
  const said = phrase`${name} has an operator, but only the ${agents} report here; set ${both}, or leave it out`;
  throw new Refusal("wrong-agents", new InputError([makeFault(path, said)]));
}

export function reviewMarket(market: Market): MarketReview {
  const warnings = warnOfStuckRows(market);
  const uncovered = findUncoveredOperators(market);
  if (uncovered.length > 0) {
    const [{ operator, why }] = uncovered;
    const risk = "false reports might raise the sum of their allocations, though never each one";
    warnings.push(
      `the guarantee for sums does not cover ${nameSome(uncovered, "operator", operator)}: ${risk}. ${why}`,
    );
  }
  const exposed = market.settings.open ? [] : findExposedPlaces(market);
  if (exposed.length > 0) {
    const [{ node, operators }] = exposed;
    const leak = `${operators.map(quote).join(" and ")} can each work out the other's allocation there`;
    warnings.push(
      `an operator has only one rival at ${nameSome(exposed, "node", node)}, so this is not private: ${leak}`,
    );
  }
  return {
    ...(uncovered.length > 0 && { uncovered: takeSample(uncovered) }),
    ...(exposed.length > 0 && { exposed: takeSample(exposed) }),
    warnings,
  };
}

function nameSome({ length }: readonly unknown[], noun: string, first: string): string {
  return length === 1 ? `${noun} ${quote(first)}` : `${counted(length, noun)}, such as ${quote(first)}`;
}

/** A network's node with no amount is a hub, so it gets no warning. */
function warnOfStuckRows({ settings, nodes, links, nodeLists }: Market): string[] {
  const lists = [{ kind: "link", rows: links, amounts: links.capacity, start: 0, end: links.id.length }] as const;
  const ends = nodeLists
    .filter(({ kind }) => kind !== "node")
    .map((list) => ({ ...list, rows: nodes, amounts: list.kind === "supplier" ? nodes.supply : nodes.demand }));
  return [...lists, ...ends].flatMap(({ kind, rows, amounts, start, end }) => {
    const stuck: number[] = [];
    for (let row = start; row < end; row++) if (!amounts.has(row) && !rows.operator.has(row)) stuck.push(row);
    if (stuck.length === 0) return [];
    const cause =
      settings.agents === "nodes" && kind === "link" ? "links do not report here" : "no operator to report one";
    const example = quote(rows.id.at(stuck[0]));
    return `${counted(stuck.length, kind)}, such as ${example}, will count as 0: no amount, and ${cause}`;
  });
}
