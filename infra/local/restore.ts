import { existsSync } from "node:fs";
import { readdir, readFile, rename, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { runtime } from "../../functions/handlers/runtime.ts";
import { scanResultJson } from "../../lib/proof/read-result.ts";
import { type RecoveredMarket, type RecoveryOptions, recover } from "../../lib/service/recovery/recover.ts";
import { findManifests } from "../../lib/service/recovery/recover-rounds.ts";
import { copyBlobs, copyTable, markUnrecovered } from "./backup.ts";
import { folderBlobStore } from "./blob-store.ts";
import { locateFiles, openDataFolder, type Paths, requireFormat, writeFormat } from "./data-folder.ts";
import { ifPresent, makeFolder, syncFolder } from "./files.ts";
import { keySigner, readSigningKey, writeSigningKey } from "./keys.ts";
import { tablePort } from "./services.ts";
import { findUnknownRounds } from "./stored-rounds.ts";
import type { LevelTable } from "./table/level-table.ts";
import { createTable, openTable } from "./table/open-table.ts";
import { salvageRecords, withSnapshot } from "./table/snapshot.ts";

export interface RestoreOptions extends RecoveryOptions {
  /** Without one, what can still be read of the folder's own table is kept. */
  readonly backup?: string;
}

export interface Restored {
  readonly markets: RecoveredMarket[];
  /** Where the table that was there is kept, if there was one. */
  readonly replaced?: string;
}

/** The folder may be new or damaged. Any blobs and keys in it are kept, since they are no older than the backup's. */
export async function restoreFolder(folder: string, options: RestoreOptions): Promise<Restored> {
  const source = locateFiles(options.backup ?? folder);
  const sourceFormat = await requireFormat(source);
  const { paths, format, release } = await openDataFolder(folder, markUnrecovered);
  try {
    const isInPlace = source.root === paths.root;
    // The new table is made and recovered before the old one is touched.
    const draft = { ...paths, table: join(paths.drafts, "table"), commits: join(paths.drafts, "commits") };
    if (isInPlace) await withSnapshot(paths, (snapshot) => createTable(draft, salvageRecords(snapshot, format)));
    else await copyTable(source, sourceFormat, draft);

    if (!isInPlace) await copyBlobs(source, paths);
    if (!existsSync(paths.signingKey)) await writeSigningKey(paths, await readSigningKey(source));
    const table = await openTable(draft, 2);
    const { markets, strayRounds } = await recoverTable(paths, table, options).finally(() => table.close());

    await markUnrecovered(paths);
    const replaced = join(paths.replaced, new Date().toISOString().replaceAll(":", "-"));
    for (const round of strayRounds) await setAside(round, replaced);
    await replaceTable(paths, draft, replaced);
    await rm(paths.unrecovered);
    await syncFolder(paths.root);
    return { markets, replaced: existsSync(replaced) ? replaced : undefined };
  } finally {
    await release();
  }
}

async function setAside(path: string, replaced: string): Promise<void> {
  await makeFolder(replaced);
  await rename(path, join(replaced, basename(path)));
}

async function replaceTable(paths: Paths, draft: Paths, replaced: string): Promise<void> {
  if ((await ifPresent(readdir(paths.table)))?.length) await setAside(paths.table, replaced);
  await rm(paths.table, { recursive: true, force: true });
  await rename(draft.table, paths.table);
  await rename(draft.commits, paths.commits);
  await writeFormat(paths);
}

async function recoverTable(
  paths: Paths,
  table: LevelTable,
  { keepKeys, manifests }: RecoveryOptions,
): Promise<{ markets: RecoveredMarket[]; strayRounds: string[] }> {
  const services = {
    ...runtime,
    table: tablePort(table),
    blobs: folderBlobStore(paths),
    signer: keySigner(await readSigningKey(paths)),
    telemetry: { log: () => {}, metric: () => {} },
  };
  const findUnknown = (): Promise<string[]> => findUnknownRounds(paths, (address) => table.getMany([address])[0]);

  // The first release kept no chain in the blob store, but its results hold their manifests.
  const stored = [...manifests];
  for (const round of await findUnknown()) {
    const result = await ifPresent(readFile(join(round, "result.json")));
    if (result !== undefined) stored.push(...findManifests(scanResultJson(result)));
  }
  const markets = await recover(services, { keepKeys, manifests: stored });
  await table.synced();
  // Any round that is still unknown was left by an interrupted clearing.
  return { markets, strayRounds: await findUnknown() };
}
