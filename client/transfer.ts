// Documents that are too large for one request, or one answer, travel in parts.
import { concatBytes } from "@noble/hashes/utils.js";
import type { MarketQuery, MarketSummary } from "../lib/api/markets.ts";
import type { Round } from "../lib/api/rounds.ts";
import { limits } from "../lib/limits.ts";
import { UPLOAD_SECONDS } from "../lib/service/timing.ts";
import { errorOf, ServiceError } from "./service-error.ts";
import type { Transport } from "./transport.ts";
import { poll, unpublished } from "./wait.ts";

const PARTS_AT_ONCE = 3;

async function eachPart<T>(count: number, move: (part: number) => Promise<T>): Promise<T[]> {
  const moved: T[] = [];
  for (let first = 0; first < count; first += PARTS_AT_ONCE) {
    const length = Math.min(PARTS_AT_ONCE, count - first);
    moved.push(...(await Promise.all(Array.from({ length }, (_, offset) => move(first + offset)))));
  }
  return moved;
}

export async function uploadMarket(
  transport: Transport,
  market: string,
  file: Uint8Array,
  query: MarketQuery,
): Promise<MarketSummary> {
  if (file.length > limits.fileBytes) {
    throw new RangeError(`the market is larger than the limit of ${limits.fileBytes / 2 ** 20} MiB`);
  }
  const { id, partBytes } = await transport.json("startUpload", { market });
  const [ids, parts] = [{ market, upload: id }, Math.ceil(file.length / partBytes)];
  await eachPart(parts, (part) => {
    const body = file.subarray(part * partBytes, (part + 1) * partBytes);
    return transport.json("putUploadPart", { ...ids, part: `${part}` }, { body });
  });
  await transport.json("finishUpload", ids, { body: { parts }, query });
  const upload = await poll(
    () => transport.json("getUpload", ids),
    ({ status }) => status !== "reading",
    2 * UPLOAD_SECONDS,
    transport.options.signal,
  );
  if (upload.market !== undefined) return upload.market;
  throw upload.problem ? errorOf(upload.problem) : new ServiceError(`the service is still reading upload ${id}`);
}

export async function downloadResult(transport: Transport, market: string, round: Round): Promise<Uint8Array> {
  if (round.status !== "published") throw unpublished(round);
  const parts = await eachPart(round.resultParts ?? 1, (part) =>
    transport.bytes("getResult", { market, round: round.id }, { query: { part } }),
  );
  return concatBytes(...parts);
}
