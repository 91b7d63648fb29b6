// Reads a market document into columns.
import { limits } from "../limits.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { parseLists, uncheckedLists } from "../support/list-format.ts";
import { scanJson } from "../support/scan-json.ts";
import { assembleMarket, type LinkColumns } from "./assemble.ts";
import { pickPart, ROW_FIELDS } from "./fields.ts";
import type { Market } from "./market.ts";
import { demanderSchema, periodLinkSchema, periodNodeSchema, settingsSchema, supplierSchema } from "./market-schema.ts";
import { periodsSchema } from "./periods.ts";

const LISTS = {
  suppliers: { row: supplierSchema, limit: limits.nodes, fields: pickPart(ROW_FIELDS.supplier, "isPlain") },
  demanders: { row: demanderSchema, limit: limits.nodes, fields: pickPart(ROW_FIELDS.demander, "isPlain") },
  nodes: { row: periodNodeSchema, limit: limits.nodes, fields: pickPart(ROW_FIELDS.node, "isPlain") },
  links: { row: periodLinkSchema, limit: limits.links, fields: pickPart(ROW_FIELDS.link, "isPlain") },
};

const settings = settingsSchema.extend({ periods: periodsSchema.optional() });
const twoListOutline = settings.extend(uncheckedLists(LISTS, ["suppliers", "demanders", "links"]));
const networkOutline = settings.extend(uncheckedLists(LISTS, ["nodes", "links"]));

/** Whether a market or a result lists `nodes`. Throws an InputError for one that has both kinds of list. */
export function listsNodes(document: unknown): boolean {
  const { nodes, suppliers, demanders } = Object(document);
  if (nodes === undefined) return false;
  if (suppliers === undefined && demanders === undefined) return true;
  return refuse("nodes", 'give either "nodes", or "suppliers" and "demanders", but not both');
}

/** Validates a market document, or throws an InputError. The document is left as it is. */
export function parseMarket(document: unknown): Market {
  const outline = listsNodes(document) ? parseWith(networkOutline, document) : parseWith(twoListOutline, document);
  const { lists, rest } = parseLists(LISTS, outline);
  const { links, ...nodeLists } = lists;
  return assembleMarket(rest, nodeLists, links as LinkColumns);
}

/** UTF-8 JSON as a document for `parseMarket`, with its lists already in columns. Its settings may still be changed. */
export function scanMarketJson(bytes: Uint8Array): unknown {
  return scanJson(bytes, LISTS);
}
