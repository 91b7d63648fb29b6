// DynamoDB, as a LevelDB. A change takes effect in memory at once, and reaches the disk in a group commit. Commits are
// atomic and in order, so a crash undoes only the newest changes. Await `synced` before revealing what was read or
// written.
import type { FileHandle } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { ClassicLevel } from "classic-level";
import type { Address, Change, Condition, Item, Query } from "../../../lib/service/ports.ts";
import { awsError, QUOTAS } from "../quotas.ts";
import {
  decodeKey,
  decodeRecord,
  encodeCommits,
  encodeKey,
  encodeRecord,
  encodeSummary,
  isIntact,
  partitionKeys,
  readChecksum,
  SUMMARY_KEY,
  type Summary,
} from "./records.ts";

const USUAL_PAGE_ITEMS = 1000;

/** By key, the new record, or undefined for a deletion. */
type Batch = Map<string, string | undefined>;

export class LevelTable {
  /** Resolves if the disk fails or the table is found damaged. Every later call then fails too. */
  readonly failed: Promise<Error>;
  readonly #level: ClassicLevel;
  readonly #commitFile: FileHandle;
  #commits: number;
  #checksum: bigint;
  #waiting: Batch = new Map();
  #writing: Batch = new Map();
  #lastCommit: Promise<void> = Promise.resolve();
  #failure?: Error;
  #announceFailure: (error: Error) => void = () => {};

  constructor(level: ClassicLevel, summary: Summary, commitFile: FileHandle) {
    this.#level = level;
    this.#commitFile = commitFile;
    this.#commits = summary.commits;
    this.#checksum = summary.checksum;
    this.failed = new Promise((resolve) => {
      this.#announceFailure = resolve;
    });
  }

  getMany(addresses: readonly Address[]): (Item | undefined)[] {
    const records = addresses.map((address) => this.#read(encodeKey(address)));
    return records.map((record) => (record === undefined ? undefined : decodeRecord(record)));
  }

  /** The next items of a partition. Only an empty page is the last. */
  async readPage(partition: string, query: Query): Promise<{ sort: string; item: Item }[]> {
    const { after, newestFirst = false, batch = USUAL_PAGE_ITEMS } = query;
    const range = partitionKeys(partition);
    if (after !== undefined) range[newestFirst ? "lt" : "gt"] = encodeKey({ partition, sort: after });
    await this.synced();
    const iterator = this.#level.iterator({ ...range, reverse: newestFirst, highWaterMarkBytes: QUOTAS.pageBytes });
    const entries = await iterator.nextv(batch).finally(() => iterator.close());
    return entries.map(([key, record]) => {
      this.#check(key, record);
      return { sort: decodeKey(key).sort, item: decodeRecord(record) };
    });
  }

  update(address: Address, change: Change): Item | undefined {
    const key = encodeKey(address);
    const old = this.#read(key);
    const item = applyChange(old === undefined ? {} : decodeRecord(old), change);
    if (item === undefined) return undefined;
    if (countItemBytes(item) > QUOTAS.itemBytes) throw awsError("ValidationException", "an item holds 400 KB");
    this.#write(key, old, encodeRecord(key, item));
    return item;
  }

  delete(address: Address): void {
    const key = encodeKey(address);
    this.#write(key, this.#read(key), undefined);
  }

  /** Resolves once every change so far is on disk. */
  async synced(): Promise<void> {
    await this.#lastCommit;
    if (this.#failure) throw this.#failure;
  }

  async close(): Promise<void> {
    this.#failure ??= new Error("the table is closed");
    await this.#lastCommit;
    await this.#level.close();
    await this.#commitFile.datasync().finally(() => this.#commitFile.close());
  }

  #read(key: string): string | undefined {
    if (this.#failure) throw this.#failure;
    if (this.#waiting.has(key)) return this.#waiting.get(key);
    if (this.#writing.has(key)) return this.#writing.get(key);
    const record = this.#level.getSync(key);
    if (record !== undefined) this.#check(key, record);
    return record;
  }

  #check(key: string, record: string): void {
    if (!isIntact(key, record)) throw this.#fail("has a damaged item");
  }

  #write(key: string, old: string | undefined, record: string | undefined): void {
    if (record === old) return;
    if (this.#waiting.size === 0) this.#lastCommit = this.#commitAfter(this.#lastCommit);
    this.#waiting.set(key, record);
    this.#checksum ^= readChecksum(old) ^ readChecksum(record);
  }

  async #commitAfter(previous: Promise<void>): Promise<void> {
    await previous;
    await nextTurn();
    // After a batch that failed, the next would leave a gap.
    if (this.#writing.size > 0) return;
    this.#writing = this.#waiting;
    this.#waiting = new Map();
    const commits = ++this.#commits;
    try {
      const batch = this.#level.batch().put(SUMMARY_KEY, encodeSummary({ commits, checksum: this.#checksum }));
      for (const [key, record] of this.#writing) {
        if (record === undefined) batch.del(key);
        else batch.put(key, record);
      }
      await batch.write({ sync: true });
      await this.#commitFile.write(encodeCommits(commits), 0);
      this.#writing = new Map();
    } catch (error) {
      this.#fail(`cannot be written to (${(error as Error).message})`);
    }
  }

  #fail(cause: string): Error {
    this.#failure ??= new Error(`the table in ${this.#level.location} ${cause}`);
    this.#announceFailure(this.#failure);
    return this.#failure;
  }
}

/** An item's size as DynamoDB counts it, without the key. */
export function countItemBytes(item: Item): number {
  let bytes = 0;
  for (const name in item) bytes += name.length + Buffer.byteLength(String(item[name]));
  return bytes;
}

/** What DynamoDB makes of an item, or undefined if the condition fails. A test holds it to dynalite. */
function applyChange(item: Item, { set, add = {}, when = {} }: Change): Item | undefined {
  if (!meets(item, when)) return undefined;
  const changed = { ...item, ...set };
  for (const [name, amount] of Object.entries(add)) changed[name] = Number(item[name] ?? 0) + amount;
  return changed;
}

function meets(item: Item, { equal = {}, absent = [], below = {}, above = {} }: Condition): boolean {
  // Text does not compare with a number.
  const numberAt = (name: string): number => (typeof item[name] === "number" ? item[name] : Number.NaN);
  const isAbsent = (name: string): boolean => item[name] === undefined;
  return (
    absent.every(isAbsent) &&
    Object.entries(equal).every(([name, value]) => item[name] === value) &&
    Object.entries(below).every(([name, bound]) => isAbsent(name) || numberAt(name) < bound) &&
    Object.entries(above).every(([name, bound]) => numberAt(name) > bound)
  );
}
