// The documents of one version of a market. They are written before the head names them, and never change.
import type { MarketSummary } from "../../api/markets.ts";
import type { Market } from "../../legacy/market/market.ts";
import type { ParsedMarket } from "../../legacy/market/parse-market.ts";
import type { Settings } from "../../market/market-schema.ts";
import type { BlobStore, Range } from "../ports.ts";
import { getJson, putJson } from "./blocks.ts";
import { lookUp, packDictionary } from "./dictionary.ts";
import { type ListKind, plainList, readList, writeList } from "./list.ts";
import { type Kind, orderRows, type Section, sizeOf } from "./row-order.ts";

export interface VersionDescription
  extends Pick<MarketSummary, "rule" | "agents" | "unit" | "lot" | "schedule" | "open" | "counts"> {
  /** That of its blobs. The first release gave none. */
  readonly format?: 2;
  readonly folder: string;
}

export interface Version extends VersionDescription {
  readonly number: number;
  readonly updatedAt: number;
  /** The upload that it came from, if one did. */
  readonly upload?: string;
  /** Reports up to this number have lapsed, because they were made in another unit. */
  readonly reportsAfter?: number;
}

export interface FoundRow {
  readonly number: number;
  readonly operator: string | null;
  readonly viewers: readonly string[];
}

export interface FoundOperator extends Section {
  readonly number: number;
  /** How many links and nodes it reports for. */
  readonly holds: number;
}

export function isNetwork({ counts }: VersionDescription): boolean {
  return counts.nodes !== undefined;
}

export function countRows({ counts: { links, suppliers, demanders, nodes = 0 } }: VersionDescription): number {
  return links + suppliers + demanders + nodes;
}

export function wholeSection(version: VersionDescription): Section {
  const { links } = version.counts;
  return { links: { start: 0, end: links }, nodes: { start: links, end: countRows(version) } };
}

export function toSettings({ rule, agents, unit, lot, schedule, open }: VersionDescription): Settings {
  return {
    rule,
    agents,
    ...(unit !== null && { unit }),
    ...(lot !== null && { lot }),
    ...(schedule !== null && { schedule }),
    open,
  };
}

/** A link or a node as the market gives it. A node has no ends. */
export interface MarketRow {
  readonly kind: Kind;
  readonly id: string;
  readonly amount: string | null;
  readonly operator: string | null;
  readonly from: string;
  readonly to: string;
}

export interface OperatorSection extends Section {
  readonly number: number;
}

export const KINDS = ["link", "supplier", "demander"] as const;
const NO_ROWS: Range = { start: 0, end: 0 };

type StoredRow = [kind: number, id: string, amount: string | null, operator: string | null, from: string, to: string];

const MARKET_ROWS: ListKind<MarketRow, StoredRow> = {
  name: "rows",
  encode: ({ kind, id, amount, operator, from, to }) => [KINDS.indexOf(kind), id, amount, operator, from, to],
  decode: ([kind, id, amount, operator, from, to]) => ({ kind: KINDS[kind], id, amount, operator, from, to }),
};

export const OPERATORS = plainList<{ id: string; holds: number }>("operators");

function rowsOf({ links, suppliers, demanders }: Market): MarketRow[] {
  const rows: MarketRow[] = [];
  const add = (kind: Kind, id: string, amount?: string | null, operator?: string, from = "", to = ""): void => {
    rows.push({ kind, id, amount: amount ?? null, operator: operator ?? null, from, to });
  };
  for (const { id, capacity, operator, from, to } of links) add("link", id, capacity, operator, from, to);
  for (const { id, supply, operator } of suppliers) add("supplier", id, supply, operator);
  for (const { id, demand, operator } of demanders) add("demander", id, demand, operator);
  return rows;
}

/** The market of all a version's rows, with the amounts that hold for them. */
export function marketFrom(
  { rule, agents, unit, lot }: VersionDescription,
  rows: readonly MarketRow[],
  amountOf: (row: number) => string | null,
): Market {
  const settings = { rule, agents, unit: unit ?? undefined, lot: lot ?? undefined };
  const market: Market = { ...settings, suppliers: [], demanders: [], links: [] };
  rows.forEach(({ kind, id, from, to, operator: holder }, row) => {
    const operator = holder ?? undefined;
    if (kind === "link") market.links.push({ id, from, to, capacity: amountOf(row), operator });
    else if (kind === "supplier") market.suppliers.push({ id, supply: amountOf(row), operator });
    else market.demanders.push({ id, demand: amountOf(row), operator });
  });
  return market;
}

/** One key for each thing that has an id. The four initials differ. */
export function keyOf(kind: Kind | "operator", id: string): string {
  return kind[0] + id;
}

export async function writeVersion(
  blobs: BlobStore,
  folder: string,
  { market, network }: ParsedMarket,
): Promise<VersionDescription> {
  const { order, operators, viewersOf } = orderRows(market, network);
  const { rule = "edge-fair", agents = "links", unit = null, lot = null, schedule = null, open = false } = market;
  const counts = {
    suppliers: market.suppliers.length,
    demanders: market.demanders.length,
    links: market.links.length,
    operators: operators.length,
  };
  const description = { folder, rule, agents, unit, lot, schedule, open, counts };
  const entries = operators.map(({ id, links, nodes }, number): [string, unknown] => [
    keyOf("operator", id),
    { number, links, nodes },
  ]);
  const rows = rowsOf(market);
  for (const [row, { kind, id }] of rows.entries()) entries.push([keyOf(kind, id), [row, ...viewersOf(row)]]);
  const holdings = operators.map((operator) => ({ id: operator.id, holds: sizeOf(operator[agents]) }));
  await Promise.all([
    putJson(blobs, `${folder}/description`, description),
    blobs.put(`${folder}/ids`, packDictionary(entries)),
    writeList(blobs, folder, MARKET_ROWS, rows, order),
    writeList(blobs, folder, OPERATORS, holdings),
  ]);
  return description;
}

export function readDescription(blobs: BlobStore, folder: string): Promise<VersionDescription> {
  return getJson(blobs, `${folder}/description`);
}

export function readMarketRows(blobs: BlobStore, { folder }: VersionDescription, range: Range): Promise<MarketRow[]> {
  return readList(blobs, folder, MARKET_ROWS, range);
}

export function wholeOf({ counts: { links, suppliers, demanders } }: VersionDescription): Section {
  return { links: { start: 0, end: links }, nodes: { start: links, end: links + suppliers + demanders } };
}

function find<Value>(blobs: BlobStore, version: VersionDescription, key: string): Promise<Value | undefined> {
  return lookUp(blobs, `${version.folder}/ids`, wholeOf(version).nodes.end + version.counts.operators, key);
}

export function findOperator(
  blobs: BlobStore,
  version: VersionDescription,
  operator: string,
): Promise<OperatorSection | undefined> {
  return find(blobs, version, keyOf("operator", operator));
}

/** An operator's rows, or with no operator all of them. */
export async function findSection(blobs: BlobStore, version: VersionDescription, operator?: string): Promise<Section> {
  if (operator === undefined) return wholeOf(version);
  return (await findOperator(blobs, version, operator)) ?? { links: NO_ROWS, nodes: NO_ROWS };
}

export async function findRow(
  blobs: BlobStore,
  version: VersionDescription,
  kind: Kind,
  id: string,
): Promise<{ number: number; viewers: string[] } | undefined> {
  const found = await find<[number, ...string[]]>(blobs, version, keyOf(kind, id));
  if (found === undefined) return undefined;
  const [number, ...viewers] = found;
  return { number, viewers };
}
