// The sheets of a result over periods. They hold the whole market too, so that the workbook can be cleared again.

import { type NodeSummary, type Summary, summarise } from "../../analysis/summary.ts";
import { findLinkFlow } from "../../analysis/summary-goods.ts";
import { FlowSum, showAmount } from "../../analysis/summary-sums.ts";
import { DecimalSum } from "../../market/decimal-sum.ts";
import { isStore } from "../../market/market.ts";
import type { Periods } from "../../market/periods.ts";
import { isSeries } from "../../market/series.ts";
import { listCopies } from "../../market/unroll.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { TextColumn } from "../../support/text-column.ts";
import { replaceEntries } from "../tables/table.ts";
import { gridTables, listOpening } from "./period-grids.ts";
import { termColumns } from "./result-tables.ts";
import { AMOUNT, type ExportColumn, type ExportTable, FIGURE, unlessBlank } from "./tables.ts";

export function periodTables(clearing: Clearing, periods: Periods): ExportTable[] {
  const summary = summarise(clearing);
  return [linkTable(clearing, summary), nodeTable(clearing, summary), ...gridTables(clearing, periods)];
}

/** A series has a sheet of its own. */
function withoutSeries(column: TextColumn): TextColumn {
  return replaceEntries(column, (row) => (isSeries(column, row) ? "" : undefined));
}

/** A column of figures that only some rows have. */
function figureColumn<Item extends { readonly row: number }>(
  title: string,
  length: number,
  items: readonly Item[],
  read: (item: Item) => string,
): ExportColumn[] {
  const texts = new Array<string>(length);
  for (const item of items) texts[item.row] = read(item);
  return unlessBlank({ title, texts: TextColumn.from(texts), ...FIGURE });
}

function linkTable(clearing: Clearing, { stores, openings, fullLinks }: Summary): ExportTable {
  const { market, network, flows, lots } = clearing;
  const { nodes, links } = market;
  const { length } = links.id;
  // Stocks do not add up over time.
  const carriers = Array.from({ length }, (_, row) => ({ row })).filter(({ row }) => !isStore(market, row));
  const sumFlows = (copies: readonly number[]): string =>
    showAmount(network, copies.reduce((sum, link) => sum.add(findLinkFlow(clearing, link)), new FlowSum()).value);
  const sumLots = (scheduled: TextColumn, row: number): string =>
    listCopies(clearing, row)
      .reduce((sum, link) => sum.add(scheduled.at(link).replace("-", "")), new DecimalSum())
      .toString();
  const opening = replaceEntries(links.opening, (row) => listOpening(market, row));
  const twoWay = carriers.filter(({ row }) => links.twoWay.has(row));
  const columns = [
    { title: "id", texts: links.id },
    { title: "from", texts: nodes.id, entries: links.from },
    { title: "to", texts: nodes.id, entries: links.to },
    { title: "capacity", texts: withoutSeries(links.capacity), ...AMOUNT },
    ...termColumns("link", (name) => ({
      texts: name === "opening" ? opening : withoutSeries(Reflect.get(links, name)),
    })),
    ...unlessBlank({ title: "operator", texts: links.operator }),
    ...figureColumn("total allocation", length, carriers, ({ row }) => sumFlows(listCopies(clearing, row))),
    ...figureColumn("of which reversed", length, twoWay, ({ row }) =>
      sumFlows(listCopies(clearing, row).filter((link) => flows.reversed[link])),
    ),
    ...(lots ? figureColumn("total scheduled", length, carriers, ({ row }) => sumLots(lots.scheduled, row)) : []),
    ...figureColumn("periods full", length, fullLinks, ({ periods }) => String(periods)),
    ...figureColumn("lowest stock", length, stores, ({ lowest }) => lowest),
    ...figureColumn("final stock", length, stores, ({ closingStock }) => closingStock),
    ...figureColumn("left over", length, [...stores, ...openings], ({ leftOver }) => leftOver),
  ];
  return { name: "Links", length, columns };
}

function nodeTable({ market: { nodes } }: Clearing, { supplies, demands }: Summary): ExportTable {
  const { length } = nodes.id;
  const figure = (title: string, items: readonly NodeSummary[], field: "amount" | "met" | "percent" | "shortPeriods") =>
    figureColumn(title, length, items, (item) => String(item[field]));
  const columns = [
    { title: "node", texts: nodes.id },
    ...(["supply", "demand"] as const).map((title) => ({ title, texts: withoutSeries(nodes[title]), ...AMOUNT })),
    ...termColumns("node", (name) => ({ texts: withoutSeries(Reflect.get(nodes, name)) })),
    ...unlessBlank({ title: "operator", texts: nodes.operator }),
    ...(["lon", "lat"] as const).flatMap((title) => unlessBlank({ title, texts: nodes[title], ...AMOUNT })),
    ...figure("total supply", supplies, "amount"),
    ...figure("total shipped", supplies, "met"),
    ...figure("total demand", demands, "amount"),
    ...figure("total received", demands, "met"),
    ...figure("percent served", demands, "percent"),
    ...figure("periods short", demands, "shortPeriods"),
  ];
  return { name: "Nodes", length, columns };
}
