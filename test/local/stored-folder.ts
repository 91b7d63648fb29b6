import { createPrivateKey } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { temporaryFolder } from "../support/service.ts";

/** The folders' signing key, whose 32 bytes are all 1. It is made here so that no private key stands in a file. */
function makeSigningKey() {
  const key = Buffer.from(`302e020100300506032b657004220420${"01".repeat(32)}`, "hex");
  return createPrivateKey({ key, format: "der", type: "pkcs8" }).export({ type: "pkcs8", format: "pem" });
}

/** Unpacks the data folder of a release's fixtures into a temporary one. */
export function unpackDataFolder(fixtures, zip = "data.zip") {
  const data = temporaryFolder();
  const files = { ...unzipSync(readFileSync(join(fixtures, zip))), "signing-key.pem": makeSigningKey() };
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(data, name)), { recursive: true });
    writeFileSync(join(data, name), contents);
  }
  return data;
}
