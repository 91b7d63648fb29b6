// Reads a result document into columns. That checks its shape, and says nothing of its figures.
import type * as z from "zod";
import { limits } from "../limits.ts";
import { joinLists, type LinkColumns } from "../market/assemble.ts";
import { pickPart, ROW_FIELDS, type RowKind, resultFields } from "../market/fields.ts";
import type { Market } from "../market/market.ts";
import * as plain from "../market/plain-values.ts";
import { listsNodes } from "../market/read-market.ts";
import * as schemas from "../market/result-schema.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { type Columns, compile, type ListFormat, parseLists, uncheckedLists } from "../support/list-format.ts";
import { scanJson } from "../support/scan-json.ts";
import type { TextColumn } from "../support/text-column.ts";

const NODES_WORTH_COMPILING = 5000;

const figure = plain.isTextUpTo(Number.POSITIVE_INFINITY);

function listFormat(kind: RowKind, row: z.ZodType, figures: ListFormat["fields"]): ListFormat {
  const fields = { ...pickPart(resultFields(ROW_FIELDS[kind]), "isPlain"), ...figures };
  return { row, limit: kind === "link" ? limits.links : limits.nodes, fields };
}

const LISTS = {
  levels: { row: schemas.exactSchema, limit: schemas.MOST_LEVELS, fields: { value: plain.isPlainLevel } },
  links: listFormat("link", schemas.allocationSchema, {
    level: plain.isPlainIndex,
    allocation: figure,
    reversed: plain.isTrue,
    reason: plain.isOneOf(schemas.REASONS),
    scheduled: figure,
  }),
  suppliers: listFormat("supplier", schemas.shipmentSchema, { shipped: figure }),
  demanders: listFormat("demander", schemas.deliverySchema, { received: figure }),
  nodes: listFormat("node", schemas.nodeResultSchema, { shipped: figure, received: figure }),
};

const twoLists = uncheckedLists(LISTS, ["levels", "links", "suppliers", "demanders"]);
const oneList = uncheckedLists(LISTS, ["levels", "links", "nodes"]);
const twoListOutline = schemas.resultSchema.extend(twoLists);
const networkOutline = schemas.networkResultSchema.extend(oneList);

type Outline = z.output<typeof twoListOutline | typeof networkOutline>;

/** What a result says, before the checker has looked at it. */
export interface ClaimedResult
  extends Pick<Outline, "format" | "rule" | "unit" | "lot" | "draw" | "total" | "cost" | "scheduledTotal" | "proof"> {
  /** The market that it claims to clear. */
  readonly market: Market;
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
  const isLarge = (unsigned.nodes ?? unsigned.demanders)?.length > NODES_WORTH_COMPILING;
  const outline = parseWith(isLarge ? compile(schema) : schema, isObject ? unsigned : document);

  const { lists, rest } = parseLists(LISTS, outline);
  const { levels, links, ...nodeLists } = lists as Required<typeof lists>;
  const { rule, unit, lot } = rest;
  const market = joinLists({ rule, unit, lot }, nodeLists, links as LinkColumns);
  // The ends are in the market as numbers, so their ids need not be kept.
  const { from: _from, to: _to, ...linkColumns } = links;
  return { ...rest, market, levels: levels.value, lists: { links: linkColumns, ...nodeLists }, signed };
}
