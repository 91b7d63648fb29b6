// A clearing as a result document: as JSON bytes, as objects, or one row at a time.
import { limits } from "../limits.ts";
import { type FieldTable, ROW_FIELDS, type RowKind, resultFields } from "../market/fields.ts";
import { type Market, nodeKind } from "../market/market.ts";
import { type Allocation, type AnyResult, type NodeResult, REASONS } from "../market/result-schema.ts";
import { listFields } from "../market/write-market.ts";
import { refuse } from "../support/input-error.ts";
import { type Field, flagField, RowList, toPlainDocument, writeJsonDocument } from "../support/row-list.ts";
import { withCommas } from "../support/text.ts";
import { TextColumn, TextColumnBuilder } from "../support/text-column.ts";
import type { Clearing } from "./clearing.ts";
import { describeProof } from "./proof-document.ts";

/** The result's lists by their names: `links`, and `nodes` or else `suppliers` and `demanders`. */
export type ResultLists = { readonly links: RowList } & Readonly<
  Partial<Record<"nodes" | "suppliers" | "demanders", RowList>>
>;

const REASON_NAMES = TextColumn.from(REASONS);
const listsByClearing = new WeakMap<Clearing, ResultLists>();

export function listResultRows(clearing: Clearing): ResultLists {
  const lists = listsByClearing.get(clearing) ?? { links: listLinks(clearing), ...listNodes(clearing) };
  listsByClearing.set(clearing, lists);
  return lists;
}

function listLinks({ market, flows, levels, level, allocation, reason, lots }: Clearing): RowList {
  const levelIndexes = new TextColumnBuilder(levels.length);
  for (let index = 0; index < levels.length; index++) levelIndexes.push(String(index));
  const fields: Field[] = [
    ...listGivenFields(market, "link"),
    { name: "level", texts: levelIndexes.finish(), entries: level, isBare: true, isNullable: true },
    { name: "allocation", texts: allocation },
    flagField("reversed", flows.reversed),
    { name: "reason", texts: REASON_NAMES, entries: reason },
    { name: "scheduled", texts: lots?.scheduled ?? TextColumn.blank(level.length) },
  ];
  return new RowList(fields, 0, level.length);
}

function listNodes({ market, shipped, received }: Clearing): Omit<ResultLists, "links"> {
  const lists = market.nodeLists.map(({ kind, start, end }) => {
    const fields = listGivenFields(market, kind);
    if (kind !== "demander") fields.push({ name: "shipped", texts: shipped });
    if (kind !== "supplier") fields.push({ name: "received", texts: received });
    return [`${kind}s`, new RowList(fields, start, end)];
  });
  return Object.fromEntries(lists);
}

/** The fields that a result repeats from its market. */
function listGivenFields(market: Market, kind: RowKind): Field[] {
  const table: FieldTable = resultFields(ROW_FIELDS[kind]);
  return listFields(market, kind, table).map((field) => ({
    ...field,
    isNullable: table[field.name].inResult.safeParse(null).success,
  }));
}

export function linkRow(clearing: Clearing, link: number): Allocation {
  return listResultRows(clearing).links.rowAt(link) as Allocation;
}

export function nodeRow(clearing: Clearing, node: number): NodeResult {
  return listResultRows(clearing)[`${nodeKind(clearing.market, node)}s`]?.rowAt(node) as NodeResult;
}

/** The result's fields in their order. Lists are RowLists, a TextColumn or Int32Arrays, and a missing field is undefined. */
export function describeResult(clearing: Clearing): Record<string, unknown> {
  const { market, network, rule, total, cost, lots, levels } = clearing;
  const { format } = network;
  return {
    format,
    rule,
    unit: market.settings.unit,
    total,
    cost: format === 1 ? undefined : cost,
    lot: lots?.lot,
    draw: lots?.draw,
    scheduledTotal: lots?.total,
    levels,
    ...listResultRows(clearing),
    proof: describeProof(clearing, clearing.proof, lots?.proof),
  };
}

export function toResult(clearing: Clearing): AnyResult {
  return toPlainDocument(describeResult(clearing)) as AnyResult;
}

/** JSON in chunks, with the fields of `extra` at the end. A result that `verify` could not read is refused. */
export function writeResultJson(clearing: Clearing, extra: object = {}): Generator<Uint8Array> {
  refuseOversizedResult(clearing);
  return writeJsonDocument({ ...describeResult(clearing), ...extra });
}

/** Generous for what the proof and a signature add for each row. */
const PROOF_BYTES_A_ROW = 60;

function refuseOversizedResult(clearing: Clearing): void {
  const { levels } = clearing;
  let size = levels.starts[levels.length];
  for (const list of Object.values(listResultRows(clearing)))
    size += list.measure() + PROOF_BYTES_A_ROW * (list.end - list.start);
  if (size <= limits.resultBytes) return;
  const limit = `the limit of ${withCommas(limits.resultBytes / 2 ** 20)} MiB`;
  refuse("", `this market's result would be larger than ${limit}; use shorter ids, or weights with fewer digits`);
}
