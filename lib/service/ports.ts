// All that the service needs from the world. The deployed functions, local mode and the simulation each supply it.
import type { hashChunks } from "../signed/tree-columns.ts";

/** An item's place in the table. */
export interface Address {
  readonly partition: string;
  readonly sort: string;
}

/** An item that is stored in a way that the first release cannot read has the field `format`, with the value 2. */
export type Item = Readonly<Record<string, string | number>>;
type Numbers = Readonly<Record<string, number>>;

/** All of these must hold. */
export interface Condition {
  readonly equal?: Item;
  readonly absent?: readonly string[];
  /** Each is less than the number given, or is absent. */
  readonly below?: Numbers;
  readonly above?: Numbers;
}

export interface Change {
  readonly set?: Item;
  readonly add?: Numbers;
  readonly when?: Condition;
}

export interface Query {
  /** Start just past this sort key, in the direction of the query. */
  readonly after?: string;
  readonly newestFirst?: boolean;
  /** How many items to fetch at a time. */
  readonly batch?: number;
}

/** Every read is strongly consistent, and every write changes one item. */
export interface Table {
  get(address: Address): Promise<Item | undefined>;
  /** The answers are in the order of the addresses. */
  getMany(addresses: readonly Address[]): Promise<(Item | undefined)[]>;
  query(partition: string, options?: Query): AsyncIterable<{ readonly sort: string; readonly item: Item }>;
  /**
   * Makes the item if there is none, and returns it as changed. Undefined means that the condition failed, which can
   * also happen because this very write succeeded, lost its reply and was sent again.
   */
  update(address: Address, change: Change): Promise<Item | undefined>;
  /** Does nothing if there is no such item. Only the upkeep function may delete. */
  delete(address: Address): Promise<void>;
}

export interface Queue {
  /** The body is ASCII. Messages of one group are delivered in order. */
  send(message: { readonly body: string; readonly group: string; readonly id: string }): Promise<void>;
}

/** From `start` up to, but not including, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** The bucket. A blob's name is made of letters, digits, "-", "." and "/". */
export interface BlobStore {
  /** Writes all of the blob or none of it. */
  put(name: string, bytes: Uint8Array): Promise<void>;
  /**
   * Throws an error named "NoSuchKey" if there is no such blob. A range is never empty. If the blob ends before the
   * range does, the error is named "InvalidRange".
   */
  get(name: string, range?: Range): Promise<Uint8Array>;
  /** Where a JSON blob can be fetched without a key for the next few minutes. */
  downloadUrl(name: string): Promise<string>;
}

/** The bucket as the upkeep function has it. */
export interface ManagedBlobStore extends BlobStore {
  /** The names of all blobs under a folder, such as "markets/a/", in ascending order. */
  list(folder: `${string}/`): Promise<string[]>;
  /** Does nothing if there is no such blob. */
  delete(name: string): Promise<void>;
}

/** Compression. Node does it off the main thread, so it uses a second core. */
export interface Codec {
  /** Raw DEFLATE, at its fastest level. */
  deflate(bytes: Uint8Array): Promise<Uint8Array>;
  /** `length` is that of the inflated bytes. */
  inflate(bytes: Uint8Array, length: number): Promise<Uint8Array>;
}

/** Ed25519. The key and the signature are in hex. */
export interface Signer {
  publicKey(): Promise<string>;
  sign(message: Uint8Array): Promise<string>;
}

/** The house's signing key before a handover, and after it. */
export interface KeyChange {
  readonly from: Signer;
  readonly to: Signer;
}

/** Starts a function with an event, and does not wait for it to finish. */
export type Start = (name: "clearing" | "upload", event: Readonly<Record<string, string>>) => Promise<void>;

/** The detail of the event that announces a round. It holds nothing private. */
export interface Announcement {
  readonly format: 1;
  readonly market: string;
  readonly round: string;
  readonly gate: string;
  readonly marketVersion: number;
  readonly total: string;
  readonly manifestHash: string;
}

export const METRIC_UNITS = {
  ReportsAccepted: "Count",
  ReportsStored: "Count",
  RequestsThrottled: "Count",
  RequestsFailed: "Count",
  RoundsPublished: "Count",
  /** Attempts at a round that ended with it blocked. */
  RoundsFailed: "Count",
  AnnouncementsFailed: "Count",
  /** Stored blobs that failed their check. */
  DamageFound: "Count",
  /** How far a market's clock is ahead of the tick's, where that is over a minute. */
  ClockAheadSeconds: "Seconds",
  /** From a gate to its publication. */
  RoundSeconds: "Seconds",
  /** The age of the oldest unpublished gate in any market, or 0. Every tick gives it. */
  OldestWaitingRoundSeconds: "Seconds",
} as const;

export interface Telemetry {
  /** The fields never hold a key or an amount. */
  log(level: "info" | "warn" | "error", message: string, fields: Readonly<Record<string, unknown>>): void;
  metric(name: keyof typeof METRIC_UNITS, value: number): void;
}

/** What every function has. */
export interface CoreServices {
  readonly table: Table;
  readonly telemetry: Telemetry;
  /** Whole milliseconds since 1970. Two functions' clocks need not agree. */
  readonly now: () => number;
  readonly sleep: (milliseconds: number) => Promise<void>;
  /** So many random bytes, in hex. */
  readonly random: (bytes: number) => string;
  readonly codec: Codec;
}

export interface StorageServices extends CoreServices {
  readonly blobs: BlobStore;
}

export interface TickServices extends CoreServices {
  readonly start: Start;
}

export interface ClearingServices extends StorageServices {
  readonly signer: Signer;
  /** For a large round it runs on another thread. */
  readonly hashChunks: (...parameters: Parameters<typeof hashChunks>) => Promise<ReturnType<typeof hashChunks>>;
  readonly announce: (announcement: Announcement) => Promise<void>;
}

/** For work that the function which faces the internet may not do: signing with the house's key, and deleting. */
export interface UpkeepServices extends StorageServices {
  readonly blobs: ManagedBlobStore;
  readonly signer: Signer;
  readonly receiptSigner: Signer;
  /** Where the host has added a new signing key. */
  readonly keyChange?: KeyChange;
}

export interface ApiServices extends StorageServices, TickServices {
  readonly queue: Queue;
  /** The house's key, of which the API may use only the public half. */
  readonly signer: Signer;
  readonly receiptSigner: Signer;
  /** Asks the upkeep function to certify the receipt key, and waits for it. */
  readonly certifyReceiptKey: () => Promise<void>;
  readonly adminKey: () => Promise<string>;
  /** Networks, such as 10.0.0.0/8, that webhooks may go to besides public addresses. */
  readonly webhookNetworks?: readonly string[];
}
