// S3's presigned URLs, served by the gateway.
import { createHmac, timingSafeEqual } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { locateBlob } from "./blob-store.ts";
import type { Paths } from "./data-folder.ts";
import { DOWNLOADS_PATH, refuse } from "./gateway.ts";

const LINK = /^\/documents\/([^?]+)\?expires=(\d+)&signature=([0-9a-f]{64})$/;
const LINK_MILLISECONDS = 300_000;

export interface DownloadSettings {
  readonly paths: Paths;
  /** New at each start, so that a link dies with its server. */
  readonly linkSecret: string;
}

function signLink({ linkSecret }: DownloadSettings, name: string, expires: number): Buffer {
  return createHmac("sha256", linkSecret).update(`${expires} ${name}`).digest();
}

/** Only the path: the gateway knows under which address the caller reaches it. */
export function makeDownloadLink(settings: DownloadSettings, name: string): string {
  const expires = Date.now() + LINK_MILLISECONDS;
  const signature = signLink(settings, name, expires).toString("hex");
  return `${DOWNLOADS_PATH}${name}?expires=${expires}&signature=${signature}`;
}

/** False if the request is not for such a link. */
export async function serveDownload(
  settings: DownloadSettings,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<boolean> {
  const link = request.method === "GET" && LINK.exec(request.url ?? "");
  if (!link) return false;
  const [name, expires, signature] = [link[1], Number(link[2]), Buffer.from(link[3], "hex")];
  if (expires < Date.now() || !timingSafeEqual(signature, signLink(settings, name, expires))) {
    refuse(response, 403, "this link has expired, or is not whole; ask for the result again");
    return true;
  }
  const file = locateBlob(settings.paths, name);
  response.writeHead(200, { "content-type": "application/json", "content-length": (await stat(file)).size });
  await pipeline(createReadStream(file), response);
  return true;
}
