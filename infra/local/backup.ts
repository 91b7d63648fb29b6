// Copying a data folder while its server runs. The table is copied first, as it was at one commit. A blob never
// changes and is written before the table names it, so the blobs that are copied afterwards include all that it needs.
import type { Dirent } from "node:fs";
import { readdir, rm } from "node:fs/promises";
import { join, sep } from "node:path";
import pMap from "p-map";
import { UPLOADS_PREFIX } from "../../lib/service/storage/addresses.ts";
import {
  type DataFormat,
  FolderDamage,
  locateFiles,
  openDataFolder,
  type Paths,
  requireFormat,
} from "./data-folder.ts";
import { copyWhole, ifPresent, writeWhole } from "./files.ts";
import { readSigningKey, writeSigningKey } from "./keys.ts";
import { createTable } from "./table/open-table.ts";
import { readRecords, withCheckedTable } from "./table/snapshot.ts";

const SNAPSHOT_ATTEMPTS = 5;
const COPIES_AT_ONCE = 8;

/** Returns the backup's full path. It has a format.json only once it is whole. */
export async function backUp(folder: string, destination: string): Promise<string> {
  const [from, to] = [locateFiles(folder), locateFiles(destination)];
  const format = await requireFormat(from);
  if ((to.root + sep).startsWith(from.root + sep)) throw new Error("a backup cannot lie inside the data folder");
  if ((await ifPresent(readdir(to.root)))?.length) throw new Error(`${to.root} is not empty; name a new folder`);
  const { release } = await openDataFolder(to.root, async () => {
    await markUnrecovered(to);
    await copyTable(from, format, to);
    await copyBlobs(from, to);
    await writeSigningKey(to, await readSigningKey(from));
  });
  await release();
  return to.root;
}

/** `serve` refuses the folder while it has this mark. */
export function markUnrecovered(paths: Paths): Promise<void> {
  return writeWhole(paths.unrecovered, "Run edgefair restore before this folder is served.\n", paths.drafts);
}

/** A running server may compact the table while its files are being linked. The check then fails, so it is retried. */
export async function copyTable(from: Paths, format: DataFormat, to: Paths): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await withCheckedTable({ ...from, drafts: to.drafts }, format, (level) =>
        createTable(to, readRecords(level, format)),
      );
    } catch (error) {
      if (!(error instanceof FolderDamage) || attempt === SNAPSHOT_ATTEMPTS) throw error;
      await rm(to.table, { recursive: true, force: true });
    }
  }
}

/** In order of their names, so the chain goes before the rounds that it names. A blob may expire meanwhile. */
export async function copyBlobs(from: Paths, to: Paths, folder = ""): Promise<void> {
  if (`${folder}/` === UPLOADS_PREFIX) return;
  const entries = (await ifPresent(readdir(join(from.blobs, folder), { withFileTypes: true }))) ?? [];
  const nameAll = (wanted: Dirent[]): string[] => wanted.map(({ name }) => join(folder, name)).sort();
  const copy = (name: string) => ifPresent(copyWhole(join(from.blobs, name), join(to.blobs, name), to.drafts));
  await pMap(nameAll(entries.filter((entry) => entry.isFile())), copy, { concurrency: COPIES_AT_ONCE });
  for (const name of nameAll(entries.filter((entry) => entry.isDirectory()))) await copyBlobs(from, to, name);
}
