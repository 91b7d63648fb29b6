// A file's text as UTF-8 without a byte-order mark. No byte is ever replaced or dropped, and no string holds the whole.
import { ByteWriter, decodeUtf8 } from "../support/byte-writer.ts";
import { refuse } from "../support/input-error.ts";
import { joinPhrases, type Phrase, phrase, remedy } from "../support/phrase.ts";
import { quote } from "../support/text.ts";
import { CodePages, type Reading } from "./code-pages.ts";
import type { ReadOptions } from "./options.ts";

const BYTES_TO_SNIFF = 512;
const CHUNK_BYTES = 1 << 16;
const REPLACEMENT = "\uFFFD";
const UTF8_MARK = [0xef, 0xbb, 0xbf];

const NOT_TEXT: readonly (readonly [start: readonly number[], advice: string])[] = [
  [[0xd0, 0xcf, 0x11, 0xe0], "is an old or password-protected Excel file; save it as .xlsx or CSV, with no password"],
  [[0x1f, 0x8b], "is compressed with gzip; unpack it first"],
  [[0x25, 0x50, 0x44, 0x46, 0x2d], "is a PDF; give the spreadsheet that it was made from"],
  [[0xff, 0xfe, 0, 0], "is UTF-32; save it as UTF-8"],
  [[0, 0, 0xfe, 0xff], "is UTF-32; save it as UTF-8"],
];

export function startsWith(bytes: Uint8Array, start: readonly number[]): boolean {
  return start.every((byte, index) => bytes[index] === byte);
}

/** For a small file. */
export function decodeText(bytes: Uint8Array, options: ReadOptions): string {
  const text = toUtf8(bytes, options);
  return decodeUtf8(text, 0, text.length);
}

/** Bytes that are UTF-8 already are not copied. */
export function toUtf8(bytes: Uint8Array, options: ReadOptions): Uint8Array {
  return decodeStated(bytes, options) ?? decodeGuessed(bytes, options);
}

/** The same, but the ids that the file may name are asked for before a code page is guessed. */
export async function toUtf8ByIds(bytes: Uint8Array, options: ReadOptions): Promise<Uint8Array> {
  return decodeStated(bytes, options) ?? decodeGuessed(bytes, options, await options.knownIds?.());
}

/** Undefined for a file that is not Unicode, where the user has not said what it is. */
function decodeStated(bytes: Uint8Array, options: ReadOptions): Uint8Array | undefined {
  for (const [start, advice] of NOT_TEXT) if (startsWith(bytes, start)) refuse("", advice);
  const encoding = findMarkedEncoding(bytes) ?? options.encoding ?? findUnmarkedUtf16(bytes);
  const decoder = makeDecoder(encoding ?? "utf-8");
  const writer = decoder.encoding === "utf-8" ? undefined : new ByteWriter();
  try {
    for (const text of decodeChunks(bytes, decoder)) writer?.write(text);
  } catch {
    return encoding === undefined ? undefined : refuseAtStrayByte(bytes, decoder.encoding);
  }
  return writer?.bytes() ?? bytes.subarray(startsWith(bytes, UTF8_MARK) ? UTF8_MARK.length : 0);
}

function* decodeChunks(bytes: Uint8Array, decoder: TextDecoder): Generator<string> {
  for (let at = 0; at < bytes.length; ) {
    let end = Math.min(at + CHUNK_BYTES, bytes.length);
    const isUtf8 = decoder.encoding === "utf-8";
    // UTF-8 is far quicker when it is not streamed, so it is cut between characters.
    for (let step = 0; isUtf8 && step < 3 && end < bytes.length && bytes[end] >> 6 === 2; step++) end++;
    yield decoder.decode(bytes.subarray(at, end), { stream: !isUtf8 });
    at = end;
  }
  yield decoder.decode();
}

function findMarkedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, UTF8_MARK)) return "utf-8";
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  return startsWith(bytes, [0xfe, 0xff]) ? "utf-16be" : undefined;
}

/** Headers and JSON are mostly ASCII, which in UTF-16 leaves every other byte zero. */
function findUnmarkedUtf16(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, BYTES_TO_SNIFF);
  const zeros = [0, 0];
  for (const [index, byte] of start.entries()) if (byte === 0) zeros[index % 2]++;
  if (zeros[1] > start.length / 4) return "utf-16le";
  return zeros[0] > start.length / 4 ? "utf-16be" : undefined;
}

function makeDecoder(encoding: string): TextDecoder {
  const label = encoding
    .replace(/^cp932$/i, "shift_jis")
    .replace(/^cp949$/i, "euc-kr")
    .replace(/^mac[ _-]?roman$/i, "mac");
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    return refuse("", `the encoding ${quote(encoding)} is unknown; give one such as utf-8, windows-1252 or shift_jis`);
  }
}

/** The line of the first byte that does not belong to an encoding, and the text around it. */
function findStrayByte(bytes: Uint8Array, encoding: string): { place: string; around: string } {
  let line = 1;
  for (const text of decodeChunks(bytes, new TextDecoder(encoding))) {
    const at = text.indexOf(REPLACEMENT);
    const lines = (at < 0 ? text : text.slice(0, at)).split("\n");
    line += lines.length - 1;
    if (at < 0) continue;
    const around = lines[lines.length - 1].slice(-15) + text.slice(at, at + 15).split(/[\r\n]/)[0];
    return { place: `line ${line}`, around };
  }
  return { place: `line ${line}`, around: "" };
}

function refuseAtStrayByte(bytes: Uint8Array, encoding: string): never {
  const { place, around } = findStrayByte(bytes, encoding);
  return refuse(place, `a byte in ${quote(around)} is not ${encoding} like the rest; type it again`);
}

function decodeGuessed(bytes: Uint8Array, options: ReadOptions, knownIds?: Iterable<string>): Uint8Array {
  // A Latin word with a sound UTF-8 accent does not come about by chance in a code page.
  for (const text of decodeChunks(bytes, new TextDecoder())) {
    if (/[a-z][À-ſ]|[À-ſ][a-z]/i.test(text)) refuseAtStrayByte(bytes, "utf-8");
  }
  const pages = new CodePages(bytes);
  const matching = knownIds && pages.match(knownIds);
  if (matching !== undefined) return toUtf8(bytes, { encoding: matching });
  const offer = ({ encoding, example }: Reading): Phrase =>
    phrase`${remedy("encoding", encoding)} for ${quote(example)}`;
  const [best, ...others] = pages.guess();
  if (best === undefined) {
    const advice = phrase`save it as UTF-8, or name its encoding: ${joinPhrases(pages.list().map(offer), ", ")}`;
    return refuse(
      findStrayByte(bytes, "utf-8").place,
      phrase`the file is not UTF-8, and its code page is unclear; ${advice}`,
    );
  }
  const advice = others.length > 0 ? joinPhrases(others.map(offer), ", or ") : remedy("encoding", "NAME");
  options.warn?.(phrase`read as ${best.encoding}, which gives ${quote(best.example)}; if that is wrong, set ${advice}`);
  return toUtf8(bytes, { encoding: best.encoding });
}
