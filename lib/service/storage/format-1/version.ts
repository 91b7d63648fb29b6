// A version as the first release stored it. Its dictionary `ids` has a key for each row and operator: the initial of
// its kind, and then its id.
import { joinLists } from "../../../market/assemble.ts";
import type { Market } from "../../../market/market.ts";
import { InputError } from "../../../support/input-error.ts";
import { TextColumn } from "../../../support/text-column.ts";
import type { Range } from "../../ports.ts";
import { type BlobServices, reportDamage } from "../block-file.ts";
import { type MarketRow, ROW_KINDS, type RowKind } from "../market-rows.ts";
import { layOutRows, type RowLayout, type Section, sizeOf } from "../row-layout.ts";
import { countRows, type FoundOperator, type FoundRow, toSettings, type VersionDescription } from "../version.ts";
import { lookUp, readDictionary, readJson, readList } from "./blobs.ts";

type StoredRow = [kind: number, id: string, amount: string | null, operator: string | null, from: string, to: string];
type RowEntry = [number: number, ...viewers: string[]];
type OperatorEntry = Section & { readonly number: number };

export const readDescription = readJson<VersionDescription>;

export async function readMarketRows(
  services: BlobServices,
  { folder }: VersionDescription,
  range: Range,
): Promise<MarketRow[]> {
  const rows = await readList<StoredRow>(services, `${folder}/rows`, range);
  return rows.map(([number, id, given, operator, from, to]): MarketRow => {
    const kind = ROW_KINDS[number];
    const [amount, demand] = kind === "demander" ? [null, given] : [given, null];
    return { kind, id, operator, amount, demand, from, to, terms: {} };
  });
}

export async function readMarket(services: BlobServices, version: VersionDescription): Promise<Market> {
  const name = `${version.folder}/rows`;
  const rows = await readList<StoredRow>(services, name, { start: 0, end: countRows(version) });
  const [links, suppliers, demanders] = [0, 1, 2].map((kind) => {
    const own = rows.filter((row) => row[0] === kind);
    const read = (field: 1 | 2 | 3 | 4 | 5): TextColumn => TextColumn.from(own.map((row) => row[field]));
    return { keys: { id: read(1), operator: read(3) }, amount: read(2), from: read(4), to: read(5) };
  });
  try {
    return joinLists(
      toSettings(version),
      {
        suppliers: { ...suppliers.keys, supply: suppliers.amount },
        demanders: { ...demanders.keys, demand: demanders.amount },
      },
      { ...links.keys, capacity: links.amount, from: links.from, to: links.to },
    );
  } catch (error) {
    throw error instanceof InputError ? reportDamage(services, name, "its rows do not fit together") : error;
  }
}

function countKeys(version: VersionDescription): number {
  return countRows(version) + version.counts.operators;
}

/** Both formats lay rows out alike. Where only one kind of row reports, its viewer is its holder. */
export async function readLayout(services: BlobServices, version: VersionDescription): Promise<RowLayout> {
  const entries = await readDictionary<RowEntry | OperatorEntry>(services, `${version.folder}/ids`, countKeys(version));
  const rows = new Array<RowEntry>(countRows(version));
  for (const [, entry] of entries) if (Array.isArray(entry)) rows[entry[0]] = entry;
  const [viewer, otherViewer] = [1, 2].map((at) => TextColumn.from(Array.from(rows, (row) => row?.[at] as string)));
  const holders = TextColumn.from(Array.from(rows, (row) => row && describeRow(version, row).operator));
  return layOutRows(holders, { viewer, otherViewer }, version.counts.links);
}

export function readOperators(
  services: BlobServices,
  { folder }: VersionDescription,
  range: Range,
): Promise<{ id: string; holds: number }[]> {
  return readList<{ id: string; holds: number }>(services, `${folder}/operators`, range);
}

export async function findOperator(
  services: BlobServices,
  version: VersionDescription,
  operator: string,
): Promise<FoundOperator | undefined> {
  const entry = await lookUp<OperatorEntry>(services, `${version.folder}/ids`, countKeys(version), `o${operator}`);
  return entry && { ...entry, holds: sizeOf(version.agents === "links" ? entry.links : entry.nodes) };
}

export async function findRow(
  services: BlobServices,
  version: VersionDescription,
  kind: RowKind,
  id: string,
): Promise<FoundRow | undefined> {
  const entry = await lookUp<RowEntry>(services, `${version.folder}/ids`, countKeys(version), kind[0] + id);
  return entry && describeRow(version, entry);
}

function describeRow({ agents, counts }: VersionDescription, [number, ...viewers]: RowEntry): FoundRow {
  const isSeenFromItsEnds = agents === "nodes" && number < counts.links;
  return { number, operator: isSeenFromItsEnds ? null : (viewers[0] ?? null), viewers };
}
