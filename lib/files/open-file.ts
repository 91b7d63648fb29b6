// The content says what a file is, never its name.
import { limits } from "../limits.ts";
import { decodeUtf8 } from "../support/byte-writer.ts";
import { refuse, restating } from "../support/input-error.ts";
import { type Phrase, phrase, word } from "../support/phrase.ts";
import { startsWith, toUtf8ByIds } from "./decode.ts";
import type { ReadOptions } from "./options.ts";

export interface OpenFile {
  readonly kind: "json" | "workbook" | "dimacs" | "delimited";
  /** UTF-8, unless it is a workbook. */
  readonly bytes: Uint8Array;
}

const ZIP = [0x50, 0x4b, 0x03, 0x04];
const BYTES_TO_SNIFF = 1 << 16;
/** A bracket opens JSON unless it opens a title such as "[Draft]". A comment is JSON's fault to name. */
const JSON_START = /^(?:\{|\[\s*(?:[[\]{"\d]|$)|\/[/*])/;
const DIMACS_PROBLEM = /^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s*$/;
const [LINE_FEED, SPACE, BACKTICK] = [0x0a, 0x20, 0x60];
const FENCE = [BACKTICK, BACKTICK, BACKTICK];

export function refuseOversized(byteCount: number, mostBytes: number = limits.fileBytes): void {
  if (byteCount > mostBytes) refuse("", `is larger than the limit of ${Math.floor(mostBytes / 2 ** 20)} MiB`);
}

export function isWorkbook(bytes: Uint8Array): boolean {
  return startsWith(bytes, ZIP);
}

export async function openFile(bytes: Uint8Array, options: ReadOptions): Promise<OpenFile> {
  return isWorkbook(bytes) ? { kind: "workbook", bytes } : sniffText(await toUtf8ByIds(bytes, options));
}

/** Reads a further file. Each fault and note starts with its name. */
export function withinFile<T>(
  name: string,
  given: ReadOptions,
  read: (options: ReadOptions) => Promise<T>,
): Promise<T> {
  const blame = (text: string, joiner: string): string =>
    text.startsWith(name) ? "" : `${name}${text === "" ? "" : joiner}`;
  const options = { ...given, warn: (note: Phrase) => given.warn?.(phrase`${blame(word(note), ": ")}${note}`) };
  return restating(
    (fault) => ({ ...fault, place: blame(fault.place, ", ") + fault.place }),
    () => read(options),
  );
}

export function sniffText(utf8: Uint8Array): OpenFile {
  const bytes = dropCodeFence(utf8);
  const first = bytes.findIndex((byte) => byte > SPACE);
  if (first < 0) refuse("", "is empty");
  const start = decodeUtf8(bytes, first, Math.min(bytes.length, first + BYTES_TO_SNIFF));
  if (JSON_START.test(start)) return { kind: "json", bytes };
  const firstStatement = /^(?!c)\S.*/m.exec(start)?.[0] ?? "";
  return { kind: DIMACS_PROBLEM.test(firstStatement) ? "dimacs" : "delimited", bytes };
}

/** Text that is copied from a chat or a README comes between lines of three backticks. Line numbers stay as they are. */
function dropCodeFence(bytes: Uint8Array): Uint8Array {
  const first = bytes.findIndex((byte) => byte > SPACE);
  if (!startsWith(bytes.subarray(first), FENCE)) return bytes;
  let end = bytes.length;
  while (bytes[end - 1] <= SPACE) end--;
  const start = bytes.indexOf(LINE_FEED, first);
  end -= FENCE.length;
  return start >= 0 && start < end && startsWith(bytes.subarray(end), FENCE) ? bytes.subarray(start, end) : bytes;
}
