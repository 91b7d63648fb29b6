// A market's report log has one numbered entry for each report. The API takes the number, sends the report to the queue,
// confirms the entry and only then acknowledges; ingest stores the rows in it. So an entry is in one of four states:
//
//   empty      its number is taken, and nobody has been told that it is accepted
//   confirmed  it was acknowledged, and its rows are in the queue or among the dead letters
//   stored     it has its rows
//   void       a clearing closed it while it was empty, or the admin discarded it
//
// A round waits until every entry before its gate is stored or void. A withdrawal is an entry with no rows.
import type { AgentKind } from "../../files/report-rows.ts";
import { sha256 } from "../../signed/hash.ts";
import type { Condition, CoreServices, Item, Query, StorageServices } from "../ports.ts";
import { addresses, partitions, sortable } from "./addresses.ts";
import { asDamage, DamagedData, decodeField, encodeField, parseStored } from "./damage.ts";

/** What a receipt says of a report. Times are in milliseconds. The optional fields came with format 2. */
export interface ReceiptTerms {
  /** The report number. */
  readonly slot: number;
  readonly operator: string;
  readonly rows: number;
  readonly acceptedAt: number;
  /** Where rows have dates of their own, the earliest start and the latest end. */
  readonly effectiveAt: number;
  readonly expiresAt: number | null;
  readonly sequence: number;
  readonly nextGate: number | null;
  /** The SHA-256 of the rows as they are stored. */
  readonly rowsDigest?: string;
  /** The version that accepted it, and whether that is a network. */
  readonly marketVersion?: number;
  readonly isNetwork?: boolean;
  /** The operator's earlier reports with a row that starts after this one does. Null if they are not known. */
  readonly plans?: readonly number[] | null;
  /** For a withdrawal, the number of the report that it takes back. */
  readonly withdraws?: number;
}

/** Either all of a report's rows have dates of their own, or none has. */
export type ReportRow = readonly [
  kind: AgentKind,
  id: string,
  amount: string,
  effectiveAt?: number | null,
  expiresAt?: number | null,
];

/** A report's rows, or the name of the blob that holds them where they are too many for a message. */
export type Contents = readonly ReportRow[] | string;

export interface LogEntry {
  readonly number: number;
  readonly isVoid: boolean;
  readonly terms?: ReceiptTerms;
  /** As JSON, which few readers need parsed. */
  readonly contents?: string;
  /** The last withdrawal that was begun for this report. It holds only if its own entry is stored. */
  readonly withdrawal?: ReceiptTerms;
}

export interface StoredEntry extends LogEntry {
  readonly terms: ReceiptTerms;
  readonly contents: string;
}

export function isStored(entry: LogEntry): entry is StoredEntry {
  return entry.contents !== undefined;
}

export function formatReportId(number: number): string {
  return `r${number}`;
}

export function parseReportId(reportId: string): number | undefined {
  return /^r[1-9]\d{0,14}$/.test(reportId) ? Number(reportId.slice(1)) : undefined;
}

/** When one row of a report starts and ends. */
export function rowDates(terms: ReceiptTerms, row: ReportRow): Pick<ReceiptTerms, "effectiveAt" | "expiresAt"> {
  if (row.length === 3) return terms;
  return { effectiveAt: Math.max(terms.effectiveAt, row[3] ?? 0), expiresAt: row[4] ?? null };
}

/** JSON in ASCII alone, as SQS refuses some characters that an id may hold. */
export function asciiJson(value: unknown): string {
  const escapeMark = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[^ -~]/g, escapeMark);
}

function decodeEntry(number: number, item: Item = {}): LogEntry {
  const what = `report ${formatReportId(number)}`;
  const isVoid = item.voidedAt !== undefined;
  try {
    const terms = decodeField<ReceiptTerms>(item, "terms", what);
    const contents = isVoid ? undefined : (item.contents as string | undefined);
    const isAstray = terms === undefined ? contents !== undefined : terms.slot !== number;
    if (isAstray) throw new DamagedData(what, "it lacks its own receipt");
    return { number, isVoid, terms, contents, withdrawal: decodeField(item, "withdrawal", what) };
  } catch (error) {
    // Discarding a damaged entry is the way past it.
    if (isVoid) return { number, isVoid };
    throw error;
  }
}

