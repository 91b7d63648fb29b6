// Shares in proportion to size: each weight that is missing becomes its row's amount, period by period.
import { UNLIMITED } from "../market/amount.ts";
import { checkMarket } from "../market/check-market.ts";
import { type Market, nameLink } from "../market/market.ts";
import { isSeries, readValues, seriesText } from "../market/series.ts";
import type { TextColumn } from "../support/text-column.ts";
import type { ReadOptions } from "./options.ts";
import { replaceEntries } from "./tables/table.ts";

export function weighProRata(market: Market, { proRata = [], warn }: ReadOptions): Market {
  let { links, nodes } = market;
  if (proRata.includes("nodes")) nodes = { ...nodes, weight: fillWeights(nodes.weight, [nodes.demand, nodes.supply]) };
  if (proRata.includes("links")) {
    const { capacity, weight } = links;
    for (let link = 0; link < capacity.length; link++) {
      if (weight.has(link) || (capacity.has(link) && !capacity.at(link).includes(UNLIMITED))) continue;
      const lack = capacity.has(link) ? "is unlimited" : "has no capacity";
      warn?.(`${nameLink(market, link)} ${lack}, so it and its like get a weight of 1; give them weights of their own`);
      break;
    }
    links = { ...links, weight: fillWeights(weight, [capacity]) };
  }
  const weighed = { ...market, links, nodes };
  checkMarket(weighed);
  return weighed;
}

/** A weight comes from the first of the amounts that is above 0. */
function fillWeights(weights: TextColumn, amounts: readonly TextColumn[]): TextColumn {
  const columns = [weights, ...amounts];
  return replaceEntries(weights, (row) => {
    if (weights.has(row) ? !isSeries(weights, row) : !amounts.some((column) => column.has(row))) return undefined;
    const sources = columns.map((column) => readValues(column, row));
    const weigh = (period: number): string =>
      sources
        .map((values) => values[values.length > 1 ? period : 0])
        .find((value) => value && value !== "0" && value !== UNLIMITED) ?? "1";
    const series = sources.find((_, at) => isSeries(columns[at], row));
    return series === undefined ? weigh(0) : seriesText(series.map((_, period) => weigh(period)));
  });
}
