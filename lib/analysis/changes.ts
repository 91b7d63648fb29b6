// The changes that `whatIf` takes, and the market that they make.
import * as z from "zod";
import { checkMarket } from "../market/check-market.ts";
import {
  changeShape,
  type FieldDefinition,
  type FieldTable,
  fieldNames,
  ROW_FIELDS,
  type RowKind,
} from "../market/fields.ts";
import { type Market, nameLink } from "../market/market.ts";
import { findPeriod } from "../market/periods.ts";
import { readValues, seriesText } from "../market/series.ts";
import { namePeriod } from "../market/unroll.ts";
import { oneOrList, parseWith, refuse } from "../support/input-error.ts";
import type { Path } from "../support/phrase.ts";
import { quote } from "../support/text.ts";
import { TextColumn } from "../support/text-column.ts";
import { indexIds } from "./names.ts";

type Text = string | number;

/** A row's id. With `period`, a date or time in it or its number from 1, the change is to that period alone. */
type Target = { id: Text; period?: Text | undefined };

/** A series may stand for an amount that goes by period. Null takes a delay, an opening, a closing or a priority away. */
type NewValue<Field, One> =
  One | (Field extends { isByPeriod: true } ? (Text | null)[] : never) | (Field extends { since: 3 } ? null : never);

/** New values for some of a table's fields. */
type ChangedRow<Table> = Target & {
  -readonly [Name in keyof Table as Table[Name] extends { inChanges: z.ZodType } ? Name : never]?: NewValue<
    Table[Name],
    z.input<Table[Name]["inChanges" & keyof Table[Name]]>
  >;
};

/** New amounts for some of a market's rows. */
export type Changes = {
  links?: { id: Text; capacity: Text }[] | undefined;
  suppliers?: { id: Text; supply: Text }[] | undefined;
  demanders?: { id: Text; demand: Text }[] | undefined;
};

/** The same for any field. A network's node may stand under `nodes`, or under the list for its amount. */
export type NetworkChanges = { [Kind in RowKind as `${Kind}s`]?: ChangedRow<(typeof ROW_FIELDS)[Kind]>[] | undefined };

/** The schema of a field's new value. It gives undefined for none, which a delay of 0 is too. */
function makeValueSchema({ inChanges, isByPeriod, since }: FieldDefinition): z.ZodType {
  const one = inChanges as z.ZodType;
  if (isByPeriod) return oneOrList(one, one.nonoptional().nullable());
  return since === 3 ? one.nullable() : one;
}

const valueSchemas = new Map<FieldDefinition, z.ZodType>();

/** A field's new value as its column would have it, or a list of such. Throws an InputError for the place `at`. */
export function parseValue(kind: RowKind, field: string, given: unknown, at: Path): string | string[] {
  const table: FieldTable = ROW_FIELDS[kind];
  const schema = valueSchemas.get(table[field]) ?? makeValueSchema(table[field]);
  valueSchemas.set(table[field], schema);
  const value = parseWith(schema, given, at);
  return Array.isArray(value) ? value.map((item) => item ?? "") : String(value ?? "");
}

const periodSchema = z.union([z.string().max(40), z.int()], { error: "must be a date, a time or a period's number" });

const changesSchema = z.strictObject(
  Object.fromEntries(
    fieldNames(ROW_FIELDS).map((kind) => {
      const fields = Object.keys(changeShape(ROW_FIELDS[kind]));
      const row = z.strictObject({
        id: ROW_FIELDS[kind].id.inResult,
        period: periodSchema.optional(),
        ...Object.fromEntries(fields.map((field) => [field, z.unknown().optional()])),
      });
      const hasField = (given: object): boolean => fields.some((field) => field in given);
      return [`${kind}s`, z.array(row.refine(hasField, "has nothing but an id")).default([])];
    }),
  ),
);

const ALL_PERIODS = -1;

/** By field and row, the new text for each period, or for ALL_PERIODS. */
type Edits = Map<string, Map<number, Map<number, string>>>;