export async function readEntry({ table }: CoreServices, market: string, number: number): Promise<LogEntry> {
  return decodeEntry(number, await table.get(addresses.logEntry(market, number)));
}

export async function readEntries(
  { table }: CoreServices,
  market: string,
  numbers: readonly number[],
): Promise<LogEntry[]> {
  const items = await table.getMany(numbers.map((number) => addresses.logEntry(market, number)));
  return items.map((item, index) => decodeEntry(numbers[index], item));
}

export interface LogQuery extends Omit<Query, "after"> {
  readonly after?: number;
  readonly operator?: string;
}

/** The entries of a market, or of one operator in it. Empty ones may be left out. */
export async function* queryEntries(
  services: CoreServices,
  market: string,
  { operator, after, newestFirst, batch }: LogQuery,
): AsyncGenerator<LogEntry> {
  const query = { after: after === undefined ? undefined : sortable(after), newestFirst, batch };
  if (operator === undefined) {
    for await (const { sort, item } of services.table.query(partitions.reportLog(market), query)) {
      yield decodeEntry(+sort, item);
    }
    return;
  }
  let numbers: number[] = [];
  for await (const { sort } of services.table.query(partitions.reportsBy(market, operator), query)) {
    numbers.push(+sort);
    if (numbers.length < Math.min(batch ?? 100, 100)) continue;
    yield* await readEntries(services, market, numbers);
    numbers = [];
  }
  yield* await readEntries(services, market, numbers);
}

export async function readRows({ blobs }: StorageServices, entry: StoredEntry): Promise<readonly ReportRow[]> {
  const what = `report ${formatReportId(entry.number)}`;
  let json = entry.contents;
  if (json.startsWith('"')) {
    const name = parseStored<string>(json, what);
    const bytes = await blobs.get(name).catch((error) => {
      throw asDamage(`${what} (${name})`, error);
    });
    json = new TextDecoder().decode(bytes);
  }
  const { rowsDigest } = entry.terms;
  if (rowsDigest !== undefined && rowsDigest !== sha256(json)) throw new DamagedData(what, "its rows' digest is wrong");
  return parseStored(json, what);
}

/** Puts an entry on its operator's list. This is done first, so that every entry that counts is listed. */
export async function listEntry({ table }: CoreServices, market: string, terms: ReceiptTerms): Promise<void> {
  await table.update(addresses.reportBy(market, terms.operator, terms.slot), {});
}

/** Confirms an entry, or with contents stores it. False if it is void. Doing either twice changes nothing. */
export async function fillEntry(
  { table }: CoreServices,
  market: string,
  terms: ReceiptTerms,
  contents?: Contents,
): Promise<boolean> {
  const filled = await table.update(addresses.logEntry(market, terms.slot), {
    set: { ...encodeField("terms", terms), ...(contents !== undefined && { contents: asciiJson(contents) }) },
    when: { absent: ["voidedAt"] },
  });
  return filled !== undefined;
}

/** Names a report's withdrawal in its entry. False if another was named since the entry was read. */
export async function noteWithdrawal(
  { table }: CoreServices,
  market: string,
  { number, withdrawal: earlier }: LogEntry,
  withdrawal: ReceiptTerms,
): Promise<boolean> {
  const noted = await table.update(addresses.logEntry(market, number), {
    set: encodeField("withdrawal", withdrawal),
    when: earlier === undefined ? { absent: ["withdrawal"] } : { equal: { withdrawal: JSON.stringify(earlier) } },
  });
  return noted !== undefined;
}

const NO_FURTHER_THAN: Record<"empty" | "confirmed" | "damaged", Condition> = {
  empty: { absent: ["terms"] },
  confirmed: { absent: ["contents"] },
  damaged: {},
};

/** Voids an entry that has got no further than the state given, and returns it as it then is. */
export async function voidEntry(
  services: CoreServices,
  market: string,
  number: number,
  upTo: keyof typeof NO_FURTHER_THAN,
): Promise<LogEntry> {
  const voided = await services.table.update(addresses.logEntry(market, number), {
    set: { voidedAt: services.now() },
    when: NO_FURTHER_THAN[upTo],
  });
  return voided === undefined ? readEntry(services, market, number) : decodeEntry(number, voided);
}
