// Makes the rows of a table into links.

import { UNLIMITED } from "../../market/amount.ts";
import { defaultLinkId, fieldNames, ROW_FIELDS } from "../../market/fields.ts";
import { Faults } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { type TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import { TextIndex } from "../../support/text-index.ts";
import type { Field, ReadOptions } from "../options.ts";
import { findIndexes, replaceEntries, type Table } from "../tables/table.ts";

const LINK_VALUES = fieldNames(ROW_FIELDS.link).filter((field) => field !== "from" && field !== "to");

export function readLinks(table: Table, options: ReadOptions): Table {
  const links = table.select(findLinkRows(table));
  const columns: [Field, TextColumn][] = [["id", numberParallelLinks(links, options)]];
  const [capacity, cost] = [links.column("capacity"), links.column("cost")];
  if (options.assumeUnlimited && capacity.isBlank && !cost.isBlank) {
    options.warn?.("the links have costs and no capacities, so each is taken as unlimited");
    columns.push(["capacity", replaceEntries(capacity, () => UNLIMITED)]);
  }
  const [costless] = cost.isBlank ? [] : findIndexes(links.length, (link) => !cost.has(link));
  if (costless !== undefined)
    options.warn?.(`${links.place(costless, "cost")} is empty; a link without a cost costs 1`);
  return links.withColumns(columns);
}

/** A row with only a node and its amount adds that node without a link. */
function findLinkRows(table: Table): Int32Array {
  const faults = new Faults();
  const [from, to] = [table.column("from"), table.column("to")];
  const rows = findIndexes(table.length, (row) => {
    if (from.has(row) && to.has(row)) return true;
    const [own, other] = from.has(row) ? (["supply", "demand"] as const) : (["demand", "supply"] as const);
    const isGiven = (field: Field): boolean => table.column(field).has(row);
    const isNodeAlone = (from.has(row) || to.has(row)) && isGiven(own) && ![other, ...LINK_VALUES].some(isGiven);
    if (!isNodeAlone)
      faults.add(table.place(row, from.has(row) ? "to" : "from"), "is empty; a link needs both its ends");
    return false;
  });
  faults.throwAny();
  return rows;
}

/**
 * Published networks have parallel links and no ids, so the second is called FROM->TO#2. In a table that holds a whole
 * market, a pair that stands twice for one operator is more likely a row pasted twice, and is left to be refused.
 */
function numberParallelLinks(links: Table, options: ReadOptions): TextColumn {
  const [given, from, to, operator] = (["id", "from", "to", "operator"] as const).map((field) => links.column(field));
  if (!given.isBlank || (links.kind === "market" && operator.isBlank)) return given;
  const pairs = new TextColumnBuilder(links.length);
  for (let link = 0; link < links.length; link++) {
    pairs.writer.writeBytes(from.bytes, from.starts[link], from.starts[link + 1]);
    pairs.writer.writeAscii("\0");
    pairs.pushFrom(to, link);
  }
  const keys = pairs.finish();
  const index = new TextIndex(keys);
  const counts = new Map<number, number>();
  const names = new Map<number, string>();
  const held = new Set<string>();
  for (const link of index.repeats) {
    const first = index.findEntry(keys, link);
    const holding = `${first} ${operator.at(link)}`;
    if (links.kind === "market" && (operator.equals(link, operator, first) || held.has(holding))) return given;
    held.add(holding);
    counts.set(first, (counts.get(first) ?? 1) + 1);
    names.set(link, `${defaultLinkId(from.at(link), to.at(link))}#${counts.get(first)}`);
  }
  const [[link, name] = []] = names;
  if (link === undefined) return given;
  const reading = `joins the same two nodes as ${links.place(index.findEntry(keys, link))}, and is read as a further link`;
  options.warn?.(`${links.place(link)} ${reading}, ${quote(name as string)}`);
  return replaceEntries(given, (row) => names.get(row));
}
