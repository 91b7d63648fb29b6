import { randomUUID } from "node:crypto";
import { mkdir, open, readFile, rename, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import type { ClassicLevel } from "classic-level";

export const OWNER_ONLY = { file: 0o600, folder: 0o700 } as const;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Gives undefined for a file that is not there. */
export function ifPresent<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error) => (errorCode(error) === "ENOENT" ? undefined : Promise.reject(error)));
}

export function readTextIfPresent(file: string): Promise<string | undefined> {
  return ifPresent(readFile(file, "utf8"));
}

/** A new or renamed entry of a folder survives a power cut only once the folder itself is synced. */
export async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and journals its entries anyway.
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}

/** Makes the folders above it too. Node's recursive mkdir never returns on a file system that takes no folders. */
export async function makeFolder(folder: string): Promise<void> {
  const make = (): Promise<void> =>
    mkdir(folder, { mode: OWNER_ONLY.folder }).catch((error) => {
      if (errorCode(error) !== "EEXIST") throw error;
    });
  try {
    await make();
  } catch (error) {
    if (errorCode(error) !== "ENOENT" || dirname(folder) === folder) throw error;
    await makeFolder(dirname(folder));
    await make();
  }
}

/** Syncs every ancestor, since another writer may have made one and not synced it yet. */
async function syncFoldersAbove(path: string, top: string): Promise<void> {
  const folders: string[] = [];
  for (let folder = dirname(path); folder.length > top.length; folder = dirname(folder)) folders.push(folder);
  await Promise.all([...folders, top].map(syncFolder));
}

/** An atomic, durable write. `file` and `drafts` must be in the same data folder. */
export async function writeWhole(
  file: string,
  contents: string | Uint8Array | Readable,
  drafts: string,
): Promise<void> {
  const draft = join(drafts, randomUUID());
  try {
    const handle = await open(draft, "wx", OWNER_ONLY.file);
    try {
      await writeFile(handle, contents);
      await handle.datasync();
    } finally {
      await handle.close();
    }
    await makeFolder(dirname(file));
    await rename(draft, file);
    await syncFoldersAbove(file, dirname(drafts));
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

export async function copyWhole(source: string, file: string, drafts: string): Promise<void> {
  const handle = await open(source);
  await writeWhole(file, handle.createReadStream({ autoClose: false }), drafts).finally(() => handle.close());
}

/** A native module cannot be bundled. */
function loadNative(): typeof import("classic-level") {
  return createRequire(import.meta.url)("classic-level");
}

/** Opens a LevelDB, or throws LevelDB's own reason. */
export async function openLevel(path: string, options: { createIfMissing: boolean }): Promise<ClassicLevel> {
  const level = new (loadNative().ClassicLevel)(path, options);
  await level.open().catch((error) => Promise.reject(error.cause ?? error));
  return level;
}

/** Makes a LevelDB of whatever can be read in its files. */
export function repairLevel(path: string): Promise<void> {
  return loadNative().ClassicLevel.repair(path);
}
