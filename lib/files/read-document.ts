// The one reader of users' files, for the command, the API and the console. The content says what a file is, never
// its name. Table and workbook code is loaded on use, so that JSON pays nothing for it.

import { type ParsedMarket, parseMarket } from "../legacy/market/parse-market.ts";
import { limits } from "../limits.ts";
import { type Fault, InputError, refuse } from "../support/input-error.ts";
import { parseJson } from "../support/json.ts";
import { decodeText, startsWith } from "./decode.ts";
import type { ReadOptions } from "./options.ts";

export type DocumentKind = "market" | "reports";

/** A file in the shape that its JSON form has. */
export interface Loaded {
  readonly document: unknown;
  /** A table holds no settings and no dates. */
  readonly table: boolean;
  /** Restates a fault that was found in the document in the terms of the file. */
  readonly locate: (fault: Fault) => Fault;
}

const ZIP = [0x50, 0x4b, 0x03, 0x04];
/** A bracket opens JSON unless it opens a title such as "[Draft]". A comment is JSON's fault to name. */
const JSON_START = /^\s*(?:\{|\[\s*(?:[[\]{"\d]|$)|\/[/*])/;
const CODE_FENCE = /^\s*```.*\r?\n([\s\S]*)```\s*$/;

export function refuseOversized(byteCount: number): void {
  if (byteCount > limits.fileBytes) refuse("", `is larger than the limit of ${limits.fileBytes / 2 ** 20} MiB`);
}

/** Reads a file that can only be JSON, such as a result. */
export function readJson(bytes: Uint8Array, options: ReadOptions = {}): unknown {
  refuseOversized(bytes.length);
  if (startsWith(bytes, ZIP)) refuse("", "is a workbook or an archive; expected JSON");
  return parseJson(decodeText(bytes, options));
}

export function readMarket(bytes: Uint8Array, options: ReadOptions = {}): Promise<ParsedMarket> {
  return withDocument("market", bytes, options, parseMarket);
}

/**
 * Reads JSON, CSV, TSV or xlsx, and hands `use` the JSON shape. Where `use` throws an InputError about a table, a
 * place such as `links[3].capacity` becomes a row and a column.
 */
export async function withDocument<T>(
  kind: DocumentKind,
  bytes: Uint8Array,
  options: ReadOptions,
  use: (document: unknown, source: { readonly table: boolean }) => T | Promise<T>,
): Promise<T> {
  const { document, locate, table } = await load(kind, bytes, options);
  try {
    return await use(document, { table });
  } catch (error) {
    throw error instanceof InputError ? restated(error, locate) : error;
  }
}

/** The same error with each fault put in other words. */
export function restated(error: InputError, restate: (fault: Fault) => Fault): InputError {
  // The last fault is repeated where the list was cut short, so that the new error says so too.
  const cutShort = error.message.endsWith("\nand more") ? error.faults.slice(-1) : [];
  return new InputError([...error.faults, ...cutShort].map(restate));
}

async function load(kind: DocumentKind, bytes: Uint8Array, options: ReadOptions): Promise<Loaded> {
  refuseOversized(bytes.length);
  if (startsWith(bytes, ZIP)) return (await import("./tables/load.ts")).loadWorkbook(kind, bytes, options);
  const decoded = decodeText(bytes, options);
  const text = CODE_FENCE.exec(decoded)?.[1].replace(/^/, "\n") ?? decoded;
  if (!/\S/.test(text)) refuse("", "is empty");
  if (JSON_START.test(text)) return { document: parseJson(text), table: false, locate: noteSeparateAccents };
  return (await import("./tables/load.ts")).loadDelimited(kind, text, options);
}

/** Two ids that look the same may differ in how an accent is stored, and JSON's ids are taken exactly. */
function noteSeparateAccents({ place, message }: Fault): Fault {
  const note = message === message.normalize() ? "" : " (here an accent is a character of its own; type the id again)";
  return { place, message: message + note };
}
