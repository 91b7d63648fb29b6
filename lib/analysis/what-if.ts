import * as z from "zod";
import { changeShape, fieldNames, ROW_FIELDS, type RowKind } from "../market/fields.ts";
import type { Fraction } from "../market/fraction.ts";
import { refuseFreeCycles } from "../market/free-cycles.ts";
import type { Market } from "../market/market.ts";
import type { Rule } from "../market/market-schema.ts";
import type { Clearing } from "../proof/clearing.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { TextColumn } from "../support/text-column.ts";
import { type Change, describeChange, listMovesBetween, type Moves } from "./moves.ts";
import { indexIds } from "./names.ts";
import { figure, toAmount } from "./outcome.ts";
import {
  type AnyDocument,
  chooseRule,
  clearExactly,
  parseSubject,
  type RuleOption,
  type Subject,
  unitField,
} from "./subject.ts";

const changesSchema = z.strictObject(
  Object.fromEntries(
    fieldNames(ROW_FIELDS).map((kind) => {
      const row = z.strictObject({ id: ROW_FIELDS[kind].id.inResult, ...changeShape(ROW_FIELDS[kind]) });
      const rows = z.array(row.refine((fields) => Object.keys(fields).length > 1, "has nothing but an id"));
      return [`${kind}s`, rows.default([])];
    }),
  ),
);

type Text = string | number;

/** An id, and new values for some of a table's fields. */
type ChangedRow<Table> = { id: Text } & {
  -readonly [Name in keyof Table as Table[Name] extends { inChanges: z.ZodType } ? Name : never]?: z.input<
    Table[Name]["inChanges" & keyof Table[Name]]
  >;
};

/** New amounts for some of a market's rows. */
export type Changes = {
  links?: { id: Text; capacity: Text }[] | undefined;
  suppliers?: { id: Text; supply: Text }[] | undefined;
  demanders?: { id: Text; demand: Text }[] | undefined;
};

/** The same with costs and weights. A network's node may stand under `nodes`, or under the list for its amount. */
export type NetworkChanges = { [Kind in RowKind as `${Kind}s`]?: ChangedRow<(typeof ROW_FIELDS)[Kind]>[] | undefined };

export interface WhatIf extends Moves {
  readonly rule: Rule;
  readonly unit?: string;
  readonly total: Change;
  /** The total cost, where the market has transit, costs or weights, before or after. */
  readonly cost?: Change;
}

/**
 * Clears a market as it is and with some amounts changed, and lists the exact flows and totals that move.
 *
 * @example
 * whatIf(market, { links: [{ id: "barge", capacity: 40 }, { id: "rail", cost: 2 }] }).total.change; // "-60"
 */
export function whatIf(document: AnyDocument, changes: NetworkChanges, options: RuleOption = {}): WhatIf {
  return tryChanges(parseSubject(document), changes, options);
}

export function tryChanges(subject: Subject, changes: NetworkChanges, options: RuleOption): WhatIf {
  const { market } = subject;
  const rule = chooseRule(subject, options);
  const changed = applyChanges(market, parseWith(changesSchema, changes));
  const [before, after] = [clearExactly(subject, rule), clearExactly({ market: changed }, rule)];
  const changeIn = (read: (clearing: Clearing) => Fraction): Change =>
    describeChange(figure(before.network, read(before)), figure(after.network, read(after)));
  return {
    rule,
    ...unitField(market),
    total: changeIn(({ network, flows }) => toAmount(network, flows.total)),
    ...(after.network.format > 1 && { cost: changeIn(({ flows }) => flows.cost) }),
    ...listMovesBetween(market, before, after),
  };
}

function applyChanges(market: Market, changes: z.output<typeof changesSchema>): Market {
  const edits = { links: new Map<string, Map<number, string>>(), nodes: new Map<string, Map<number, string>>() };
  const findRow = prepareLookUp(market);
  for (const [list, rows] of Object.entries(changes)) {
    const kind = list.slice(0, -1) as RowKind;
    const columns = kind === "link" ? edits.links : edits.nodes;
    for (const { id, ...fields } of rows) {
      for (const [field, value] of Object.entries<string | undefined>(fields)) {
        if (value === undefined) continue;
        const column = columns.get(field) ?? new Map<number, string>();
        const row = findRow(kind, field, id);
        if (column.has(row)) refuse("", `the ${field} of ${kind} ${quote(id)} is changed twice`);
        columns.set(field, column.set(row, value));
      }
    }
  }
  const changed = {
    ...market,
    links: editColumns(market.links, edits.links),
    nodes: editColumns(market.nodes, edits.nodes),
  };
  refuseFreeCycles(changed);
  return changed;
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

function editColumns<Columns extends object>(columns: Columns, edits: Map<string, Map<number, string>>): Columns {
  const edited = [...edits].map(([field, values]) => {
    const column = columns[field as keyof Columns] as TextColumn;
    return [field, TextColumn.from(Array.from(column, (text, row) => values.get(row) ?? text))];
  });
  return { ...columns, ...Object.fromEntries(edited) };
}
