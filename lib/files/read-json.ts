// Files that are JSON, in whatever encoding they were saved.
import { decodeUtf8 } from "../support/byte-writer.ts";
import { type DetailedFault, makeFault, refuse } from "../support/input-error.ts";
import { parseJson } from "../support/json.ts";
import { type Phrase, phrase } from "../support/phrase.ts";
import { toUtf8 } from "./decode.ts";
import { isWorkbook, refuseOversized, sniffText } from "./open-file.ts";
import type { ReadOptions } from "./options.ts";

/** The UTF-8 of a file that can only be JSON, such as a result. */
export function toJsonBytes(bytes: Uint8Array, options: ReadOptions = {}): Uint8Array {
  if (isWorkbook(bytes)) refuse("", "is a workbook or an archive; expected JSON");
  return toUtf8(bytes, options);
}

/** The UTF-8 of a file that is JSON, or undefined for a table. */
export function findJson(bytes: Uint8Array, options: ReadOptions = {}): Uint8Array | undefined {
  if (isWorkbook(bytes)) return undefined;
  // A table is about to be read again, and its notes must not come twice.
  const notes: Phrase[] = [];
  const file = sniffText(toUtf8(bytes, { ...options, warn: (note) => notes.push(note) }));
  if (file.kind !== "json") return undefined;
  for (const note of notes) options.warn?.(note);
  return file.bytes;
}

/** Reads a small document into plain objects. */
export function readJson(bytes: Uint8Array, options: ReadOptions = {}): unknown {
  refuseOversized(bytes.length);
  const text = toJsonBytes(bytes, options);
  return parseJson(decodeUtf8(text, 0, text.length));
}

/** Two ids that look the same may differ in how an accent is stored, and JSON's ids are taken exactly. */
export function noteSeparateAccents(fault: DetailedFault): DetailedFault {
  const { place, path, message, parts } = fault;
  const note = message === message.normalize() ? "" : " (here an accent is a character of its own; type the id again)";
  return makeFault(path ?? place, phrase`${parts ?? message}${note}`);
}
