// A round has an item in the table before it has a folder. So a folder without an item means that the table is older
// than the blobs, and the next round would follow the wrong one.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { ClassicLevel } from "classic-level";
import type { Address, Item } from "../../lib/service/ports.ts";
import { partitions } from "../../lib/service/storage/addresses.ts";
import { FolderDamage, type Paths } from "./data-folder.ts";
import { ifPresent } from "./files.ts";
import { decodeRecord, encodeKey } from "./table/records.ts";

const ROUND_ID = /^\d{8}-\d{6}-\d{3}/;

type ReadItem = (address: Address) => Item | undefined;

/** The folders of the rounds that the table has never heard of, oldest first in each market. */
export async function findUnknownRounds({ blobs }: Paths, read: ReadItem): Promise<string[]> {
  const list = async (...path: string[]): Promise<string[]> => (await ifPresent(readdir(join(blobs, ...path)))) ?? [];
  const unknown: string[] = [];
  for (const digest of (await list("markets")).filter((name) => !name.startsWith("."))) {
    const listing = read({ partition: partitions.markets, sort: digest });
    const partition = listing && partitions.rounds(`${listing.market}`);
    for (const name of (await list("markets", digest, "rounds")).sort()) {
      const sort = ROUND_ID.exec(name)?.[0];
      if (sort === undefined || (partition && read({ partition, sort }))) continue;
      unknown.push(join(blobs, "markets", digest, "rounds", name));
    }
  }
  return unknown;
}

export async function checkRoundsAreKnown(paths: Paths, level: ClassicLevel): Promise<void> {
  const [folder] = await findUnknownRounds(paths, (address) => {
    const record = level.getSync(encodeKey(address));
    return record === undefined ? undefined : decodeRecord(record);
  });
  if (folder === undefined) return;
  throw new FolderDamage(`the table in ${paths.table} is older than the stored rounds: it does not know ${folder}`);
}
