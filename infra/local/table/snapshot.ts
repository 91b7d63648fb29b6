// Reading a table without touching it. Opening a LevelDB rewrites its log, so a copy is opened instead: a server may be
// using the original, and one that is damaged should stay as it was found.
import { randomUUID } from "node:crypto";
import { copyFile, link, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { ClassicLevel } from "classic-level";
import type { Item } from "../../../lib/service/ports.ts";
import { type DataFormat, FolderDamage, type Paths } from "../data-folder.ts";
import { ifPresent, makeFolder, openLevel, readTextIfPresent, repairLevel } from "../files.ts";
import {
  decodeSummary,
  encodeKey,
  encodeRecord,
  ITEM_KEYS,
  isIntact,
  readChecksum,
  readCommits,
  SUMMARY_KEY,
} from "./records.ts";

const LEVEL_FILE = /^(CURRENT|MANIFEST-\d+|\d+\.(log|ldb))$/;
const RECORDS_AT_ONCE = 1000;

/** Format 1 was dynalite's: an item is DynamoDB's JSON, with its key among the attributes. */
export const FORMAT_1_KEYS = { gte: "item-edgefair~", lt: "item-edgefair\x7f" } as const;

export type KeyedRecord = [key: string, record: string];

/** Gives `use` a private copy of the table's files. They are hard links where the disk has those. */
export async function withSnapshot<T>(paths: Paths, use: (snapshot: string) => Promise<T>): Promise<T> {
  const snapshot = join(paths.drafts, randomUUID());
  await makeFolder(snapshot);
  try {
    // On another disk the copying takes long, so what a running server has added meanwhile is copied too.
    const copied = new Set<string>();
    for (let names = await listFiles(paths); names.some((name) => !copied.has(name)); names = await listFiles(paths)) {
      for (const name of names.filter((name) => !copied.has(name) || !name.endsWith(".ldb"))) {
        const [from, to] = [join(paths.table, name), join(snapshot, name)];
        await rm(to, { force: true });
        await ifPresent(link(from, to).catch(() => copyFile(from, to)));
        copied.add(name);
      }
    }
    return await use(snapshot);
  } finally {
    await rm(snapshot, { recursive: true, force: true });
  }
}

/** The .ldb files, which never change, come first. */
async function listFiles({ table }: Paths): Promise<string[]> {
  const names = ((await ifPresent(readdir(table))) ?? []).filter((name) => LEVEL_FILE.test(name));
  return names.sort((a, b) => Number(b.endsWith(".ldb")) - Number(a.endsWith(".ldb")));
}

/** Gives `use` a copy of the table that is whole and no older than the last commit, or throws a FolderDamage. */
export async function withCheckedTable<T>(
  paths: Paths,
  format: DataFormat,
  use: (level: ClassicLevel) => Promise<T>,
): Promise<T> {
  const damage = (cause: string): FolderDamage => new FolderDamage(`the table in ${paths.table} ${cause}`);
  const commits = (await readCommits(paths.commits)) ?? (format === 1 ? 0 : undefined);
  if (commits === undefined) throw damage(`cannot be checked: ${paths.commits} is missing or damaged`);
  // An upgrade that was cut short has made one commit.
  if (format === 1 && commits > 1) throw damage(`was upgraded, and ${paths.format} is older than that`);
  return withSnapshot(paths, async (snapshot) => {
    const logs = (await readdir(snapshot)).filter((name) => name.endsWith(".log"));
    const level = await openLevel(snapshot, { createIfMissing: false }).catch(({ message }) => {
      throw damage(`cannot be opened (${message.replaceAll(snapshot, paths.table)})`);
    });
    try {
      if (logs.length === 0) throw damage("has lost its log file");
      const notes = (await readTextIfPresent(join(snapshot, "LOG"))) ?? "";
      const finding = format === 1 ? findDroppedLog(notes) : findLoss(level, commits, logs);
      const cause = await Promise.resolve(finding).catch(({ message }) => `cannot be read (${message})`);
      if (cause !== undefined) throw damage(cause);
      return await use(level);
    } finally {
      await level.close();
    }
  });
}

/** Format 1 has no checksums, so LevelDB's own notes are all there is to go by. */
function findDroppedLog(notes: string): string | undefined {
  const log = /(\d+\.log): dropping \d+ bytes/.exec(notes)?.[1];
  return log && `has a damaged log file, ${log}`;
}

async function findLoss(level: ClassicLevel, commits: number, logs: string[]): Promise<string | undefined> {
  const summary = decodeSummary(await level.get(SUMMARY_KEY));
  const log = `its log file, ${logs.join(" or ")},`;
  const lost = commits - (summary?.commits ?? 0);
  if (lost > 0) return `lacks its last ${lost} of ${commits} commits: ${log} is damaged, or the table is an older copy`;
  let checksum = 0n;
  for await (const records of readRecords(level, 2)) {
    if (!records.every(([key, record]) => isIntact(key, record))) return "has a damaged item";
    for (const [, record] of records) checksum ^= readChecksum(record);
  }
  return checksum === summary?.checksum ? undefined : `has lost items: ${log} or one of its .ldb files is damaged`;
}

/** Every item of a table of either format, as a record of format 2. */
export async function* readRecords(level: ClassicLevel, format: DataFormat): AsyncGenerator<KeyedRecord[]> {
  const iterator = level.iterator({ ...(format === 1 ? FORMAT_1_KEYS : ITEM_KEYS), highWaterMarkBytes: 2 ** 20 });
  try {
    for (;;) {
      const entries = await iterator.nextv(RECORDS_AT_ONCE);
      if (entries.length === 0) return;
      yield format === 1 ? entries.map(([, json]) => convertFormat1(json)) : entries;
    }
  } finally {
    await iterator.close();
  }
}

/** The items that can still be read in a damaged table, which is repaired in place. So give it a snapshot. */
export async function* salvageRecords(snapshot: string, format: DataFormat): AsyncGenerator<KeyedRecord[]> {
  await repairLevel(snapshot);
  const level = await openLevel(snapshot, { createIfMissing: true });
  try {
    for await (const records of readRecords(level, format)) yield records.filter((found) => isIntact(...found));
  } finally {
    await level.close();
  }
}

function convertFormat1(json: string): KeyedRecord {
  const { pk, sk, format: _, ...attributes }: Record<string, { S: string; N: string }> = JSON.parse(json);
  const item: Item = Object.fromEntries(Object.entries(attributes).map(([name, { S, N }]) => [name, S ?? Number(N)]));
  const key = encodeKey({ partition: pk.S, sort: sk.S });
  return [key, encodeRecord(key, item)];
}
