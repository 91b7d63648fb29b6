import * as z from "zod";
import { limits } from "../limits.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { parseList, uncheckedList } from "../support/list-format.ts";
import { scanJson } from "../support/scan-json.ts";
import { assembleMarket } from "./assemble.ts";
import type { Market } from "./market.ts";
import {
  demanderSchema,
  LINK_ID_LENGTH,
  linkSchema,
  nodeSchema,
  settingsSchema,
  supplierSchema,
} from "./market-schema.ts";
import { isNeverPlain, isPlainAmount, isPlainCapacity, isPlainWeight, isTextUpTo, isTrue } from "./plain-values.ts";

const id = isTextUpTo(limits.idLength);
const nodeFields = { operator: id, weight: isPlainWeight };

const LISTS = {
  suppliers: { row: supplierSchema, limit: limits.nodes, fields: { id, supply: isPlainAmount, ...nodeFields } },
  demanders: { row: demanderSchema, limit: limits.nodes, fields: { id, demand: isPlainAmount, ...nodeFields } },
  nodes: {
    row: nodeSchema,
    limit: limits.nodes,
    fields: { id, supply: isPlainAmount, demand: isPlainAmount, ...nodeFields, lon: isNeverPlain, lat: isNeverPlain },
  },
  links: {
    row: linkSchema,
    limit: limits.links,
    fields: {
      id: isTextUpTo(LINK_ID_LENGTH),
      from: id,
      to: id,
      capacity: isPlainCapacity,
      operator: id,
      twoWay: isTrue,
      cost: isPlainAmount,
      weight: isPlainWeight,
    },
  },
};

const twoListOutline = z.strictObject({
  ...settingsSchema.shape,
  suppliers: uncheckedList(LISTS.suppliers),
  demanders: uncheckedList(LISTS.demanders),
  links: uncheckedList(LISTS.links),
});

const networkOutline = z.strictObject({
  ...settingsSchema.shape,
  nodes: uncheckedList(LISTS.nodes),
  links: uncheckedList(LISTS.links),
});

/** Whether a market or a result lists `nodes`. Throws an InputError for one that has both kinds of list. */
export function listsNodes(document: unknown): boolean {
  const { nodes, suppliers, demanders } = Object(document);
  if (nodes === undefined) return false;
  if (suppliers === undefined && demanders === undefined) return true;
  return refuse("nodes", 'give either "nodes", or "suppliers" and "demanders", but not both');
}

/** Validates a market document, or throws an InputError. The document is left as it is. */
export function parseMarket(document: unknown): Market {
  if (listsNodes(document)) {
    const { nodes, links, ...settings } = parseWith(networkOutline, document);
    const lists = { nodes: parseList(LISTS.nodes, nodes, "nodes") };
    return assembleMarket(settings, lists, parseList(LISTS.links, links, "links"));
  }
  const { suppliers, demanders, links, ...settings } = parseWith(twoListOutline, document);
  const lists = {
    suppliers: parseList(LISTS.suppliers, suppliers, "suppliers"),
    demanders: parseList(LISTS.demanders, demanders, "demanders"),
  };
  return assembleMarket(settings, lists, parseList(LISTS.links, links, "links"));
}

/** UTF-8 JSON as a document for `parseMarket`, with its lists already in columns. Its settings may still be changed. */
export function scanMarketJson(bytes: Uint8Array): unknown {
  return scanJson(bytes, LISTS);
}
