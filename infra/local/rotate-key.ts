import { createPrivateKey } from "node:crypto";
import { rm } from "node:fs/promises";
import { memorySigner } from "../../functions/handlers/memory-signer.ts";
import { handOver } from "../../lib/service/evidence/house-key.ts";
import { folderBlobStore } from "./blob-store.ts";
import { withDataFolder } from "./data-folder.ts";
import { generateSigningKey, readSigningKey, writeSigningKey } from "./keys.ts";
import { Role } from "./role.ts";

/** Gives a stopped service a new signing key and a new receipt key. Returns the new public key. */
export function rotateSigningKey(folder: string, { isLost }: { readonly isLost: boolean }): Promise<string> {
  return withDataFolder(folder, async ({ paths }) => {
    const pem = generateSigningKey();
    const signer = memorySigner(createPrivateKey(pem));
    if (!isLost) {
      const former = memorySigner(createPrivateKey(await readSigningKey(paths)));
      await handOver({ blobs: folderBlobStore(paths, new Role("upkeep")), now: Date.now }, former, signer);
    }
    await rm(paths.receiptKey, { force: true });
    // Last, so that a crash leaves the old key in use, or the new one with its handover.
    await writeSigningKey(paths, pem);
    return signer.publicKey();
  });
}
