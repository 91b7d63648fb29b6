// A manifest's root covers the links' rows, and its proofHash all the rest of the result.
import type { Clearing } from "../proof/clearing.ts";
import { describeResult } from "../proof/write-result.ts";
import { ByteWriter } from "../support/byte-writer.ts";
import { type Field, findEntry, RowList, writeJsonText, writeList } from "../support/row-list.ts";
import { TextColumn } from "../support/text-column.ts";
import { hashPieces, PREFIX } from "./hash.ts";
import type { Opening } from "./opening.ts";

/** The secret is hashed too. Otherwise someone who knew most of a small market could guess the rest and test it. */
export function hashProof(clearing: Clearing, opening: Opening): string {
  return hashPieces(writeMessage(clearing, opening));
}

function* writeMessage(clearing: Clearing, { secret, reports, setBy }: Opening): Generator<Uint8Array> {
  const writer = new ByteWriter();
  writer.write(`${PREFIX.proof}[`);
  yield* writeCanonical(writer, { secret, reports, setBy });
  writer.writeAscii(",");
  yield* writeCanonical(writer, { ...describeResult(clearing), links: undefined });
  writer.writeAscii("]");
  yield writer.take();
}

/** The bytes of `canonicalJson`, in pieces, for a part of a result. Its plain lists hold only text. */
function* writeCanonical(writer: ByteWriter, value: unknown): Generator<Uint8Array> {
  if (value instanceof RowList || value instanceof TextColumn || value instanceof Int32Array || Array.isArray(value)) {
    yield* writeList(writer, value, "", (list) => createRowWriter(writer, list));
  } else if (typeof value === "object" && value !== null) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    let opening = "{";
    for (const [name, field] of fields.sort(([a], [b]) => (a < b ? -1 : 1))) {
      writer.write(`${opening}${JSON.stringify(name)}:`);
      yield* writeCanonical(writer, field);
      opening = ",";
    }
    writer.writeAscii("}");
  } else writer.write(JSON.stringify(value));
}

function createRowWriter(writer: ByteWriter, { fields }: RowList): (row: number) => void {
  const sorted = fields.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const keys = sorted.map(({ name }) => `"${name}":`);
  return (row) => {
    let opening = "{";
    for (let index = 0; index < sorted.length; index++) {
      const entry = findEntry(sorted[index], row);
      if (entry < 0 && !sorted[index].isNullable) continue;
      writer.writeAscii(opening);
      writer.write(keys[index]);
      writeValue(writer, sorted[index], entry);
      opening = ",";
    }
    writer.writeAscii("}");
  };
}

/** A field's entry as JSON, or null for -1. */
export function writeValue(writer: ByteWriter, { texts, isBare }: Field, entry: number): void {
  if (entry < 0) writer.write("null");
  else if (isBare) writer.writeBytes(texts.bytes, texts.starts[entry], texts.starts[entry + 1]);
  else writeJsonText(writer, texts, entry);
}
