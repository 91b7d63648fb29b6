import { refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { guessCodePage, readingsOf } from "./code-pages.ts";
import { type ReadOptions, spellOption } from "./options.ts";

const BYTES_TO_SNIFF = 512;
const REPLACEMENT = "\uFFFD";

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

/** A file's text, without its byte-order mark. No byte is ever replaced or dropped. */
export function decodeText(bytes: Uint8Array, options: ReadOptions): string {
  for (const [start, advice] of NOT_TEXT) if (startsWith(bytes, start)) refuse("", advice);
  const stated = markedEncoding(bytes) ?? options.encoding;
  const encoding = stated ?? unmarkedUtf16(bytes);
  const decoder = decoderFor(encoding ?? "utf-8");
  try {
    // Streaming avoids a shortcut in Node 20 that takes windows-1252 for Latin-1.
    return decoder.encoding === "utf-8"
      ? decoder.decode(bytes)
      : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return encoding === undefined ? decodeLegacy(bytes, options) : refuseAtStrayByte(bytes, decoder.encoding);
  }
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xef, 0xbb, 0xbf])) return "utf-8";
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  return startsWith(bytes, [0xfe, 0xff]) ? "utf-16be" : undefined;
}

/** Headers and JSON are mostly ASCII, which in UTF-16 leaves every other byte zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, BYTES_TO_SNIFF);
  const zeros = [0, 0];
  for (const [index, byte] of start.entries()) if (byte === 0) zeros[index % 2]++;
  if (zeros[1] > start.length / 4) return "utf-16le";
  return zeros[0] > start.length / 4 ? "utf-16be" : undefined;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding.replace(/^cp932$/i, "shift_jis").replace(/^cp949$/i, "euc-kr"), { fatal: true });
  } catch {
    return refuse("", `the encoding ${quote(encoding)} is unknown; give one such as utf-8, windows-1252 or shift_jis`);
  }
}

function lineAt(text: string, offset: number): string {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) line++;
  return `line ${line}`;
}

function refuseAtStrayByte(bytes: Uint8Array, encoding: string): never {
  const text = new TextDecoder(encoding).decode(bytes);
  const at = text.indexOf(REPLACEMENT);
  const around = text.slice(Math.max(text.lastIndexOf("\n", at) + 1, at - 15), at + 15).split(/[\r\n]/)[0];
  return refuse(lineAt(text, at), `a byte in ${quote(around)} is not ${encoding} like the rest; type it again`);
}

function decodeLegacy(bytes: Uint8Array, options: ReadOptions): string {
  const asUtf8 = new TextDecoder().decode(bytes);
  const firstStray = asUtf8.indexOf(REPLACEMENT);
  // A Latin word with a sound UTF-8 accent does not come about by chance in a code page.
  if (/[a-z][À-ſ]|[À-ſ][a-z]/i.test(asUtf8)) refuseAtStrayByte(bytes, "utf-8");
  const guess = guessCodePage(bytes);
  if (guess === undefined) {
    const choices = readingsOf(bytes).map(
      ({ encoding, example }) => `${spellOption(options, "encoding", encoding)} for ${quote(example)}`,
    );
    const advice = `save it as UTF-8, or name its encoding: ${choices.join(", ")}`;
    return refuse(lineAt(asUtf8, firstStray), `the file is not UTF-8, and its code page is unclear; ${advice}`);
  }
  const other = spellOption(options, "encoding", "NAME");
  options.warn?.(`read as ${guess.encoding}, which gives ${quote(guess.example)}; if that is wrong, set ${other}`);
  return decodeText(bytes, { encoding: guess.encoding });
}
