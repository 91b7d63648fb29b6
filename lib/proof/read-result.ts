// Reads a result document into columns. That checks its shape, and says nothing of its figures.
import type * as z from "zod";
import { limits } from "../limits.ts";
import { joinLists, type NodeLists } from "../market/assemble.ts";
import type { Market } from "../market/market.ts";
import { LINK_ID_LENGTH } from "../market/market-schema.ts";
import * as plain from "../market/plain-values.ts";
import { listsNodes } from "../market/read-market.ts";
import * as schemas from "../market/result-schema.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { type Columns, compile, parseList, uncheckedList } from "../support/list-format.ts";
import { scanJson } from "../support/scan-json.ts";
import type { TextColumn } from "../support/text-column.ts";

const NODES_WORTH_COMPILING = 5000;

const id = plain.isTextUpTo(limits.idLength);
const figure = plain.isTextUpTo(Number.POSITIVE_INFINITY);
const amount = plain.isPlainAmount;
const weight = plain.isPlainWeight;

const LISTS = {
  levels: { row: schemas.exactSchema, limit: schemas.MOST_LEVELS, fields: { value: plain.isPlainLevel } },
  links: {
    row: schemas.allocationSchema,
    limit: limits.links,
    fields: {
      id: plain.isTextUpTo(LINK_ID_LENGTH),
      from: id,
      to: id,
      capacity: plain.isPlainCapacity,
      twoWay: plain.isTrue,
      cost: amount,
      weight,
      level: plain.isPlainIndex,
      allocation: figure,
      reversed: plain.isTrue,
      reason: plain.isOneOf(schemas.REASONS),
      scheduled: figure,
    },
  },
  suppliers: {
    row: schemas.shipmentSchema,
    limit: limits.nodes,
    fields: { id, supply: amount, weight, shipped: figure },
  },
  demanders: {
    row: schemas.deliverySchema,
    limit: limits.nodes,
    fields: { id, demand: amount, weight, received: figure },
  },
  nodes: {
    row: schemas.nodeResultSchema,
    limit: limits.nodes,
    fields: {
      id,
      supply: amount,
      demand: amount,
      weight,
      lon: plain.isNeverPlain,
      lat: plain.isNeverPlain,
      shipped: figure,
      received: figure,
    },
  },
};

const unchecked = { levels: uncheckedList(LISTS.levels), links: uncheckedList(LISTS.links) };
const twoListOutline = schemas.resultSchema.extend({
  ...unchecked,
  suppliers: uncheckedList(LISTS.suppliers),
  demanders: uncheckedList(LISTS.demanders),
});
const networkOutline = schemas.networkResultSchema.extend({ ...unchecked, nodes: uncheckedList(LISTS.nodes) });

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

  const levels = parseList(LISTS.levels, outline.levels, "levels").value;
  const links = parseList(LISTS.links, outline.links, "links");
  const nodeLists: NodeLists =
    "nodes" in outline
      ? { nodes: parseList(LISTS.nodes, outline.nodes, "nodes") }
      : {
          suppliers: parseList(LISTS.suppliers, outline.suppliers, "suppliers"),
          demanders: parseList(LISTS.demanders, outline.demanders, "demanders"),
        };
  const { format, rule, unit, lot, draw, total, cost, scheduledTotal, proof } = outline;
  const market = joinLists({ rule, unit, lot }, nodeLists, links);
  // The ends are in the market as numbers, so their ids need not be kept.
  const { from: _from, to: _to, ...linkColumns } = links;
  const lists = { links: linkColumns, ...nodeLists };
  return { format, rule, unit, lot, draw, total, cost, scheduledTotal, proof, market, levels, lists, signed };
}
