// Reading a request's query, headers and body.
import * as z from "zod";
import { Refusal } from "../../lib/api/problems.ts";
import type { Route } from "../../lib/api/routes/route.ts";
import { limits } from "../../lib/limits.ts";
import { gunzip, isGzipped } from "../../lib/service/bytes.ts";
import type { ExpectedVersion } from "../../lib/service/markets/new-version.ts";
import { InputError, parseWith, refuse } from "../../lib/support/input-error.ts";
import { printable, quote } from "../../lib/support/text.ts";

type Headers = Readonly<Record<string, string | undefined>>;

export interface HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly query: string;
  readonly headers: Headers;
  readonly body: () => Uint8Array;
}

const NO_QUERY = z.strictObject({}, { error: "this route takes no query" });

export function readQuery({ query: schema = NO_QUERY }: Route, text: string): unknown {
  const entries = new Map<string, string | string[]>();
  for (const [name, value] of new URLSearchParams(text)) {
    const field: unknown = Object.hasOwn(schema.shape, name) ? (schema as z.ZodObject).shape[name] : undefined;
    if (field instanceof z.ZodOptional && field.unwrap() instanceof z.ZodArray) {
      entries.set(name, [...(entries.get(name) ?? []), value]);
      continue;
    }
    if (entries.has(name)) refuse(printable(name), "is given twice");
    // An offset such as +01:00 that was not encoded arrives with a space for its sign.
    entries.set(name, value.replace(/^(\d{4}-\d\d-\d\dT[\d:.]+) (?=\d\d:\d\d$)/, "$1+"));
  }
  // A loop over pages may well begin with an empty cursor.
  if (entries.get("cursor") === "") entries.delete("cursor");
  return parseWith(schema, Object.fromEntries(entries));
}

export async function readBody({ takes, takesForm }: Route, { headers, body }: HttpRequest): Promise<Uint8Array> {
  if (!takesForm && /^multipart\//i.test(headers["content-type"] ?? "")) {
    refuse("", "is a form; send the file itself, as with curl --data-binary @FILE");
  }
  const encoding = headers["content-encoding"]?.trim().toLowerCase() || "identity";
  if (!["identity", "gzip", "x-gzip"].includes(encoding)) {
    throw new Refusal("wrong-encoding", `the body is packed with ${quote(encoding)}; send it plain, or with gzip`);
  }
  const bytes = body();
  // A part of an upload may be the front of a gzipped file, which is unpacked once it is whole.
  const isPacked = encoding !== "identity" || (takes !== "bytes" && isGzipped(bytes));
  return isPacked && bytes.length > 0 ? gunzip(bytes, limits.unpackedBodyBytes) : bytes;
}

/** `curl -d @FILE` drops a file's line breaks, and what is then wrong with the table would baffle its sender. */
export function explainCurlSlip(error: unknown, headers: Headers, body: Uint8Array): unknown {
  if (!(error instanceof InputError) || headers["content-type"] !== "application/x-www-form-urlencoded") return error;
  const isOneLine = body.length > 0 && ![..."\n\r{"].some((mark) => body.includes(mark.charCodeAt(0)));
  if (!isOneLine) return error;
  return new InputError([{ place: "", message: "has no line breaks; send a file with curl --data-binary, not -d" }]);
}

export function readIdempotencyKey(headers: Headers): string | undefined {
  const key = headers["idempotency-key"];
  if (key === undefined || (key !== "" && key.length <= limits.idempotencyKeyLength)) return key;
  return refuse("Idempotency-Key", `must have from 1 to ${limits.idempotencyKeyLength} characters`);
}

export function readExpectedVersion(headers: Headers): ExpectedVersion | undefined {
  if (headers["if-none-match"]?.trim() === "*") return 0;
  const given = headers["if-match"]?.trim();
  if (given === undefined) return undefined;
  if (given === "*") return "any";
  // A proxy that compresses answers makes their tags weak.
  const [, number] = /^(?:W\/)?"?(\d{1,15})"?$/.exec(given) ?? [];
  if (number === undefined) refuse("If-Match", `must be the market's version in quotes, as its ETag is: "3"`);
  return Number(number);
}
