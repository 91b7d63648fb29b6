// The console's files. They hold no data, so they need no key.
import { readdir, readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { sha256 } from "../../lib/signed/hash.ts";
import { Reply } from "./call.ts";
import type { HttpRequest } from "./request.ts";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".csv": "text/csv; charset=utf-8",
  ".json": "application/json",
};

const POLICY = [
  "default-src 'none'",
  ...["script", "style", "img", "connect", "worker"].map((kind) => `${kind}-src 'self'`),
  ...["base-uri", "form-action", "frame-ancestors"].map((directive) => `${directive} 'none'`),
].join("; ");

/** Returns a function that answers a request for one of the folder's files, and no other request. */
export function consoleServer(folder: string): (request: HttpRequest) => Promise<Reply | undefined> {
  return async ({ method, path, headers }) => {
    if ((method !== "GET" && method !== "HEAD") || path.startsWith("/v1/")) return undefined;
    const name = path === "/" ? "index.html" : path.slice(1);
    // Only a name that the folder lists is opened, so no path leads out of it.
    const names = await readdir(folder).catch((): string[] => []);
    if (!names.includes(name) || TYPES[extname(name)] === undefined) return undefined;
    const bytes = await readFile(join(folder, name));
    const etag = `W/"${sha256(bytes.toString()).slice(0, 32)}"`;
    const shared = { etag, "cache-control": "no-cache", "content-security-policy": POLICY, vary: "accept-encoding" };
    if (headers["if-none-match"] === etag) return new Reply(304, new Uint8Array(), shared);
    const described = { ...shared, "content-type": TYPES[extname(name)] };
    if (!/\bgzip\b/.test(headers["accept-encoding"] ?? "")) return new Reply(200, bytes, described);
    return new Reply(200, gzipSync(bytes), { ...described, "content-encoding": "gzip" });
  };
}
