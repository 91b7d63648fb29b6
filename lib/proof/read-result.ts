// Reads a result document into columns. That checks its shape, and says nothing of its figures.
import * as z from "zod";
import { limits } from "../limits.ts";
import { joinLists, type LinkColumns } from "../market/assemble.ts";
import { periodShape, pickPart, ROW_FIELDS, type RowKind, resultFields } from "../market/fields.ts";
import type { Market } from "../market/market.ts";
import type { Periods } from "../market/periods.ts";
import * as plain from "../market/plain-values.ts";
import { listsNodes } from "../market/read-market.ts";
import * as schemas from "../market/result-schema.ts";
import { oneOrList, parseWith, refuse } from "../support/input-error.ts";
import {
  type Columns,
  compile,
  type ListFormat,
  type PlainTest,
  parseLists,
  uncheckedLists,
} from "../support/list-format.ts";
import { scanJson } from "../support/scan-json.ts";
import type { TextColumn } from "../support/text-column.ts";

const NODES_WORTH_COMPILING = 5000;

const OPEN_LIST = 0x5b;

// In a column, text that began with a bracket would pass for a series.
const figureSchema = z.string().refine((text) => !text.startsWith("["), "must be a decimal");
const isText = plain.isTextUpTo(Number.POSITIVE_INFINITY);
const isFigure: PlainTest = (bytes, start, end, isString) =>
  isText(bytes, start, end, isString) && bytes[start] !== OPEN_LIST;
const isBare = (words: string[]): PlainTest => plain.isOneOf(words, false);
const [isNull, isReason] = [isBare(["null"]), plain.isOneOf(schemas.REASONS)];
const isLevelOrNull: PlainTest = (...value) => plain.isPlainIndex(...value) || isNull(...value);

/** A figure's schema and plain test. It is read as one value or as a series, and the checker sees to which is due. */
type Figure = readonly [z.ZodType, PlainTest];

const link = schemas.allocationSchema.shape;
const figure: Figure = [
  oneOrList(figureSchema, figureSchema),
  plain.isOneOrList(isFigure, plain.isString(plain.isPlainAmount)),
];
const optionalFigure: Figure = [figure[0].optional(), figure[1]];
const LINK_FIGURES: Record<string, Figure> = {
  level: [oneOrList(link.level, link.level), plain.isOneOrList(plain.isPlainIndex, isLevelOrNull)],
  allocation: figure,
  reversed: [oneOrList(link.reversed, z.boolean()), plain.isOneOrList(plain.isTrue, isBare(["false", "true"]))],
  reason: [oneOrList(link.reason, link.reason), plain.isOneOrList(isReason, isReason)],
  scheduled: [optionalFigure[0].refine((text) => text !== "", "must not be empty"), figure[1]],
  taken: [schemas.periodAllocationSchema.shape.taken, plain.isNeverPlain],
  scheduledTaken: [schemas.periodAllocationSchema.shape.scheduledTaken, plain.isNeverPlain],
};

/** The fields of a row that follow from the proof. */
export const FIGURES = [...Object.keys(LINK_FIGURES), "shipped", "received"];

function listFormat(kind: RowKind, figures: Record<string, Figure>): ListFormat {
  const given = resultFields(ROW_FIELDS[kind]);
  const pick = <Part extends 0 | 1>(part: Part): Record<string, Figure[Part]> =>
    Object.fromEntries(Object.entries(figures).map(([name, parts]) => [name, parts[part]]));
  return {
    row: z.strictObject({ ...periodShape(given, "inResult"), ...pick(0) }),
    limit: kind === "link" ? limits.links : limits.nodes,
    fields: { ...pickPart(given, "isPlain"), ...pick(1) },
  };
}

const LISTS = {
  levels: { row: schemas.exactSchema, limit: schemas.MOST_LEVELS, fields: { value: plain.isPlainLevel } },
  links: listFormat("link", LINK_FIGURES),
  suppliers: listFormat("supplier", { shipped: figure }),
  demanders: listFormat("demander", { received: figure }),
  nodes: listFormat("node", { shipped: figure, received: figure }),
};

const twoLists = uncheckedLists(LISTS, ["levels", "links", "suppliers", "demanders"]);
const oneList = uncheckedLists(LISTS, ["levels", "links", "nodes"]);
const twoListOutline = schemas.resultSchema.extend(twoLists);
const networkOutline = schemas.networkResultSchema.extend({
  ...oneList,
  periods: schemas.periodResultSchema.shape.periods.optional(),
});

type Outline = z.output<typeof twoListOutline | typeof networkOutline>;

/** What a result says, before the checker has looked at it. */
export interface ClaimedResult
  extends Pick<Outline, "format" | "rule" | "unit" | "lot" | "draw" | "total" | "cost" | "scheduledTotal" | "proof"> {
  /** The market that it claims to clear. */
  readonly market: Market;
  /** Where it says that its periods start. */
  readonly starts: readonly string[] | undefined;
  readonly levels: TextColumn;
  /** Every field of its rows, by the name of their list. */
  readonly lists: Readonly<Record<string, Partial<Columns<string>>>>;
  /** The field of that name, as it came. lib/signed reads it. */
  readonly signed: unknown;
}

/** UTF-8 JSON as a document for `parseResult`, with a result's lists already in columns. Any other is as it was. */
export function scanResultJson(bytes: Uint8Array): unknown {
  return scanJson(bytes, LISTS);
}

export function readResultJson(bytes: Uint8Array): ClaimedResult {
  return parseResult(scanResultJson(bytes));
}

/** Throws an InputError for a document that is not a result. */
export function parseResult(document: unknown): ClaimedResult {
  const isObject = typeof document === "object" && document !== null && !Array.isArray(document);
  if (isObject && "links" in document && !("proof" in document) && !("total" in document)) {
    refuse("", "this is a market, not a result: it has no total and no proof");
  }
  const { signed, ...unsigned } = Object(document);
  const schema: z.ZodType<Outline> = listsNodes(document) ? networkOutline : twoListOutline;
  const isLarge = (unsigned.proof?.nodes ?? unsigned.demanders)?.length > NODES_WORTH_COMPILING;
  const outline = parseWith(isLarge ? compile(schema) : schema, isObject ? unsigned : document);

  const { lists, rest } = parseLists(LISTS, outline);
  const { levels, links, ...nodeLists } = lists as Required<typeof lists>;
  const { rule, unit, lot } = rest;
  const { starts, ...calendar } = ("periods" in outline && outline.periods) || {};
  const periods = starts && (calendar as Periods);
  const market = joinLists({ rule, unit, lot, periods }, nodeLists, links as LinkColumns);
  // The ends are in the market as numbers, so their ids need not be kept.
  const { from: _from, to: _to, ...linkColumns } = links;
  return { ...rest, market, starts, levels: levels.value, lists: { links: linkColumns, ...nodeLists }, signed };
}
