// A clearing as a result document: as JSON bytes, as objects, or one row at a time.
import { limits } from "../limits.ts";
import { type FieldTable, ROW_FIELDS, type RowKind, resultFields } from "../market/fields.ts";
import { fractionText, inLowestTerms } from "../market/fraction.ts";
import { type Market, nodeKind } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import { listStarts } from "../market/periods.ts";
import { type Allocation, type AnyResult, type NodeResult, REASONS } from "../market/result-schema.ts";
import { gatherSeries, seriesText } from "../market/series.ts";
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
const BOOLEANS = TextColumn.from(["false", "true"]);
const listsByClearing = new WeakMap<Clearing, ResultLists>();

export function listResultRows(clearing: Clearing): ResultLists {
  const lists = listsByClearing.get(clearing) ?? { links: listLinks(clearing), ...listNodes(clearing) };
  listsByClearing.set(clearing, lists);
  return lists;
}

function listLinks({ market, network, flows, levels, level, allocation, reason, lots }: Clearing): RowList {
  const { links, settings } = market;
  const levelIndexes = new TextColumnBuilder(levels.length);
  for (let index = 0; index < levels.length; index++) levelIndexes.push(String(index));
  const figure = (field: Field, has?: (row: number) => boolean): Field => byPeriod(market, links.id.length, field, has);
  const { linkCopies, nodeCopies } = network.layout;
  const findTaken = (opening: number): string => {
    const { numerator, denominator } = flows.shipped(nodeCopies + opening);
    return fractionText(inLowestTerms({ numerator, denominator: denominator * network.scale }));
  };
  const reversed = flagField("reversed", flows.reversed);
  const fields: Field[] = [
    ...listGivenFields(market, "link"),
    figure({ name: "level", texts: levelIndexes.finish(), entries: level, isBare: true, isNullable: true }),
    figure({ name: "allocation", texts: allocation }),
    settings.periods ? figure({ ...reversed, texts: BOOLEANS }, (row) => links.twoWay.has(row)) : reversed,
    figure({ name: "reason", texts: REASON_NAMES, entries: reason }),
    figure(
      { name: "scheduled", texts: lots?.scheduled ?? TextColumn.blank(links.id.length) },
      () => lots !== undefined,
    ),
    byOpening(market, network, "taken", findTaken),
    byOpening(market, network, "scheduledTaken", lots && ((opening) => lots.scheduled.at(linkCopies + opening))),
  ];
  return new RowList(fields, 0, links.id.length);
}

/** A figure of the network's links or nodes, as a field of the market's rows. */
function byPeriod(
  { settings: { periods } }: Market,
  rows: number,
  field: Field,
  has?: (row: number) => boolean,
): Field {
  if (periods === undefined) return field;
  return { name: field.name, texts: gatherSeries(field, rows, periods.count, has), isBare: true };
}

/** For each link with an `opening`, a list of a figure for each amount that arrives in time. */
function byOpening({ links }: Market, { layout }: Network, name: string, find?: (opening: number) => string): Field {
  if (find === undefined || links.opening.isBlank) return { name, texts: TextColumn.blank(links.id.length) };
  const lists = new TextColumnBuilder(links.id.length);
  for (let row = 0, opening = 0; row < links.id.length; row++) {
    const figures: string[] = [];
    while (layout.openings[opening]?.row === row) figures.push(find(opening++));
    lists.push(links.opening.has(row) ? seriesText(figures) : "");
  }
  return { name, texts: lists.finish(), isBare: true };
}

function listNodes({ market, shipped, received }: Clearing): Omit<ResultLists, "links"> {
  const lists = market.nodeLists.map(({ kind, start, end }) => {
    const fields = listGivenFields(market, kind);
    if (kind !== "demander") fields.push(byPeriod(market, end, { name: "shipped", texts: shipped }));
    if (kind !== "supplier") fields.push(byPeriod(market, end, { name: "received", texts: received }));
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

/** For a market without periods, as is `nodeRow`. */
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
  const { unit, periods } = market.settings;
  return {
    format,
    rule,
    unit,
    periods: periods && { ...periods, starts: listStarts(periods) },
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

/** Generous for what the proof and a signature add for each link, and for each node of the network. */
const PROOF_BYTES_A_ROW = 60;

function refuseOversizedResult(clearing: Clearing): void {
  const { levels, market, network } = clearing;
  let size = levels.starts[levels.length] + PROOF_BYTES_A_ROW * (market.links.id.length + network.nodeCount);
  for (const list of Object.values(listResultRows(clearing))) size += list.measure();
  if (size <= limits.resultBytes) return;
  const limit = `the limit of ${withCommas(limits.resultBytes / 2 ** 20)} MiB`;
  refuse("", `this market's result would be larger than ${limit}; use shorter ids, or weights with fewer digits`);
}
