// A workbook is a zip archive of XML parts. The libraries that read one whole turn numbers into doubles and hold every
// cell as an object, so the parts are streamed here instead.
import { unzipSync } from "fflate";
import { Parser } from "saxen";
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";

/** Names come without their namespace prefix. Attributes are still escaped. */
interface XmlVisitor {
  open?(name: string, attributes: () => Record<string, string | undefined>): void;
  close?(name: string): void;
  text?(text: string): void;
  isDone?(): boolean;
}

const CHUNK_BYTES = 1 << 18;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function refuseDamaged(): never {
  return refuse("", "is a damaged or incomplete workbook; open it and save it again");
}

/** The parser's own version of this garbles characters past U+FFFF. */
export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(amp|lt|gt|quot|apos));/gi, (whole, number, name) => {
    if (number === undefined) return ENTITIES[name] ?? whole;
    const code = Number(`0${number}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : refuseDamaged();
  });
}

export class Archive {
  readonly #bytes: Uint8Array;
  #unpacked = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Walks through one part, and says whether the archive has it. */
  visit(path: string, visitor: XmlVisitor): boolean {
    const part = this.#unpack(path.toLowerCase());
    if (part === undefined) return false;
    const local = (name: string): string => name.slice(name.indexOf(":") + 1);
    const parser = new Parser()
      .on("openTag", (name, attributes) => visitor.open?.(local(name), attributes))
      .on("closeTag", (name) => visitor.close?.(local(name)))
      .on("text", (text) => visitor.text?.(unescapeXml(text)))
      .on("cdata", (text) => visitor.text?.(text))
      .on("error", refuseDamaged);
    const decoder = new TextDecoder(part[0] === 0xff ? "utf-16le" : "utf-8");
    for (let at = 0; at < part.length; at += CHUNK_BYTES) {
      parser.write(decoder.decode(part.subarray(at, at + CHUNK_BYTES), { stream: true }));
      if (visitor.isDone?.()) return true;
    }
    parser.end();
    return true;
  }

  /** A part is unpacked into a buffer of its stated size, so stating too little gains it nothing. */
  #unpack(path: string): Uint8Array | undefined {
    const isWithinLimit = (): boolean => this.#unpacked <= limits.workbookBytes;
    let parts: Record<string, Uint8Array>;
    try {
      parts = unzipSync(this.#bytes, {
        filter: ({ name, originalSize }) => {
          if (name.replaceAll("\\", "/").toLowerCase() !== path) return false;
          this.#unpacked += originalSize;
          return isWithinLimit();
        },
      });
    } catch {
      return refuseDamaged();
    }
    if (!isWithinLimit()) refuse("", `unpacks to more than the limit of ${limits.workbookBytes / 2 ** 20} MiB`);
    return Object.values(parts)[0];
  }
}
