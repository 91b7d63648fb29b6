import { readdir, rm, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { errorCode, makeFolder, openLevel, readTextIfPresent, syncFolder, writeWhole } from "./files.ts";

/** The two differ in how the table is stored. */
export type DataFormat = 1 | 2;
const FORMAT = 2;
const FORMAT_JSON = JSON.stringify({ edgefairDataFormat: FORMAT });

const NAMES = {
  format: "format.json",
  table: "table",
  commits: "table-commits",
  blobs: "documents",
  signingKey: "signing-key.pem",
  receiptKey: "receipt-key",
  adminKey: "admin-key",
  log: "service.log",
  drafts: "drafts",
  /** Exists only while a new folder is being set up. */
  unfinished: "edgefair-unfinished",
  /** Marks a backup, or a folder that is being restored. */
  unrecovered: "edgefair-unrecovered",
  /** What a restore has replaced. */
  replaced: "replaced",
  lock: "lock",
  holder: join("lock", "process"),
} as const;

const CAUSES: Record<string, string> = {
  EACCES: "cannot be written to: permission denied",
  EPERM: "cannot be written to: permission denied",
  EROFS: "cannot be written to: the disk is read-only",
  ENOSPC: "cannot be written to: the disk is full",
  ENOTDIR: "is a file, or has one in its path",
  ENOENT: "cannot be made there",
};

export type Paths = Record<keyof typeof NAMES | "root", string>;

export interface DataFolder {
  readonly paths: Paths;
  readonly format: DataFormat;
  readonly isNew: boolean;
  readonly release: () => Promise<void>;
}

/** The folder must not be served as it is. */
export class FolderDamage extends Error {}

export function locateFiles(folder: string): Paths {
  const root = resolve(folder);
  const entries = Object.entries(NAMES).map(([key, name]) => [key, join(root, name)]);
  return { root, ...Object.fromEntries(entries) };
}

export function writeFormat(paths: Paths): Promise<void> {
  return writeWhole(paths.format, `${FORMAT_JSON}\n`, paths.drafts);
}

function refusal({ root }: Paths, cause: string): Error {
  return new Error(`the data folder ${root} ${cause}`);
}

/** Takes a data folder for this server alone. A new one is first given its contents by `fill`. */
export async function openDataFolder(folder: string, fill: (paths: Paths) => Promise<void>): Promise<DataFolder> {
  const paths = locateFiles(folder);
  let release: (() => Promise<void>) | undefined;
  try {
    await makeFolder(paths.root);
    if ((await readFormat(paths)) === undefined) await writeFile(paths.unfinished, "");
    release = await lock(paths);
    await rm(paths.drafts, { recursive: true, force: true });
    await makeFolder(paths.drafts);
    // Asked again under the lock, since another server may have set the folder up meanwhile.
    const format = await readFormat(paths);
    if (format === undefined) {
      await rm(paths.table, { recursive: true, force: true });
      await makeFolder(paths.table);
      await fill(paths);
      await writeFormat(paths);
      // The folder above may be one that this user cannot open.
      await syncFolder(dirname(paths.root)).catch(() => {});
    }
    await rm(paths.unfinished, { force: true });
    return { paths, format: format ?? FORMAT, isNew: format === undefined, release };
  } catch (error) {
    await release?.();
    const cause = CAUSES[errorCode(error) ?? ""];
    throw cause === undefined ? error : refusal(paths, `${cause}; choose another with --data`);
  }
}

/** Takes the data folder of a stopped service for as long as `use` runs. */
export async function withDataFolder<T>(folder: string, use: (folder: DataFolder) => Promise<T>): Promise<T> {
  await requireFormat(locateFiles(folder));
  const opened = await openDataFolder(folder, async () => {});
  return use(opened).finally(opened.release);
}

export async function requireFormat(paths: Paths): Promise<DataFormat> {
  const format = (await readTextIfPresent(paths.format).catch(() => undefined)) && (await readFormat(paths));
  if (format) return format;
  throw new Error(`${paths.root} is not a data folder of edgefair: it has no ${NAMES.format}`);
}

/** Undefined for a folder that has yet to be set up. One that this version must not touch is refused. */
async function readFormat(paths: Paths): Promise<DataFormat | undefined> {
  const text = await readTextIfPresent(paths.format);
  if (text === undefined) {
    const names = await readdir(paths.root);
    const taken = Object.values(NAMES).find((name) => names.includes(name));
    if (taken === undefined || names.includes(NAMES.unfinished)) return undefined;
    if (names.includes(NAMES.commits)) throw refusal(paths, `has lost its ${NAMES.format}, which held ${FORMAT_JSON}`);
    throw refusal(paths, `has "${taken}" but no ${NAMES.format}, so it is not edgefair's; choose another with --data`);
  }
  const format = Number(/"edgefairDataFormat"\s*:\s*(\d+)/.exec(text)?.[1]);
  if (format > FORMAT) {
    throw refusal(paths, `has format ${format}, and this version reads only formats 1 and ${FORMAT}; upgrade edgefair`);
  }
  if (format === 1 || format === FORMAT) return format;
  throw refusal(paths, `has a ${NAMES.format} that is damaged, or is not edgefair's`);
}

/** Node has no file lock. An open LevelDB holds one, which the system frees however the process ends. */
async function lock(paths: Paths): Promise<() => Promise<void>> {
  await makeFolder(paths.lock);
  const held = await openLevel(paths.lock, { createIfMissing: true }).catch(async (error) => {
    if (errorCode(error) !== "LEVEL_LOCKED") throw refusal(paths, `cannot be locked: ${error.message}`);
    const holder = Number(await readTextIfPresent(paths.holder));
    const who = holder > 0 ? ` (process ${holder})` : "";
    throw refusal(paths, `is in use by another server${who}; stop it, or choose another with --data`);
  });
  await writeFile(paths.holder, `${process.pid}\n`);
  return () => held.close();
}
