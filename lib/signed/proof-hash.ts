// A manifest's root covers the links' rows, and its proofHash all the rest of the result.
import type { Clearing } from "../proof/clearing.ts";
import { describeResult } from "../proof/write-result.ts";
import { ByteWriter } from "../support/byte-writer.ts";
import { RowList, writeList } from "../support/row-list.ts";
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
  if (value instanceof RowList) {
    const fields = value.fields.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    yield* writeList(writer, new RowList(fields, value.start, value.end), "");
  } else if (value instanceof TextColumn || value instanceof Int32Array || Array.isArray(value)) {
    yield* writeList(writer, value, "");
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