/** Throws an InputError for a bad change, and for a changed market that could not be read from a file either. */
export function applyChanges(market: Market, changes: NetworkChanges): Market {
  const edits: Record<"links" | "nodes", Edits> = { links: new Map(), nodes: new Map() };
  const findRow = prepareLookUp(market);
  for (const [list, rows] of Object.entries(parseWith(changesSchema, changes))) {
    const kind = list.slice(0, -1) as RowKind;
    const columns = kind === "link" ? edits.links : edits.nodes;
    for (const [index, { id, period: named, ...fields }] of rows.entries()) {
      const period =
        named === undefined ? ALL_PERIODS : findPeriod(market.settings.periods, named, [list, index, "period"]);
      for (const [field, given] of Object.entries(fields)) {
        if (given === undefined) continue;
        const value = parseValue(kind, field, given, [list, index, field]);
        const row = findRow(kind, field, id);
        const fail = (fault: string): never => refuse("", `the ${field} of ${kind} ${quote(id)} ${fault}`);
        if (period !== ALL_PERIODS) {
          if (!goesByPeriod(kind, field)) fail("does not go by period, so it cannot be changed for just one");
          if (Array.isArray(value)) fail("is given a list for one period; give one value, or leave the period out");
        }
        const column = columns.get(field) ?? new Map<number, Map<number, string>>();
        const texts = column.get(row) ?? new Map<number, string>();
        if (period === ALL_PERIODS ? texts.size > 0 : texts.has(period) || texts.has(ALL_PERIODS)) {
          fail(`is changed twice${period === ALL_PERIODS ? "" : namePeriod(market, period)}`);
        }
        columns.set(field, column.set(row, texts.set(period, Array.isArray(value) ? seriesText(value) : value)));
      }
    }
  }
  const count = market.settings.periods?.count ?? 1;
  const changed = {
    ...market,
    links: editColumns(market.links, edits.links, count),
    nodes: editColumns(market.nodes, edits.nodes, count),
  };
  for (const link of edits.links.get("delay")?.keys() ?? []) {
    if (market.links.from[link] !== market.links.to[link] || changed.links.delay.has(link)) continue;
    refuse("", `${nameLink(market, link)} is a store, and needs a delay of 1; to close it, give it a capacity of 0`);
  }
  checkMarket(changed);
  return changed;
}

/** An opening goes by its period of arrival. */
function goesByPeriod(kind: RowKind, field: string): boolean {
  const table: FieldTable = ROW_FIELDS[kind];
  return table[field].isByPeriod === true || field === "opening";
}

/** Returns a function that finds the row which a change of one field is for. */
function prepareLookUp({ links, nodes, nodeLists }: Market): (kind: RowKind, field: string, id: string) => number {
  const findLink = indexIds(links.id, "link");
  const findNode = indexIds(nodes.id, "node");
  const lists = nodeLists.map(({ kind, start, end }) => ({
    kind,
    find: kind === "node" ? findNode : indexIds(nodes.id, kind, start, end),
  }));
  return (kind, field, id) => {
    if (kind === "link") return findLink(id);
    const fitting = lists.filter(
      (list) => field in ROW_FIELDS[list.kind] && (list.kind === kind || list.kind === "node" || kind === "node"),
    );
    if (fitting.length === 1) return fitting[0].find(id);
    // The field is one that suppliers and demanders both have, so the id must tell which is meant.
    const node = findNode(id);
    for (let other = Math.max(nodeLists[0].end, node + 1); other < nodes.id.length; other++) {
      if (nodes.id.equals(other, nodes.id, node)) refuse("", `${quote(id)} is both a supplier and a demander`);
    }
    return node;
  };
}

function editColumns<Columns extends object>(columns: Columns, edits: Edits, periodCount: number): Columns {
  const edited = [...edits].map(([field, rows]) => {
    const column = columns[field as keyof Columns] as TextColumn;
    const editRow = (old: string, row: number): string => {
      const texts = rows.get(row);
      if (texts === undefined) return old;
      return texts.get(ALL_PERIODS) ?? editSeries(field, readValues(column, row), texts, periodCount);
    };
    return [field, TextColumn.from(Array.from(column, editRow))];
  });
  return { ...columns, ...Object.fromEntries(edited) };
}

function editSeries(field: string, old: string[], texts: Map<number, string>, periodCount: number): string {
  if (field === "opening") {
    const length = Math.max(old.length, ...Array.from(texts.keys(), (period) => period + 1));
    return seriesText(Array.from({ length }, (_, period) => (texts.get(period) ?? old[period]) || "0"));
  }
  return seriesText(
    Array.from({ length: periodCount }, (_, period) => texts.get(period) ?? old[period] ?? old[0] ?? ""),
  );
}
