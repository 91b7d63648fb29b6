// The table's layout in LevelDB. LevelDB drops a damaged part of its log without an error, so the table checks itself:
// each item's record starts with a checksum, and a summary record holds the XOR of them all.
import type { Address, Item } from "../../../lib/service/ports.ts";
import { sha256 } from "../../../lib/signed/hash.ts";
import { readTextIfPresent } from "../files.ts";

const COMMIT_DIGITS = 16;
const CHECKSUM_LENGTH = 16;

/** LevelDB sorts keys by their UTF-8 bytes, as DynamoDB does. */
export const ITEM_KEYS = { gte: "items\0", lt: "items\x01" } as const;
export const SUMMARY_KEY = "summary";

/** Written with every batch of changes. */
export interface Summary {
  /** How many batches have been written. */
  readonly commits: number;
  readonly checksum: bigint;
}

export const EMPTY_SUMMARY: Summary = { commits: 0, checksum: 0n };

export function encodeKey({ partition, sort }: Address): string {
  return `${ITEM_KEYS.gte}${partition}\0${sort}`;
}

export function decodeKey(key: string): Address {
  const [, partition, sort] = key.split("\0");
  return { partition, sort };
}

/** The bounds between which a partition's keys lie. */
export function partitionKeys(partition: string): { gt: string; lt: string } {
  return { gt: `${ITEM_KEYS.gte}${partition}\0`, lt: `${ITEM_KEYS.gte}${partition}\x01` };
}

function computeChecksum(key: string, json: string): string {
  return sha256(`${key}\0${json}`).slice(0, CHECKSUM_LENGTH);
}

export function encodeRecord(key: string, item: Item): string {
  const json = JSON.stringify(item);
  return computeChecksum(key, json) + json;
}

export function isIntact(key: string, record: string): boolean {
  return record.startsWith(computeChecksum(key, record.slice(CHECKSUM_LENGTH)));
}

export function decodeRecord(record: string): Item {
  return JSON.parse(record.slice(CHECKSUM_LENGTH));
}

/** Zero for an item that is not there. */
export function readChecksum(record: string | undefined): bigint {
  return record === undefined ? 0n : BigInt(`0x${record.slice(0, CHECKSUM_LENGTH)}`);
}

export function encodeSummary({ commits, checksum }: Summary): string {
  return `${commits} ${checksum.toString(16)}`;
}

/** Undefined if the record is missing or damaged. */
export function decodeSummary(record = ""): Summary | undefined {
  const fields = /^(\d+) ([0-9a-f]+)$/.exec(record);
  return fields === null ? undefined : { commits: Number(fields[1]), checksum: BigInt(`0x${fields[2]}`) };
}

// A table that loses the end of its log still passes those checks, so its number of commits is also kept in a separate
// file. That file is written after each commit, so a crash can leave it behind the table but never ahead.

/** Always of one length, so that it can be overwritten in place. */
export function encodeCommits(commits: number): string {
  return `${String(commits).padStart(COMMIT_DIGITS, "0")}\n`;
}

/** Undefined if the file is missing or damaged. */
export async function readCommits(file: string): Promise<number | undefined> {
  const text = (await readTextIfPresent(file)) ?? "";
  return new RegExp(`^\\d{${COMMIT_DIGITS}}\\n$`).test(text) ? Number(text) : undefined;
}
