// A market too large for one request comes in parts, and a function with more time and memory reads them as one file.
import { concatBytes } from "@noble/hashes/utils.js";
import type { MarketQuery, Upload } from "../../api/markets.ts";
import { isCallersFault, Refusal, toProblem } from "../../api/problems.ts";
import { refuse } from "../../support/input-error.ts";
import { mapInParallel } from "../../support/parallel.ts";
import { quote } from "../../support/text.ts";
import type { ApiServices, CoreServices, Item, StorageServices } from "../ports.ts";
import { addresses, folders } from "../storage/addresses.ts";
import { UPLOAD_SECONDS } from "../timing.ts";
import { findMarketRecord } from "./market-record.ts";
import { putMarket } from "./put-market.ts";

/** Lambda tries three times, and waits three minutes in all between the tries. */
const GIVE_UP_MILLISECONDS = (3 * UPLOAD_SECONDS + 300) * 1000;
/** Well inside the days for which the parts are kept. */
const OPEN_HOURS = 12;

interface Order {
  readonly parts: number;
  readonly query: MarketQuery;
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
  await services.table.update(addresses.upload(market, id), { set: { [`part${part}`]: bytes.length } });
}

/** It may be asked for again, after a lost reply. */
export async function finishUpload(
  services: ApiServices,
  market: string,
  id: string,
  { parts, query }: Omit<Order, "follows">,
): Promise<Upload> {
  const item = await readItem(services, market, id);
  if (item.order === undefined) {
    requireOpen(item, services.now());
    for (let part = 0; part < parts; part++) {
      if (item[`part${part}`] === undefined) refuse("parts", `part ${part} has not been sent; parts count from 0`);
    }
    // The front of a table would read as a whole, smaller market.
    if (item[`part${parts}`] !== undefined) refuse("parts", `is ${parts}, but more parts than that were sent`);
    const order: Order = {
      parts,
      query,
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
  const { parts, query, follows }: Order = JSON.parse(`${item.order}`);
  const names = Array.from({ length: parts }, (_, part) => `${folders.upload(market, id)}/${part}`);
  const bytes = concatBytes(...(await mapInParallel(names, (name) => services.blobs.get(name))));
  let outcome: Upload;
  try {
    outcome = {
      id,
      status: "done",
      market: await putMarket(services, { market, bytes, query, upload: { id, follows } }),
    };
  } catch (error) {
    if (!isCallersFault(error) || toProblem(error).status >= 500) throw error;
    outcome = { id, status: "failed", problem: toProblem(error) };
  }
  await services.table.update(addresses.upload(market, id), {
    set: { outcome: JSON.stringify(outcome) },
    when: { absent: ["outcome"] },
  });
}
