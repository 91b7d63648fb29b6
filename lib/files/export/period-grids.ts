// The sheets that have a value for each period and id: the results, and the inputs that are series.

import { limits } from "../../limits.ts";
import { isStore, type Market, nameLink } from "../../market/market.ts";
import type { Periods } from "../../market/periods.ts";
import { isSeries, readValues } from "../../market/series.ts";
import type { Given } from "../../market/unroll.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { refuse } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";
import { TextColumn } from "../../support/text-column.ts";
import { findIndexes, replaceEntries } from "../tables/table.ts";
import { LIST_SEPARATOR } from "../tables/values.ts";
import { periodColumn } from "./result-tables.ts";
import { AMOUNT, type ExportColumn, type ExportTable, FIGURE } from "./tables.ts";

/** About how many cells a row of the Links or the Nodes sheet has. */
const CELLS_IN_ROW = 10;

type Figure = "allocation" | "scheduled" | "shipped" | "received" | "stock" | keyof Omit<Given, "cost">;

interface Grid {
  readonly name: string;
  readonly figure: Figure;
  readonly kind: "link" | "node";
  /** The market's rows that it shows. */
  readonly rows: Int32Array;
}

/** They follow from the market alone, so that their size is known before it is cleared. */
function listGrids(market: Market, hasLots: boolean): Grid[] {
  const { nodes, links } = market;
  const grid = (name: string, figure: Figure, kind: Grid["kind"], has: (row: number) => boolean): Grid => ({
    name,
    figure,
    kind,
    rows: findIndexes(market[`${kind}s`].id.length, has),
  });
  return [
    grid("Allocation", "allocation", "link", () => true),
    grid("Scheduled", "scheduled", "link", () => hasLots),
    grid("Shipped", "shipped", "node", (row) => nodes.supply.has(row)),
    grid("Received", "received", "node", (row) => nodes.demand.has(row)),
    grid("Stock", "stock", "link", (row) => isStore(market, row)),
    grid("Capacity", "capacity", "link", (row) => isSeries(links.capacity, row)),
    grid("Supply", "supply", "node", (row) => isSeries(nodes.supply, row)),
    grid("Demand", "demand", "node", (row) => isSeries(nodes.demand, row)),
    grid("Link weight", "weight", "link", (row) => isSeries(links.weight, row)),
    grid("Node weight", "nodeWeight", "node", (row) => isSeries(nodes.weight, row)),
  ].filter(({ rows }) => rows.length > 0);
}

/** By the network's link or node. */
function readFigures({
  network,
  flows,
  allocation,
  shipped,
  received,
  lots,
}: Clearing): Record<Figure, Omit<ExportColumn, "title">> {
  const { given } = network;
  const exact = (texts: TextColumn) => ({ texts, ...AMOUNT });
  // The reader fills in no gap, so a gap is written as what it counted as.
  const filled = (texts: TextColumn, gap: string) =>
    exact(replaceEntries(texts, (copy) => (texts.has(copy) ? undefined : gap)));
  const rounded = (texts: TextColumn) => ({ texts, ...FIGURE });
  return {
    allocation: rounded(sign(allocation, flows.reversed)),
    scheduled: exact(sign(lots?.scheduled ?? TextColumn.blank(0), flows.reversed)),
    shipped: rounded(shipped),
    received: rounded(received),
    stock: rounded(allocation),
    capacity: filled(given.capacity, "0"),
    supply: filled(given.supply, "0"),
    demand: filled(given.demand, "0"),
    weight: filled(given.weight, "1"),
    nodeWeight: filled(given.nodeWeight, "1"),
  };
}

/** A grid has no room for a direction, so what runs from `to` to `from` is negative. Lots may run against the flow. */
function sign(figures: TextColumn, reversed: Uint8Array): TextColumn {
  const negate = (text: string): string => (text === "0" ? text : `-${text}`.replace("--", ""));
  return replaceEntries(figures, (link) => (reversed[link] ? negate(figures.at(link)) : undefined));
}

/** Throws an InputError where a market over periods would not fit in a workbook. */
export function checkWorkbookSize(market: Market, hasLots: boolean): void {
  const { settings, nodes, links } = market;
  if (settings.periods === undefined) return;
  const series = listGrids(market, hasLots).reduce((sum, { rows }) => sum + rows.length + 1, 0);
  const cells = series * settings.periods.count + CELLS_IN_ROW * (links.id.length + nodes.id.length);
  if (cells > limits.workbookCells) {
    const limit = `the limit of ${withCommas(limits.workbookCells)}`;
    refuse("", `the workbook would have about ${withCommas(cells)} cells, more than ${limit}; use CSV`);
  }
  const [long] = findIndexes(links.id.length, (row) => listOpening(market, row).length > limits.cellLength);
  if (long === undefined) return;
  const limit = `the limit of ${withCommas(limits.cellLength)} characters for a cell`;
  refuse("", `the opening of ${nameLink(market, long)} is longer than ${limit}; use CSV`);
}

/** A list is text, in which 1.125 could be read as 1125, so that gets a fourth place. */
export function listOpening({ links }: Market, row: number): string {
  const amounts = readValues(links.opening, row);
  return amounts
    .map((amount) => (amounts.length > 1 ? amount.replace(/\.\d{3}$/, "$&0") : amount))
    .join(LIST_SEPARATOR);
}

/** The periods run down the side. Where a sheet has too few columns for the ids, the periods run across. */
export function gridTables(clearing: Clearing, periods: Periods): ExportTable[] {
  const { market, lots } = clearing;
  const { count, timeZone = "UTC" } = periods;
  const times = periodColumn(periods);
  const figures = readFigures(clearing);
  return listGrids(market, lots !== undefined).map(({ name, figure, kind, rows }) => {
    const ids = market[`${kind}s`].id;
    const { texts, ...style } = figures[figure];
    if (rows.length < limits.tableColumns) {
      const columns = Array.from(rows, (row) => ({
        title: ids.at(row),
        texts: texts.slice(row * count, (row + 1) * count),
        ...style,
      }));
      return { name, length: count, columns: [{ ...times, title: `period (${timeZone})` }, ...columns], isGrid: true };
    }
    const columns = Array.from(times.texts, (title, period) => ({
      title,
      hasTimeTitle: true,
      texts,
      entries: rows.map((row) => row * count + period),
      ...style,
    }));
    return {
      name,
      length: rows.length,
      columns: [{ title: kind, texts: ids, entries: rows }, ...columns],
      isGrid: true,
    };
  });
}
