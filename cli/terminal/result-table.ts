import { resultLinkTable, resultNodeTable } from "../../lib/files/export/result-tables.ts";
import { type ExportTable, readCell } from "../../lib/files/export/tables.ts";
import { listTerms, type RowKind } from "../../lib/market/fields.ts";
import { exactText, parseFraction } from "../../lib/market/fraction.ts";
import { hasTwoLists } from "../../lib/market/market.ts";
import type { Clearing } from "../../lib/proof/clearing.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkResult } from "../../lib/proof/verify.ts";
import { counted, printable } from "../../lib/support/text.ts";
import { type Column, tableLines } from "./table.ts";

/** The direction tells whether a link is two-way, so that term needs no column. */
const termTitles = (kind: RowKind): string[] =>
  listTerms(kind).flatMap(({ name, title }) => (name === "twoWay" ? [] : title));
const LINK_TITLES = [
  "id",
  "from",
  "to",
  "capacity",
  ...termTitles("link"),
  "allocation",
  "direction",
  "scheduled",
  "reason",
];
const NODE_TITLES = ["node", "supply", "shipped", "demand", "received", ...termTitles("node")];

/** A checked result for people: one line a link, one for each of a network's suppliers and demanders, then the total. */
export function* clearingLines(clearing: Clearing): Generator<string> {
  const { nodes, links } = clearing.market;
  const showLink = (title: string, link: number, text: string): string => {
    if (title === "direction") return links.twoWay.has(link) ? describeDirection(clearing, link) : "";
    return text === "" && title === "capacity" ? "-" : text;
  };
  yield* tableLines(pickColumns(resultLinkTable(clearing), LINK_TITLES, showLink), [...links.from.keys()]);

  const ends = [...Array(nodes.id.length).keys()].filter((node) => nodes.supply.has(node) || nodes.demand.has(node));
  if (!hasTwoLists(clearing.market) && ends.length > 0) {
    const showNode = (title: string, node: number, text: string): string => {
      if (title === "shipped") return nodes.supply.has(node) ? text : "";
      return title === "received" && !nodes.demand.has(node) ? "" : text;
    };
    yield "\n";
    yield* tableLines(pickColumns(resultNodeTable(clearing), NODE_TITLES, showNode), ends);
  }
  yield "\n";
  yield* summaryLines(clearing);
}

/** The same for a result document, which is checked first. */
export function resultLines(result: unknown): Generator<string> {
  return clearingLines(checkResult(parseResult(result)));
}

export function* summaryLines({ market, network, rule, total, cost, lots }: Clearing): Generator<string> {
  const unit = market.settings.unit === undefined ? "" : ` ${printable(market.settings.unit)}`;
  const price = network.format === 1 ? "" : ` at a cost of ${exactText(parseFraction(cost))},`;
  const links = counted(market.links.id.length, "link");
  yield `Total ${exactText(parseFraction(total))}${unit} over ${links},${price} by the ${rule} rule.\n`;
  if (lots !== undefined) yield `Scheduled ${lots.total}${unit} in lots of ${lots.lot}.\n`;
  if (lots?.proof !== undefined) {
    yield "Some amounts are not whole lots, so the schedule clears the market with each cut down to whole lots.\n";
  }
}

function describeDirection({ market: { nodes, links }, flows, allocation }: Clearing, link: number): string {
  if (flows.reversed[link] === 1) return `reversed, to ${nodes.id.at(links.from[link])}`;
  return allocation.at(link) === "0" ? "either way" : `to ${nodes.id.at(links.to[link])}`;
}

/** The table's columns that have these titles, in the titles' order. */
function pickColumns(
  table: ExportTable,
  titles: readonly string[],
  show: (title: string, row: number, text: string) => string,
): Column<number>[] {
  const columns = titles.flatMap((wanted) => table.columns.find(({ title }) => title === wanted) ?? []);
  return columns.map((column) => ({
    title: column.title === "id" ? "link" : column.title,
    cell: (row) => show(column.title, row, readCell(column, row)),
    align: column.isAmount ? "right" : undefined,
  }));
}
