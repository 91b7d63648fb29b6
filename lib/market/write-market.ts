// A market's rows, ready to be written.
import { type Field, RowList, writeJsonDocument } from "../support/row-list.ts";
import { type FieldTable, type LinkField, type NodeField, ROW_FIELDS, type RowKind } from "./fields.ts";
import { type Market, marketFormat } from "./market.ts";
import { hasSeries, quoteNumbers } from "./series.ts";

/** A market's rows of one kind. They are those from `start` up to `end` of its links, or of its nodes. */
export interface Rows {
  readonly kind: RowKind;
  readonly start: number;
  readonly end: number;
}

/** In the order of a market document: the nodes' lists, and then the links. */
export function listRows({ nodeLists, links }: Market): Rows[] {
  return [...nodeLists, { kind: "link", start: 0, end: links.id.length }];
}

/** The columns of the fields in `table`. A link's ends are given by their ids. */
export function listFields({ nodes, links }: Market, kind: RowKind, table: FieldTable = ROW_FIELDS[kind]): Field[] {
  return Object.entries(table).map(([name, { type, isCount }]) => {
    const column = kind === "link" ? links[name as LinkField] : nodes[name as NodeField];
    if (column instanceof Int32Array) return { name, texts: nodes.id, entries: column };
    if (type === "number" && hasSeries(column)) return { name, texts: quoteNumbers(column), isBare: true };
    return { name, texts: column, isBare: type === "flag" || isCount };
  });
}

/** The market as JSON in chunks, which reads back as the same market. */
export function writeMarketJson(market: Market): Generator<Uint8Array> {
  const { format: _given, ...settings } = market.settings;
  const lists = listRows(market).map(({ kind, start, end }) => [
    `${kind}s`,
    new RowList(listFields(market, kind), start, end),
  ]);
  return writeJsonDocument({ format: marketFormat(market), ...settings, ...Object.fromEntries(lists) });
}
