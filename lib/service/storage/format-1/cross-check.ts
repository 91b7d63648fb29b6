// A version of format 1 has no digest, so before a round is signed from it, it is compared with its other copies:
// an operator's rows are stored twice, and the round before has every row. Each round then notes a digest for the next.

import type { Market } from "../../../market/market.ts";
import { sha256 } from "../../../signed/hash.ts";
import type { Row } from "../../../signed/row.ts";
import type { Range } from "../../ports.ts";
import { type BlobServices, reportDamage } from "../block-file.ts";
import { encodeColumns } from "../column-bytes.ts";
import { splitIntoBlocks } from "../column-file.ts";
import type { Columns } from "../columns.ts";
import { DamagedData } from "../damage.ts";
import { type MarketRow, textOrNull, toRowColumns } from "../market-rows.ts";
import type { Publication } from "../round-record.ts";
import { readRoundRows } from "./round.ts";

const ROWS_AT_A_TIME = 2 ** 16;

/** Rounds have stored digests of these columns in this order, so a new field must not join them. */
const DIGESTED = "kind id operator amount demand fromNode toNode twoWay cost weight lon lat from to".split(" ");

interface VersionAsRead {
  readonly folder: string;
  readonly market: Market;
  readonly order: Int32Array;
  readRows(range: Range): Promise<MarketRow[]>;
}

/** Returns the digest of the version's rows. */
export async function crossCheck(
  services: BlobServices,
  { folder, market, order, readRows }: VersionAsRead,
  previous: Publication | undefined,
): Promise<string> {
  const rows = toRowColumns(market);
  const digested = Object.fromEntries(DIGESTED.map((name) => [name, (rows as Columns)[name]]));
  const digest = sha256(encodeColumns({ ...digested, order }));
  const before = previous?.version.folder === folder ? previous : undefined;
  const damage = (other: string) => reportDamage(services, `${folder}/rows`, `it differs from ${other}`);
  if (before?.versionDigest !== undefined) {
    if (before.versionDigest !== digest) throw damage("what the last round read");
    return digest;
  }

  const hasEnds = (row: number, id: string, from: string, to: string): boolean =>
    rows.id.at(row) === id && rows.from.at(row) === from && rows.to.at(row) === to;
  const readAmount = (row: number): string | null => textOrNull(rows.amount, row) ?? textOrNull(rows.demand, row);
  for (const range of splitIntoBlocks(order.length, ROWS_AT_A_TIME)) {
    for (const [at, copy] of (await readRows(range)).entries()) {
      const row = order[range.start + at];
      const isSame =
        (copy.amount ?? copy.demand) === readAmount(row) && copy.operator === textOrNull(rows.operator, row);
      if (!isSame || !hasEnds(row, copy.id, copy.from, copy.to)) throw damage("its own second copy");
    }
  }
  if (before === undefined || before.removed) return digest;
  for (const range of splitIntoBlocks(rows.id.length, ROWS_AT_A_TIME)) {
    const signed = await readRoundRows(services, before, range).catch(skipDamage);
    for (const [at, { row }] of signed.entries()) {
      const [from, to] = row.kind === "link" ? [row.from, row.to] : ["", ""];
      const isSame = row.report !== null || findAmount(row) === readAmount(range.start + at);
      if (!isSame || !hasEnds(range.start + at, row.id, from, to)) throw damage(`${before.folder}/rows`);
    }
  }
  return digest;
}

/** A round that cannot be read says nothing about the version. */
function skipDamage(error: unknown): [] {
  if (error instanceof DamagedData) return [];
  throw error;
}

function findAmount(row: Row): string | null {
  if (row.kind === "link") return row.capacity;
  return row.kind === "supplier" ? row.supply : row.demand;
}
