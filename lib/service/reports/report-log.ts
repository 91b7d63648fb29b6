// A market's ledger has one numbered slot for each report. The API takes the number, sends the report, confirms the slot
// and only then acknowledges; ingest stores the rows in it. So a slot is in one of four states:
//
//   empty      its number is taken, and nobody has been told that it is accepted
//   confirmed  it was acknowledged, and its rows are in the queue or among the dead letters
//   stored     it has its rows
//   void       a clearing closed it while it was empty, or the admin discarded it while it was confirmed
//
// The last two are final, and exclude each other. A round waits until every slot before its gate is final.

import type { Basics, Documents, Item, Scan } from "../ports.ts";
import { addresses, partitions, sortable } from "../storage/addresses.ts";
import { getJson } from "../storage/blocks.ts";
import type { Kind } from "../storage/row-order.ts";

/** What a receipt says of a report. Times are in milliseconds. */
export interface Terms {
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

export interface Slot {
  readonly number: number;
  readonly isVoid: boolean;
  readonly terms?: Terms;
  /** As JSON, which few readers need parsed. */
  readonly contents?: string;
}

export type StoredSlot = Required<Slot>;

export function isStored(slot: Slot): slot is StoredSlot {
  return slot.contents !== undefined;
}

export function reportIdOf(slot: number): string {
  return `r${slot}`;
}

export function slotNumberOf(reportId: string): number | undefined {
  return /^r[1-9]\d{0,14}$/.test(reportId) ? Number(reportId.slice(1)) : undefined;
}

function slotOf(number: number, { terms, contents, voidedAt }: Item = {}): Slot {
  return {
    number,
    isVoid: voidedAt !== undefined,
    terms: terms === undefined ? undefined : JSON.parse(`${terms}`),
    contents: contents as string | undefined,
  };
}

export async function readSlot({ table }: Basics, market: string, number: number): Promise<Slot> {
  return slotOf(number, await table.get(addresses.slot(market, number)));
}

export async function readSlots({ table }: Basics, market: string, numbers: readonly number[]): Promise<Slot[]> {
  const items = await table.getMany(numbers.map((number) => addresses.slot(market, number)));
  return items.map((item, index) => slotOf(numbers[index], item));
}

export interface SlotScan extends Omit<Scan, "after"> {
  readonly after?: number;
  readonly operator?: string;
}

/** The slots of a market, or of one operator in it. Empty ones may be left out. */
export async function* scanSlots(services: Basics, market: string, options: SlotScan): AsyncGenerator<Slot> {
  const { operator, after, newestFirst, batch } = options;
  const scan = { after: after === undefined ? undefined : sortable(after), newestFirst, batch };
  if (operator === undefined) {
    for await (const { sort, item } of services.table.scan(partitions.ledger(market), scan)) yield slotOf(+sort, item);
    return;
  }
  let numbers: number[] = [];
  for await (const { sort } of services.table.scan(partitions.reportsBy(market, operator), scan)) {
    if (numbers.push(+sort) < Math.min(batch ?? 100, 100)) continue;
    yield* await readSlots(services, market, numbers);
    numbers = [];
  }
  yield* await readSlots(services, market, numbers);
}

export async function rowsOf(documents: Documents, slot: StoredSlot): Promise<readonly ReportRow[]> {
  const contents: Contents = JSON.parse(slot.contents);
  return typeof contents === "string" ? getJson(documents, contents) : contents;
}

/** Confirms a slot, or with contents stores it. False if it is void. Doing either twice changes nothing. */
export async function fillSlot({ table }: Basics, market: string, terms: Terms, contents?: Contents): Promise<boolean> {
  const filled = await table.update(addresses.slot(market, terms.slot), {
    set: { terms: JSON.stringify(terms), ...(contents !== undefined && { contents: JSON.stringify(contents) }) },
    when: { absent: ["voidedAt"] },
  });
  return filled !== undefined;
}

/** Voids a slot that has got no further than the state given, and returns it as it then is. */
export async function voidSlot(
  services: Basics,
  market: string,
  number: number,
  upTo: "empty" | "confirmed",
): Promise<Slot> {
  const voided = await services.table.update(addresses.slot(market, number), {
    set: { voidedAt: services.now() },
    when: { absent: [upTo === "empty" ? "terms" : "contents"] },
  });
  return voided === undefined ? readSlot(services, market, number) : slotOf(number, voided);
}
