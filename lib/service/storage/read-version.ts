// Reading a stored version back: whole, as a range of rows, or one row or operator by its id.
import type { Market } from "../../market/market.ts";
import type { TextColumn } from "../../support/text-column.ts";
import type { Range } from "../ports.ts";
import { type BlobServices, getBlob, readJsonBlock, readOnlyBlock } from "./block-file.ts";
import { decodeColumns } from "./column-bytes.ts";
import { readColumnFile } from "./column-file.ts";
import * as format1 from "./format-1/version.ts";
import { lookUpId } from "./id-index.ts";
import {
  joinMarket,
  type MarketRow,
  packRowKeys,
  ROW_KINDS,
  type RowColumns,
  type RowKeys,
  type RowKind,
  textOrNull,
} from "./market-rows.ts";
import { type Operators, type RowLayout, type Section, sectionAt, type Viewers } from "./row-layout.ts";
import {
  countRows,
  type FoundOperator,
  type FoundRow,
  isNetwork,
  toSettings,
  type VersionDescription,
  wholeSection,
} from "./version.ts";

const OPENING_BRACE = 0x7b;
const NO_ROWS: Range = { start: 0, end: 0 };
const KEY_COLUMNS = ["kind", "id", "operator"] as const;
const OPTIONAL_TEXTS = ["cost", "weight", "lon", "lat"] as const;
const MARKET_COLUMNS = [...KEY_COLUMNS, ...OPTIONAL_TEXTS, "amount", "demand", "fromNode", "toNode", "twoWay"] as const;

type Numbered = { readonly number: Int32Array };
type StoredRows = RowColumns & Numbered & Readonly<Record<"from" | "to", TextColumn>>;

/** A gate names only the folder, so here the blob itself tells the format. */
export async function readDescription(services: BlobServices, folder: string): Promise<VersionDescription> {
  const name = `${folder}/description`;
  const [first] = await getBlob(services, name, { start: 0, end: 1 });
  return first === OPENING_BRACE ? format1.readDescription(services, name) : readJsonBlock(services, name);
}

export async function readMarket(services: BlobServices, version: VersionDescription): Promise<Market> {
  if (version.format === undefined) return format1.readMarket(services, version);
  const range = { start: 0, end: countRows(version) };
  const rows = await readColumnFile<RowColumns>(services, `${version.folder}/rows`, range, { names: MARKET_COLUMNS });
  const { links, suppliers } = version.counts;
  return joinMarket(rows, toSettings(version), links, isNetwork(version) ? undefined : suppliers);
}

export async function readLayout(services: BlobServices, version: VersionDescription): Promise<RowLayout> {
  if (version.format === undefined) return format1.readLayout(services, version);
  const { folder, counts } = version;
  const [order, operators] = await Promise.all([
    readOnlyBlock(services, `${folder}/order`),
    readColumnFile<Operators>(services, `${folder}/operators`, { start: 0, end: counts.operators }),
  ]);
  return { ...decodeColumns<{ order: Int32Array }>(order), operators };
}

export async function readRowKeys(services: BlobServices, version: VersionDescription, range: Range): Promise<RowKeys> {
  if (version.format === undefined) return packRowKeys(await format1.readMarketRows(services, version, range));
  return readColumnFile<RowKeys>(services, `${version.folder}/rows`, range, { names: KEY_COLUMNS });
}

export async function readMarketRows(
  services: BlobServices,
  version: VersionDescription,
  range: Range,
): Promise<MarketRow[]> {
  if (range.start >= range.end) return [];
  if (version.format === undefined) return format1.readMarketRows(services, version, range);
  const rows = await readColumnFile<StoredRows>(services, `${version.folder}/rows`, range);
  return Array.from(rows.kind, (kind, at) => {
    const terms: MarketRow["terms"] = rows.twoWay[at] === 1 ? { twoWay: true } : {};
    for (const field of OPTIONAL_TEXTS) if (rows[field].has(at)) terms[field] = rows[field].at(at);
    return {
      kind: ROW_KINDS[kind],
      id: rows.id.at(at),
      operator: textOrNull(rows.operator, at),
      amount: textOrNull(rows.amount, at),
      demand: textOrNull(rows.demand, at),
      from: rows.from.at(at),
      to: rows.to.at(at),
      terms,
    };
  });
}

/** A range of the operators, by their numbers. */
export async function readOperators(
  services: BlobServices,
  version: VersionDescription,
  range: Range,
): Promise<{ id: string; holds: number }[]> {
  if (version.format === undefined) return format1.readOperators(services, version, range);
  const { id, holds } = await readColumnFile<Operators>(services, `${version.folder}/operators`, range);
  return Array.from(holds, (count, at) => ({ id: id.at(at), holds: count }));
}

export async function findOperator(
  services: BlobServices,
  version: VersionDescription,
  operator: string,
): Promise<FoundOperator | undefined> {
  if (version.format === undefined) return format1.findOperator(services, version, operator);
  const name = `${version.folder}/operator-ids`;
  const found = await lookUpId<Operators & Numbered>(services, name, version.counts.operators, operator);
  return found.id.length === 0 ? undefined : { number: found.number[0], holds: found.holds[0], ...sectionAt(found, 0) };
}

/** An operator's rows, or with no operator all of them. */
export async function findSection(
  services: BlobServices,
  version: VersionDescription,
  operator?: string,
): Promise<Section> {
  if (operator === undefined) return wholeSection(version);
  return (await findOperator(services, version, operator)) ?? { links: NO_ROWS, nodes: NO_ROWS };
}

export async function findRow(
  services: BlobServices,
  version: VersionDescription,
  kind: RowKind,
  id: string,
): Promise<FoundRow | undefined> {
  if (version.format === undefined) return format1.findRow(services, version, kind, id);
  const name = `${version.folder}/ids`;
  const found = await lookUpId<RowKeys & Viewers & Numbered>(services, name, countRows(version), id);
  const at = found.kind.indexOf(ROW_KINDS.indexOf(kind));
  if (at < 0) return undefined;
  const viewers = [found.viewer.at(at), found.otherViewer.at(at)].filter((viewer) => viewer !== "");
  return { number: found.number[at], operator: textOrNull(found.operator, at), viewers };
}
