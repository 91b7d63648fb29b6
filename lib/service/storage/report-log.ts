// A market's ledger has one numbered slot for each report. The API takes the number, sends the report, confirms the slot
// and only then acknowledges; ingest stores the rows in it. So a slot is in one of four states:
//
//   empty      its number is taken, and nobody has been told that it is accepted
//   confirmed  it was acknowledged, and its rows are in the queue or among the dead letters
//   stored     it has its rows
//   void       a clearing closed it while it was empty, or the admin discarded it while it was confirmed
//
// The last two are final, and exclude each other. A round waits until every slot before its gate is final.

import type { BlobStore, CoreServices, Item, Query } from "../ports.ts";
import { addresses, partitions, sortable } from "./addresses.ts";
import { getJson } from "./blocks.ts";
import type { Kind } from "./row-order.ts";

/** What a receipt says of a report. Times are in milliseconds. */
export interface ReceiptTerms {
  readonly slot: number;
  readonly operator: string;
  readonly rows: number;
  readonly acceptedAt: number;
  readonly effectiveAt: number;
  readonly sequence: number;
  readonly expiresAt: number | null;
  readonly nextGate: number | null;
}

export type ReportRow = readonly [kind: Kind, id: string, amount: string];

/** A report's rows, or the name of the document that holds them where they are too many for a message. */
export type Contents = readonly ReportRow[] | string;

export interface LogEntry {
  readonly number: number;
  readonly isVoid: boolean;
  readonly terms?: ReceiptTerms;
  /** As JSON, which few readers need parsed. */
  readonly contents?: string;
}

export type StoredEntry = Required<LogEntry>;

export function isStored(slot: LogEntry): slot is StoredEntry {
  return slot.contents !== undefined;
}

export function formatReportId(slot: number): string {
  return `r${slot}`;
}

export function parseReportId(reportId: string): number | undefined {
  return /^r[1-9]\d{0,14}$/.test(reportId) ? Number(reportId.slice(1)) : undefined;
}

function decodeEntry(number: number, { terms, contents, voidedAt }: Item = {}): LogEntry {
  return {
    number,
    isVoid: voidedAt !== undefined,
    terms: terms === undefined ? undefined : JSON.parse(`${terms}`),
    contents: contents as string | undefined,
  };
}

export async function readEntry({ table }: CoreServices, market: string, number: number): Promise<LogEntry> {
  return decodeEntry(number, await table.get(addresses.slot(market, number)));
}

export async function readEntries(
  { table }: CoreServices,
  market: string,
  numbers: readonly number[],
): Promise<LogEntry[]> {
  const items = await table.getMany(numbers.map((number) => addresses.slot(market, number)));
  return items.map((item, index) => decodeEntry(numbers[index], item));
}

export interface LogQuery extends Omit<Query, "after"> {
  readonly after?: number;
  readonly operator?: string;
}

/** The slots of a market, or of one operator in it. Empty ones may be left out. */
export async function* queryEntries(
  services: CoreServices,
  market: string,
  options: LogQuery,
): AsyncGenerator<LogEntry> {
  const { operator, after, newestFirst, batch } = options;
  const scan = { after: after === undefined ? undefined : sortable(after), newestFirst, batch };
  if (operator === undefined) {
    for await (const { sort, item } of services.table.query(partitions.ledger(market), scan))
      yield decodeEntry(+sort, item);
    return;
  }
  let numbers: number[] = [];
  for await (const { sort } of services.table.query(partitions.reportsBy(market, operator), scan)) {
    if (numbers.push(+sort) < Math.min(batch ?? 100, 100)) continue;
    yield* await readEntries(services, market, numbers);
    numbers = [];
  }
  yield* await readEntries(services, market, numbers);
}

export async function rowsOf(blobs: BlobStore, slot: StoredEntry): Promise<readonly ReportRow[]> {
  const contents: Contents = JSON.parse(slot.contents);
  return typeof contents === "string" ? getJson(blobs, contents) : contents;
}

/** Confirms a slot, or with contents stores it. False if it is void. Doing either twice changes nothing. */
export async function fillEntry(
  { table }: CoreServices,
  market: string,
  terms: ReceiptTerms,
  contents?: Contents,
): Promise<boolean> {
  const filled = await table.update(addresses.slot(market, terms.slot), {
    set: { terms: JSON.stringify(terms), ...(contents !== undefined && { contents: JSON.stringify(contents) }) },
    when: { absent: ["voidedAt"] },
  });
  return filled !== undefined;
}

/** Voids a slot that has got no further than the state given, and returns it as it then is. */
export async function voidEntry(
  services: CoreServices,
  market: string,
  number: number,
  upTo: "empty" | "confirmed",
): Promise<LogEntry> {
  const voided = await services.table.update(addresses.slot(market, number), {
    set: { voidedAt: services.now() },
    when: { absent: [upTo === "empty" ? "terms" : "contents"] },
  });
  return voided === undefined ? readEntry(services, market, number) : decodeEntry(number, voided);
}
