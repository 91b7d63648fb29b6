// Documents that are too large for one request, or one answer, travel in parts.
import { concatBytes } from "@noble/hashes/utils.js";
import pMap from "p-map";
import type { MarketChange } from "../lib/api/markets.ts";
import type { Round } from "../lib/api/rounds.ts";
import { limits } from "../lib/limits.ts";
import { UPLOAD_SECONDS } from "../lib/service/timing.ts";
import { ServiceError, toServiceError } from "./service-error.ts";
import type { Answer, Call, Transport } from "./transport.ts";
import { poll, unpublished } from "./wait.ts";

const PARTS_AT_ONCE = 3;

function moveParts<T>(count: number, move: (part: number) => Promise<T>): Promise<T[]> {
  return pMap(Array(count).keys(), move, { concurrency: PARTS_AT_ONCE });
}

export async function uploadMarket(
  transport: Transport,
  market: string,
  file: Uint8Array,
  call: Call,
): Promise<MarketChange> {
  if (file.length > limits.fileBytes) {
    throw new RangeError(`the market is larger than the limit of ${limits.fileBytes / 2 ** 20} MiB`);
  }
  const { id, partBytes } = await transport.json("startUpload", { market });
  const ids = { market, upload: id };
  const parts = Math.ceil(file.length / partBytes);
  await moveParts(parts, (part) => {
    const body = file.subarray(part * partBytes, (part + 1) * partBytes);
    return transport.json("putUploadPart", { ...ids, part: `${part}` }, { body });
  });
  await transport.json("finishUpload", ids, { ...call, body: { parts } });
  const upload = await poll(
    () => transport.json("getUpload", ids),
    ({ status }) => status !== "reading",
    2 * UPLOAD_SECONDS,
    transport.options.signal,
  );
  if (upload.market !== undefined) return upload.market;
  throw upload.problem ? toServiceError(upload.problem) : new ServiceError(`the service is still reading upload ${id}`);
}

export async function downloadMarket(transport: Transport, market: string): Promise<Uint8Array> {
  const fetchPart = (part: number): Promise<Answer> => transport.send("getMarketFile", { market }, { query: { part } });
  const first = await fetchPart(0);
  const rest = await moveParts(Number(first.headers.get("edgefair-parts") ?? 1) - 1, (index) => fetchPart(index + 1));
  if (rest.some(({ headers }) => headers.get("etag") !== first.headers.get("etag"))) {
    throw new ServiceError("the market got a new version during the download; try again");
  }
  return concatBytes(first.bytes, ...rest.map(({ bytes }) => bytes));
}

export async function downloadResult(transport: Transport, market: string, round: Round): Promise<Uint8Array> {
  if (round.status !== "published") throw unpublished(round);
  const parts = await moveParts(round.resultParts ?? 1, (part) =>
    transport.send("getResult", { market, round: round.id }, { query: { part } }),
  );
  return concatBytes(...parts.map(({ bytes }) => bytes));
}
