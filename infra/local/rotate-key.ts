import { rm } from "node:fs/promises";
import { handOver } from "../../lib/service/evidence/house-key.ts";
import { folderBlobStore } from "./blob-store.ts";
import { withDataFolder } from "./data-folder.ts";
import { generateSigningKey, keySigner, readSigningKey, writeSigningKey } from "./keys.ts";

/** Gives a stopped service a new signing key and a new receipt key. Returns the new public key. */
export function rotateSigningKey(folder: string, { isLost }: { readonly isLost: boolean }): Promise<string> {
  return withDataFolder(folder, async ({ paths }) => {
    const pem = generateSigningKey();
    const signer = keySigner(pem);
    if (!isLost) {
      const former = keySigner(await readSigningKey(paths));
      await handOver({ blobs: folderBlobStore(paths), now: Date.now }, former, signer);
    }
    await rm(paths.receiptKey, { force: true });
    // Last, so that a crash leaves the old key in use, or the new one with its handover.
    await writeSigningKey(paths, pem);
    return signer.publicKey();
  });
}
