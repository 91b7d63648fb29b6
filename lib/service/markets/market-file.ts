import { writeMarketJson } from "../../market/write-market.ts";
import { joinBytes } from "../bytes.ts";
import type { StorageServices } from "../ports.ts";
import { folders } from "../storage/addresses.ts";
import { openVersion } from "../storage/read-version.ts";
import type { MarketState } from "./market-record.ts";

/** The current version as JSON, with the market's own amounts and not the reported ones. */
export async function writeMarketFile(services: StorageServices, { version }: MarketState): Promise<Uint8Array> {
  return joinBytes([...writeMarketJson(await openVersion(services, version).readMarket())]);
}

/** Returns an address at which the file can be fetched. It lies among the uploads, which are not kept. */
export async function offerDownload(
  { blobs }: StorageServices,
  state: MarketState,
  bytes: Uint8Array,
): Promise<string> {
  const name = `${folders.upload(state.market, `version-${state.version.number}`)}/market.json`;
  await blobs.put(name, bytes);
  return blobs.downloadUrl(name);
}
