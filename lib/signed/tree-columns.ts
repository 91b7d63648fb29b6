// Hashes a round's leaves straight from its columns. It writes the same bytes as `hashLeaf` does for one row object.

import type { RowKind } from "../market/fields.ts";
import { type Market, marketFormat } from "../market/market.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL } from "../proof/proof.ts";
import { listResultRows } from "../proof/write-result.ts";
import { ByteWriter } from "../support/byte-writer.ts";
import { type Field, findEntry, writeJsonText } from "../support/row-list.ts";
import { TextColumn, TextColumnBuilder } from "../support/text-column.ts";
import { spellAsFlow } from "./exact-flow.ts";
import { PREFIX, packHashes, sha256 } from "./hash.ts";
import type { Manifest } from "./manifest.ts";
import { countRows, type Opening } from "./opening.ts";
import { deriveSalt, LEAF_FIELDS, shortenFlow } from "./row.ts";
import { findRoot } from "./tree.ts";

export const HASH_BYTES = 32;

/** The tree's rows of one kind, from `start` up to `end`. The tree's row n is entry n - `offset` of each field. */
interface Section {
  readonly kind: RowKind;
  readonly start: number;
  readonly end: number;
  readonly offset: number;
  readonly fields: readonly Field[];
}

/** All that the leaves are made from. It can be posted to another thread. */
export interface TreeColumns {
  readonly secret: string;
  readonly rows: number;
  readonly sections: readonly Section[];
}

/** Format 1 is for the rounds that the first release could have signed. */
export function chooseFormat(market: Market, agents: Manifest["agents"]): Manifest["format"] {
  return agents === "both" || marketFormat(market) > 1 ? 2 : 1;
}

export function toTreeColumns(clearing: Clearing, opening: Opening, agents: Manifest["agents"]): TreeColumns {
  const { market } = clearing;
  const linkCount = market.links.id.length;
  const reports = TextColumn.from(opening.reports);
  const reportField = (name: string, firstAmount: number): Field => {
    return { name, texts: reports, entries: opening.setBy.subarray(firstAmount) };
  };
  const linkExtras = [reportField("report", 0), listFlows(clearing)];
  const nodeExtras = [
    reportField("report", linkCount),
    reportField("supplyReport", linkCount),
    reportField("demandReport", linkCount + market.nodes.id.length),
  ];

  const sections: Section[] = [];
  for (const [name, list] of Object.entries(listResultRows(clearing))) {
    const kind = name.slice(0, -1) as RowKind;
    if (kind !== "link" && agents === "links") continue;
    const available = [...list.fields, ...(kind === "link" ? linkExtras : nodeExtras)];
    const names = LEAF_FIELDS[chooseFormat(market, agents)][kind];
    const fields = names.map((wanted) => available.find((field) => field.name === wanted) as Field);
    const offset = kind === "link" ? 0 : linkCount;
    sections.push({ kind, start: offset + list.start, end: offset + list.end, offset, fields });
  }
  return { secret: opening.secret, rows: countRows(market, agents), sections };
}

/** The leaves' `flow`. Links at one level share its text, so a long level is hashed only once. */
function listFlows({ market, levels, level }: Clearing): Field {
  const texts = new TextColumnBuilder(levels.length);
  for (const text of levels) texts.push(shortenFlow(text));
  const entries = level.slice();
  for (let link = 0; link < level.length; link++) {
    if (level[link] !== FULL) continue;
    entries[link] = texts.length;
    texts.push(shortenFlow(spellAsFlow(market.links.capacity.at(link))));
  }
  return { name: "flow", texts: texts.finish(), entries };
}

/** The leaves of each chunk in turn, in hex. */
export function* hashLeavesByChunk(
  { secret, rows, sections }: TreeColumns,
  chunkRows: number,
  firstChunk = 0,
  endChunk = Math.ceil(rows / chunkRows),
): Generator<string[]> {
  const hashers = sections.map((section) => ({ end: section.end, hash: createLeafHasher(section, secret) }));
  let section = 0;
  for (let chunk = firstChunk; chunk < endChunk; chunk++) {
    const leaves: string[] = [];
    for (let row = chunk * chunkRows; row < Math.min(rows, (chunk + 1) * chunkRows); row++) {
      while (row >= hashers[section].end) section++;
      leaves.push(hashers[section].hash(row));
    }
    yield leaves;
  }
}

/** The roots and the leaves of a range of chunks. Threads may each hash a range of their own. */
export function hashChunks(
  columns: TreeColumns,
  chunkRows: number,
  firstChunk: number,
  endChunk: number,
): { roots: string[]; leaves: Uint8Array } {
  const rowCount = Math.max(0, Math.min(columns.rows, endChunk * chunkRows) - firstChunk * chunkRows);
  const leaves = new Uint8Array(HASH_BYTES * rowCount);
  const roots: string[] = [];
  for (const hashes of hashLeavesByChunk(columns, chunkRows, firstChunk, endChunk)) {
    leaves.set(packHashes(hashes), HASH_BYTES * chunkRows * roots.length);
    roots.push(findRoot(hashes));
  }
  return { roots, leaves };
}

function createLeafHasher({ kind, offset, fields: given }: Section, secret: string): (row: number) => string {
  // A column posted from another thread has lost its class. Giving all fields one shape also keeps the loop fast.
  const fields = given.map(({ name, texts, entries, isBare = false }) => {
    return { name, texts: new TextColumn(texts.bytes, texts.starts), entries, isBare };
  });
  const writer = new ByteWriter();
  const afterSalt = `","${kind}"`;
  return (row) => {
    writer.length = 0;
    writer.write(`${PREFIX.leaf}["`);
    writer.write(deriveSalt(secret, row));
    writer.write(afterSalt);
    for (const field of fields) {
      writer.writeAscii(",");
      const entry = findEntry(field, row - offset);
      if (entry < 0) writer.write("null");
      else if (field.isBare)
        writer.writeBytes(field.texts.bytes, field.texts.starts[entry], field.texts.starts[entry + 1]);
      else writeJsonText(writer, field.texts, entry);
    }
    writer.writeAscii("]");
    return sha256(writer.bytes());
  };
}
