// S3, as a folder.
import { open, readdir, readFile, rm, rmdir, stat } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import type { ManagedBlobStore, Range } from "../../lib/service/ports.ts";
import { UPLOADS_PREFIX } from "../../lib/service/storage/addresses.ts";
import { UPLOAD_KEPT_DAYS } from "../settings.ts";
import type { Paths } from "./data-folder.ts";
import { ifPresent, writeWhole } from "./files.ts";
import { awsError, QUOTAS } from "./quotas.ts";

/** No step of a name begins with a dot, so none leads out of the folder. */
const NAME = /^[\w-][\w.-]*(\/[\w-][\w.-]*)*$/;
const UPLOAD_KEPT_MILLISECONDS = UPLOAD_KEPT_DAYS * 86_400_000;

export function locateBlob({ blobs }: Paths, name: string): string {
  if (NAME.test(name) && name.length <= QUOTAS.blobNameBytes) return join(blobs, name);
  throw awsError("InvalidKey", `no blob can be named ${JSON.stringify(name)}`);
}

/** `linkTo` makes a download link. Only a running server needs it. */
export function folderBlobStore(paths: Paths, linkTo: (name: string) => string = String): ManagedBlobStore {
  return {
    async put(name, bytes) {
      await writeWhole(locateBlob(paths, name), bytes, paths.drafts);
    },

    async get(name, range) {
      const file = locateBlob(paths, name);
      const bytes = await ifPresent(range === undefined ? readFile(file) : readRange(file, range));
      if (bytes === undefined) throw awsError("NoSuchKey", `there is no blob ${name}`);
      return bytes;
    },

    async list(folder) {
      const root = locateBlob(paths, folder.slice(0, -1));
      const entries = (await ifPresent(readdir(root, { recursive: true, withFileTypes: true }))) ?? [];
      const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
      return files.map((file) => relative(paths.blobs, file).replaceAll(sep, "/")).sort();
    },

    async delete(name) {
      const file = locateBlob(paths, name);
      await rm(file, { force: true });
      // S3 has no empty folders. One that still holds a blob cannot be removed, and stays.
      await rmdir(dirname(file)).catch(() => {});
    },

    downloadUrl: async (name) => linkTo(name),
  };
}

async function readRange(file: string, { start, end }: Range): Promise<Uint8Array> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(end - start), 0, end - start, start);
    if (bytesRead > 0 && bytesRead === end - start) return buffer;
    throw awsError("InvalidRange", `${file} has no bytes from ${start} to ${end}`);
  } finally {
    await handle.close();
  }
}

/** In place of the bucket's lifecycle rule. */
export async function removeOldUploads({ blobs }: Paths): Promise<void> {
  const uploads = join(blobs, UPLOADS_PREFIX);
  for (const market of (await ifPresent(readdir(uploads, { withFileTypes: true }))) ?? []) {
    if (!market.isDirectory()) continue;
    for (const name of await readdir(join(uploads, market.name))) {
      const upload = join(uploads, market.name, name);
      if (Date.now() - (await stat(upload)).mtimeMs > UPLOAD_KEPT_MILLISECONDS) await rm(upload, { recursive: true });
    }
  }
}
