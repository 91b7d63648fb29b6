// A version as the first release stored it. Its dictionary `ids` has a key for each row and operator: the initial of
// its kind, and then its id.
import { joinLists } from "../../../market/assemble.ts";
import type { Market } from "../../../market/market.ts";
import { InputError } from "../../../support/input-error.ts";
import { TextColumn } from "../../../support/text-column.ts";
import type { Range } from "../../ports.ts";
import { type BlobServices, reportDamage } from "../block-file.ts";
import { type MarketRow, packRowKeys, ROW_KINDS } from "../market-rows.ts";
import type { FoundRow, VersionReader } from "../readers.ts";
import { layOutRows, type Section, sizeOf } from "../row-layout.ts";
import { countRows, toSettings, type VersionDescription } from "../version.ts";
import { lookUp, readDictionary, readList } from "./blobs.ts";
import { crossCheck } from "./cross-check.ts";

type StoredRow = [kind: number, id: string, amount: string | null, operator: string | null, from: string, to: string];
type RowEntry = [number: number, ...viewers: string[]];
type OperatorEntry = Section & { readonly number: number };

export function openFormat1Version(
  services: BlobServices,
  version: VersionDescription,
): Omit<VersionReader, "findSection"> {
  const { folder, agents, counts } = version;
  const [idsName, idCount] = [`${folder}/ids`, countRows(version) + counts.operators];
  const readRows = async (range: Range) =>
    (await readList<StoredRow>(services, `${folder}/rows`, range)).map(decodeRow);
  return {
    readMarket: () => readMarket(services, version),
    readRows,
    readRowKeys: async (range) => packRowKeys(await readRows(range)),
    readOperators: (range) => readList(services, `${folder}/operators`, range),
    crossCheck: (market, { order }, previous) => crossCheck(services, { folder, market, order, readRows }, previous),

    // Both formats lay rows out alike. Where only one kind of row reports, its viewer is its holder.
    async readLayout() {
      const rows = new Array<RowEntry>(countRows(version));
      for (const [, entry] of await readDictionary<RowEntry | OperatorEntry>(services, idsName, idCount)) {
        if (Array.isArray(entry)) rows[entry[0]] = entry;
      }
      const [viewer, otherViewer] = [1, 2].map((at) => TextColumn.from(Array.from(rows, (row) => row?.[at] as string)));
      const holders = TextColumn.from(Array.from(rows, (row) => row && describeRow(version, row).operator));
      return layOutRows(holders, { viewer, otherViewer }, counts.links);
    },

    async findOperator(operator) {
      const entry = await lookUp<OperatorEntry>(services, idsName, idCount, `o${operator}`);
      return entry && { ...entry, holds: sizeOf(agents === "links" ? entry.links : entry.nodes) };
    },

    async findRow(kind, id) {
      const entry = await lookUp<RowEntry>(services, idsName, idCount, kind[0] + id);
      return entry && describeRow(version, entry);
    },
  };
}

function decodeRow([number, id, given, operator, from, to]: StoredRow): MarketRow {
  const kind = ROW_KINDS[number];
  const [amount, demand] = kind === "demander" ? [null, given] : [given, null];
  return { kind, id, operator, amount, demand, from, to, terms: {} };
}

async function readMarket(services: BlobServices, version: VersionDescription): Promise<Market> {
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

function describeRow({ agents, counts }: VersionDescription, [number, ...viewers]: RowEntry): FoundRow {
  const isSeenFromItsEnds = agents === "nodes" && number < counts.links;
  return { number, operator: isSeenFromItsEnds ? null : (viewers[0] ?? null), viewers };
}
