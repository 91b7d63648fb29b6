// The sheets that have a value for each period and id: the results, and the inputs that are series.
import { isStore } from "../../analysis/summary.ts";
import { limits } from "../../limits.ts";
import { type Market, nameLink } from "../../market/market.ts";
import type { Periods } from "../../market/periods.ts";
import { isSeries, readValues } from "../../market/series.ts";
import type { Given } from "../../market/unroll.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { refuse } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";
import type { TextColumn } from "../../support/text-column.ts";
import { findIndexes, replaceEntries } from "../tables/table.ts";
import { periodColumn } from "./result-tables.ts";
import { AMOUNT, type ExportColumn, type ExportTable, FIGURE } from "./tables.ts";

/** About how many cells a row of the Links or the Nodes sheet has. */
const CELLS_IN_ROW = 10;

interface Grid {
  readonly name: string;
  readonly kind: "link" | "node";
  /** The market's rows that it shows. */
  readonly rows: Int32Array;
  readonly style: Pick<ExportColumn, "isAmount" | "isRounded">;
  /** Its values by the network's link or node. */
  readonly read: (clearing: Clearing) => TextColumn;
}

/** They follow from the market alone, so that their size is known before it is cleared. */
function listGrids(market: Market, hasLots: boolean): Grid[] {
  const { nodes, links } = market;
  const grid = (name: string, kind: Grid["kind"], has: (row: number) => boolean, read: Grid["read"]): Grid => {
    const rows = findIndexes(market[`${kind}s`].id.length, has);
    return { name, kind, rows, style: FIGURE, read };
  };
  const input = (name: string, kind: Grid["kind"], column: TextColumn, field: keyof Given): Grid => ({
    ...grid(
      name,
      kind,
      (row) => isSeries(column, row),
      ({ network }) => network.given[field],
    ),
    style: AMOUNT,
  });
  return [
    grid(
      "Allocation",
      "link",
      () => true,
      ({ allocation, flows }) => sign(allocation, flows.reversed),
    ),
    {
      ...grid(
        "Scheduled",
        "link",
        () => hasLots,
        ({ lots, flows }) => sign(lots?.scheduled as TextColumn, flows.reversed),
      ),
      style: AMOUNT,
    },
    grid(
      "Shipped",
      "node",
      (row) => nodes.supply.has(row),
      ({ shipped }) => shipped,
    ),
    grid(
      "Received",
      "node",
      (row) => nodes.demand.has(row),
      ({ received }) => received,
    ),
    grid(
      "Stock",
      "link",
      (row) => isStore(market, row),
      ({ allocation }) => allocation,
    ),
    input("Capacity", "link", links.capacity, "capacity"),
    input("Supply", "node", nodes.supply, "supply"),
    input("Demand", "node", nodes.demand, "demand"),
    input("Link weight", "link", links.weight, "weight"),
    input("Node weight", "node", nodes.weight, "nodeWeight"),
  ].filter(({ rows }) => rows.length > 0);
}

/** A grid has no room for a direction, so what runs from `to` to `from` is negative. */
function sign(figures: TextColumn, reversed: Uint8Array): TextColumn {
  return replaceEntries(figures, (link) =>
    reversed[link] && figures.at(link) !== "0" ? `-${figures.at(link)}` : undefined,
  );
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

export function listOpening({ links }: Market, row: number): string {
  return readValues(links.opening, row).join("|");
}

/** The periods run down the side. Where a sheet has too few columns for the ids, the periods run across. */
export function gridTables(clearing: Clearing, periods: Periods): ExportTable[] {
  const { market, lots } = clearing;
  const { count, timeZone = "UTC" } = periods;
  const times = periodColumn(periods);
  return listGrids(market, lots !== undefined).map(({ name, kind, rows, style, read }) => {
    const [ids, texts] = [market[`${kind}s`].id, read(clearing)];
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
