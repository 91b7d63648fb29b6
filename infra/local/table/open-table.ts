import { open } from "node:fs/promises";
import type { ClassicLevel } from "classic-level";
import { type DataFormat, type Paths, writeFormat } from "../data-folder.ts";
import { openLevel, syncFolder, writeWhole } from "../files.ts";
import { checkRoundsAreKnown } from "../stored-rounds.ts";
import { LevelTable } from "./level-table.ts";
import {
  decodeSummary,
  EMPTY_SUMMARY,
  encodeCommits,
  encodeSummary,
  ITEM_KEYS,
  readChecksum,
  SUMMARY_KEY,
} from "./records.ts";
import { FORMAT_1_KEYS, type KeyedRecord, readRecords, withCheckedTable } from "./snapshot.ts";

type Records = AsyncIterable<KeyedRecord[]> | Iterable<KeyedRecord[]>;

/** Makes the table of a folder that has none. */
export async function createTable(paths: Paths, records: Records = []): Promise<void> {
  const level = await openLevel(paths.table, { createIfMissing: true });
  await fillTable(level, paths, records).finally(() => level.close());
}

/** Throws a FolderDamage, and changes nothing, unless the table is whole and knows every round that is stored. */
export function checkTable(paths: Paths, format: DataFormat): Promise<void> {
  return withCheckedTable(paths, format, async (copy) => {
    if (format === 1) await fillTable(copy, undefined, readRecords(copy, 1));
    await checkRoundsAreKnown(paths, copy);
  });
}

/** Opens a table that has been checked or just made. One of format 1 is upgraded. */
export async function openTable(paths: Paths, format: DataFormat): Promise<LevelTable> {
  const level = await openLevel(paths.table, { createIfMissing: false });
  if (format === 1) {
    // The old items stay until the folder has its new format, so an upgrade that is cut short loses nothing.
    await fillTable(level, paths, readRecords(level, 1));
    await writeFormat(paths);
  }
  await level.clear(FORMAT_1_KEYS);
  const summary = decodeSummary(await level.get(SUMMARY_KEY)) ?? EMPTY_SUMMARY;
  return new LevelTable(level, summary, await open(paths.commits, "r+"));
}

async function fillTable(level: ClassicLevel, paths: Paths | undefined, source: Records): Promise<void> {
  await level.clear(ITEM_KEYS);
  let checksum = 0n;
  for await (const records of source) {
    for (const [, record] of records) checksum ^= readChecksum(record);
    const puts = records.map(([key, value]) => ({ type: "put" as const, key, value }));
    await level.batch(puts, { sync: true });
  }
  await level.put(SUMMARY_KEY, encodeSummary({ commits: 1, checksum }), { sync: true });
  if (paths === undefined) return;
  await syncFolder(paths.table);
  await writeWhole(paths.commits, encodeCommits(1), paths.drafts);
}
