// A market's file on its way in and out. One too large for a request comes in parts, and a function with more time and
// memory reads them as one file.

import pMap from "p-map";
import type { MarketChange, MarketQuery, Upload } from "../../api/markets.ts";
import { isCallersFault, Refusal, toProblem } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { writeMarketJson } from "../../market/write-market.ts";
import { sha256 } from "../../signed/hash.ts";
import { refuse } from "../../support/input-error.ts";
import { joinNumbers } from "../../support/numbers.ts";
import { quote } from "../../support/text.ts";
import { gunzip, isGzipped } from "../bytes.ts";
import type { ApiServices, CoreServices, Item, StorageServices } from "../ports.ts";
import { addresses, folders } from "../storage/addresses.ts";
import { asDamage, DamagedData } from "../storage/damage.ts";
import { openVersion } from "../storage/read-version.ts";
import { UPLOAD_SECONDS } from "../timing.ts";
import { findMarketRecord, type MarketState } from "./market-record.ts";
import type { ExpectedVersion } from "./new-version.ts";
import { putMarket } from "./put-market.ts";

const PARTS_AT_ONCE = { concurrency: 16 };
/** Lambda tries three times, and waits three minutes in all between the tries. */
const GIVE_UP_MILLISECONDS = (3 * UPLOAD_SECONDS + 300) * 1000;
/** Well inside the days for which the parts are kept. */
const OPEN_HOURS = 12;
/** An item holds 400 KiB. A listed row takes about as much room as `IDS_FOR_A_ROW` report ids. */
const ANSWER_BYTES = 300 * 1024;
const IDS_FOR_A_ROW = 20;

interface Order {
  readonly parts: number;
  readonly query: MarketQuery;
  readonly expectedVersion?: ExpectedVersion;
  readonly follows: number;
}

async function readItem({ table }: CoreServices, market: string, id: string): Promise<Item> {
  const item = /^[0-9a-f]{16}$/.test(id) ? await table.get(addresses.upload(market, id)) : undefined;
  if (item === undefined) throw new Refusal("not-found", `this market has no upload ${quote(id)}`);
  return item;
}

function requireOpen({ startedAt, order }: Item, now: number): void {
  if (order !== undefined) throw new Refusal("conflict", "this upload is finished; start another");
  if (now - +startedAt > OPEN_HOURS * 3_600_000) {
    throw new Refusal("conflict", `this upload began more than ${OPEN_HOURS} hours ago; start another`);
  }
}

export async function startUpload({ table, random, now }: CoreServices, market: string): Promise<string> {
  const id = random(8);
  await table.update(addresses.upload(market, id), { set: { startedAt: now() } });
  return id;
}

export async function putPart(
  services: StorageServices,
  market: string,
  id: string,
  part: number,
  bytes: Uint8Array,
): Promise<void> {
  requireOpen(await readItem(services, market, id), services.now());
  await services.blobs.put(`${folders.upload(market, id)}/${part}`, bytes);
  await services.table.update(addresses.upload(market, id), {
    set: { [`part${part}`]: bytes.length, [`digest${part}`]: sha256(bytes) },
  });
}

/** It may be asked for again, after a lost reply. */
export async function finishUpload(
  services: ApiServices,
  market: string,
  id: string,
  request: Omit<Order, "follows">,
): Promise<Upload> {
  const { parts } = request;
  const item = await readItem(services, market, id);
  if (item.order === undefined) {
    requireOpen(item, services.now());
    for (let part = 0; part < parts; part++) {
      if (item[`part${part}`] === undefined) refuse("parts", `part ${part} has not been sent; parts count from 0`);
    }
    // The front of a table would read as a whole, smaller market.
    if (item[`part${parts}`] !== undefined) refuse("parts", `is ${parts}, but more parts than that were sent`);
    const order: Order = {
      ...request,
      follows: (await findMarketRecord(services, market))?.state.version.number ?? 0,
    };
    await services.table.update(addresses.upload(market, id), {
      set: { order: JSON.stringify(order), orderedAt: services.now() },
      when: { absent: ["order"] },
    });
  }
  if (item.outcome === undefined) await services.start("upload", { market, upload: id });
  return uploadStatus(services, market, id);
}

export async function uploadStatus(services: CoreServices, market: string, id: string): Promise<Upload> {
  const { order, orderedAt, outcome } = await readItem(services, market, id);
  if (outcome !== undefined) return JSON.parse(`${outcome}`);
  if (order === undefined) throw new Refusal("conflict", "this upload is still taking parts; finish it first");
  if (services.now() - +orderedAt < GIVE_UP_MILLISECONDS) return { id, status: "reading" };
  const problem = toProblem(new Refusal("internal", "the reading of this upload never ended; the logs say why"));
  return { id, status: "failed", problem };
}

/** Throws only where another try may help. */
export async function readUpload(services: StorageServices, market: string, id: string): Promise<void> {
  const item = await readItem(services, market, id);
  if (item.outcome !== undefined) return;
  const { parts, follows, ...request }: Order = JSON.parse(`${item.order}`);
  let outcome: Upload;
  try {
    const joined = joinNumbers(Uint8Array, await readParts(services, folders.upload(market, id), parts, item));
    const bytes = isGzipped(joined) ? await gunzip(joined, limits.fileBytes) : joined;
    const made = await putMarket(services, { ...request, market, bytes, upload: { id, follows } });
    outcome = { id, status: "done", market: fitInItem(made) };
  } catch (error) {
    const isDamage = error instanceof DamagedData;
    if (!isDamage && (!isCallersFault(error) || toProblem(error).status >= 500)) throw error;
    outcome = { id, status: "failed", problem: toProblem(isDamage ? new Refusal("damaged", error.message) : error) };
  }
  await services.table.update(addresses.upload(market, id), {
    set: { outcome: JSON.stringify(outcome) },
    when: { absent: ["outcome"] },
  });
}

function readParts(services: StorageServices, folder: string, parts: number, item: Item): Promise<Uint8Array[]> {
  return pMap(
    [...Array(parts).keys()],
    async (part) => {
      const what = `part ${part} of this upload`;
      const bytes = await services.blobs.get(`${folder}/${part}`).catch((error) => {
        throw asDamage(what, error);
      });
      const digest = item[`digest${part}`];
      if (digest !== undefined && digest !== sha256(bytes)) throw new DamagedData(what, "its digest is wrong");
      return bytes;
    },
    PARTS_AT_ONCE,
  );
}

/** The answer waits in the upload's item, so its lists are halved until it fits there. Their counts stay. */
function fitInItem(change: MarketChange): MarketChange {
  for (let most = change.lapsing.length + limits.changesShown; ; most = Math.floor(most / 2)) {
    const json = JSON.stringify(change, (key, value) => {
      const isList = Array.isArray(value) && (key === "rows" || key === "lapsing");
      return isList ? value.slice(0, key === "rows" ? most : most * IDS_FOR_A_ROW) : value;
    });
    if (most === 0 || new TextEncoder().encode(json).length <= ANSWER_BYTES) return JSON.parse(json);
  }
}

/** The current version as JSON, with the market's own amounts and not the reported ones. */
export async function writeMarketFile(services: StorageServices, { version }: MarketState): Promise<Uint8Array> {
  return joinNumbers(Uint8Array, [...writeMarketJson(await openVersion(services, version).readMarket())]);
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
