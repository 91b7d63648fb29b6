// A workbook is a zip archive of XML parts. The libraries that read one whole turn numbers into doubles and hold every
// cell as an object, so the parts are streamed here instead.
import { Parser } from "saxen";
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";
import { listEntries, refuseDamaged, unpackEntry, type ZipEntry } from "./zip.ts";

export type Attributes = Record<string, string | undefined>;

/** Names come without their namespace prefix. Attributes are still escaped. */
export interface XmlVisitor {
  open?(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
  isDone?(): boolean;
}

const MIB = 2 ** 20;
const XML_CHUNK_BYTES = 1 << 18;
/** The parser scans an unfinished tag or text again with each chunk. A cell holds at most 32,767 characters. */
const LONGEST_TOKEN_BYTES = MIB;
/** A part this small may be packed as tightly as it likes. */
const SMALL_PART_BYTES = 4 * MIB;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** The parser's own version of this garbles characters past U+FFFF. */
export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(amp|lt|gt|quot|apos));/gi, (whole, number, name) => {
    if (number === undefined) return ENTITIES[name] ?? whole;
    const code = Number(`0${number}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : refuseDamaged();
  });
}

export function isOn(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}

export class Archive {
  readonly #entries: ReadonlyMap<string, ZipEntry>;
  readonly #mostBytes: number;
  #spent = 0;

  constructor(bytes: Uint8Array, mostBytes: number) {
    this.#entries = listEntries(bytes);
    this.#mostBytes = mostBytes;
  }

  /** Counts work against the limit: bytes that are unpacked, and shared texts that are copied. */
  spend(bytes: number): void {
    this.#spent += bytes;
    if (this.#spent > this.#mostBytes) refuseLarger(this.#mostBytes);
  }

  /** Walks through one part, if the archive has it. A part that is read whole is refused by its stated size. */
  visit(path: string, visitor: XmlVisitor, mostBytes = this.#mostBytes): void {
    const entry = this.#entries.get(path.toLowerCase());
    if (entry === undefined) return;
    if (entry.size > Math.max(SMALL_PART_BYTES, limits.workbookRatio * entry.packed.length)) {
      const cause = `has a part that unpacks to more than the limit of ${limits.workbookRatio} times its size`;
      refuse("", `${cause}; copy the table into a new workbook, or save it as CSV`);
    }
    const most = Math.min(mostBytes, this.#mostBytes);
    if (visitor.isDone === undefined && entry.size > most) refuseLarger(most);

    let sinceTag = 0;
    const local = (name: string): string => {
      sinceTag = 0;
      return name.slice(name.indexOf(":") + 1);
    };
    const parser = new Parser()
      .on("openTag", (name, attributes) => {
        const tag = local(name);
        visitor.open?.(tag, () => attributes() || refuseDamaged());
      })
      .on("closeTag", (name) => visitor.close?.(local(name)))
      .on("text", (text) => visitor.text?.(unescapeXml(text)))
      .on("cdata", (text) => visitor.text?.(text))
      .on("error", refuseDamaged);
    let decoder: TextDecoder | undefined;
    // Each visit costs something, so that a great many sheets cannot all name one small part.
    this.spend(1024);
    for (const chunk of unpackEntry(entry)) {
      for (let at = 0; at < chunk.length; at += XML_CHUNK_BYTES) {
        const piece = chunk.subarray(at, at + XML_CHUNK_BYTES);
        this.spend(piece.length);
        sinceTag += piece.length;
        if (sinceTag > LONGEST_TOKEN_BYTES) refuseDamaged();
        decoder ??= new TextDecoder(piece[0] === 0xff ? "utf-16le" : "utf-8");
        parser.write(decoder.decode(piece, { stream: true }));
        if (visitor.isDone?.()) return;
      }
    }
    parser.end();
  }
}

function refuseLarger(mostBytes: number): never {
  const cause = `unpacks to more than the limit of ${withCommas(Math.floor(mostBytes / MIB))} MiB`;
  return refuse("", `${cause}; copy the table into a new workbook, or save it as CSV`);
}
