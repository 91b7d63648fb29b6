import { listNotes } from "../../lib/analysis/summary-notes.ts";
import { listTerms, type RowKind, type ShownTerm } from "../../lib/market/fields.ts";
import { exactText, parseFraction } from "../../lib/market/fraction.ts";
import { hasTwoLists } from "../../lib/market/market.ts";
import { toCalendar } from "../../lib/market/periods.ts";
import { REASONS } from "../../lib/market/result-schema.ts";
import { readValues } from "../../lib/market/series.ts";
import type { Clearing } from "../../lib/proof/clearing.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkResult } from "../../lib/proof/verify.ts";
import { counted, printable } from "../../lib/support/text.ts";
import type { TextColumn } from "../../lib/support/text-column.ts";
import { type Column, tableLines, unlessEmpty } from "./table.ts";

type Cell = Column<number>["cell"];

/** A checked result for people: the tables of one period, then the total and the notes of all. */
export function* clearingLines(clearing: Clearing, period = 0): Generator<string> {
  yield* periodLines(clearing, period);
  yield* totalLines(clearing);
}

/** The same for a result document, which is checked first. */
export function resultLines(result: unknown): Generator<string> {
  return clearingLines(checkResult(parseResult(result)));
}

/** One line a link, and one for each of a network's suppliers and demanders. */
export function* periodLines(clearing: Clearing, period: number): Generator<string> {
  const { nodes, links, settings } = clearing.market;
  if (settings.periods !== undefined) {
    yield `Period ${period + 1} of ${settings.periods.count}, from ${toCalendar(settings.periods).label(period)}\n\n`;
  }
  const rows = [...links.from.keys()];
  yield* tableLines(linkColumns(clearing, period, rows), rows);
  yield "\n";
  if (hasTwoLists(clearing.market)) return;
  const ends = [...Array(nodes.id.length).keys()].filter((node) => nodes.supply.has(node) || nodes.demand.has(node));
  if (ends.length === 0) return;
  yield* tableLines(nodeColumns(clearing, period, ends), ends);
  yield "\n";
}

export function* totalLines(clearing: Clearing, notes: readonly string[] = listNotes(clearing)): Generator<string> {
  const { market, network, rule, total, cost, lots } = clearing;
  const { periods } = market.settings;
  const unit = market.settings.unit === undefined ? "" : ` ${printable(market.settings.unit)}`;
  const price = network.format === 1 ? "" : ` at a cost of ${exactText(parseFraction(cost))},`;
  const size = counted(market.links.id.length, "link") + (periods ? ` and ${counted(periods.count, "period")}` : "");
  yield `Total ${exactText(parseFraction(total))}${unit} over ${size},${price} by the ${rule} rule.\n`;
  if (lots !== undefined) yield `Scheduled ${lots.total}${unit} in lots of ${lots.lot}.\n`;
  if (lots?.proof !== undefined) {
    yield "Some amounts are not whole lots, so the schedule clears the market with each cut down to whole lots.\n";
  }
  for (const note of notes) yield `${note}\n`;
}

/** Reads a column that goes by the network's copies, by the market's rows. */
function inPeriod({ network: { layout } }: Clearing, period: number, column: TextColumn): Cell {
  return (row) => column.at(row * layout.periodCount + period);
}

function amountColumn(title: string, cell: Cell): Column<number> {
  return { title, cell, align: "right" };
}

/** A column for each term that some row has. `cells` has those that are not shown as the market gives them. */
function termColumns(
  kind: RowKind,
  given: Partial<Record<ShownTerm["name"], TextColumn>>,
  rows: readonly number[],
  cells: Partial<Record<ShownTerm["name"], Cell>>,
): Column<number>[] {
  return listTerms(kind).flatMap(({ name, title, type }) => {
    const texts = given[name];
    // The direction tells whether a link is two-way, so that flag needs no column.
    if (texts === undefined || texts.isBlank || type === "flag") return [];
    return unlessEmpty(amountColumn(title, cells[name] ?? ((row) => texts.at(row))), rows);
  });
}

function linkColumns(clearing: Clearing, period: number, rows: readonly number[]): Column<number>[] {
  const { market, network, flows, allocation, reason, lots } = clearing;
  const { nodes, links } = market;
  const { periodCount } = network.layout;
  const read = (column: TextColumn): Cell => inPeriod(clearing, period, column);
  const atEnd =
    (column: TextColumn): Cell =>
    (row) =>
      period === periodCount - 1 ? column.at(row) : "";
  const [capacity, flow] = [read(network.given.capacity), read(allocation)];
  const direction: Cell = (row) => {
    if (!links.twoWay.has(row)) return "";
    if (flows.reversed[row * periodCount + period] === 1) return `reversed, to ${nodes.id.at(links.from[row])}`;
    return flow(row) === "0" ? "either way" : `to ${nodes.id.at(links.to[row])}`;
  };
  return [
    { title: "link", cell: (row) => links.id.at(row) },
    { title: "from", cell: (row) => nodes.id.at(links.from[row]) },
    { title: "to", cell: (row) => nodes.id.at(links.to[row]) },
    amountColumn("capacity", (row) => capacity(row) || "-"),
    ...termColumns("link", links, rows, {
      cost: (row) => links.cost.at(row) || "(1)",
      weight: read(network.given.weight),
      opening: (row) => readValues(links.opening, row)[period] ?? "",
      closing: atEnd(links.closing),
      priority: atEnd(links.priority),
    }),
    amountColumn("allocation", flow),
    ...(links.twoWay.isBlank ? [] : [{ title: "direction", cell: direction }]),
    ...(lots === undefined ? [] : [amountColumn("scheduled", read(lots.scheduled))]),
    { title: "reason", cell: (row) => REASONS[reason[row * periodCount + period]] },
  ];
}

function nodeColumns(clearing: Clearing, period: number, rows: readonly number[]): Column<number>[] {
  const { market, network, shipped, received } = clearing;
  const { nodes } = market;
  const read = (column: TextColumn): Cell => inPeriod(clearing, period, column);
  const sideColumns = (side: "supply" | "demand", title: string, figure: Cell): Column<number>[] => [
    amountColumn(side, read(network.given[side])),
    amountColumn(title, (row) => (nodes[side].has(row) ? figure(row) : "")),
  ];
  return [
    { title: "node", cell: (row) => nodes.id.at(row) },
    ...sideColumns("supply", "shipped", read(shipped)),
    ...sideColumns("demand", "received", read(received)),
    ...termColumns("node", nodes, rows, { weight: read(network.given.nodeWeight) }),
  ];
}
