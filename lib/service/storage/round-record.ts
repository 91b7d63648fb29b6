// A round's item. Its outcome is written once: that one conditional write publishes or cancels the round.
import type { SignedManifest } from "../../signed/manifest.ts";
import type { CoreServices, Item, Query } from "../ports.ts";
import { formatTime } from "../timing.ts";
import { addresses, partitions } from "./addresses.ts";
import { DamagedData, decodeField, encodeField } from "./damage.ts";
import type { Version, VersionDescription } from "./version.ts";

/** Past this, ids would not sort by time. */
const LAST_TIME = Date.parse("9999-12-31T23:59:59.999Z");

/** A closed gate, with the version of the market that held at it. */
export interface Gate {
  readonly time: number;
  readonly version: Pick<Version, "number" | "folder" | "reportsAfter">;
}

/** Where a market's rounds stand, as its record has it. */
export interface RoundsState {
  readonly market: string;
  /** The gates whose rounds are still to be cleared, oldest first. */
  readonly waiting: readonly Gate[];
  /** The newest published round that has left `waiting`. */
  readonly latest: string | null;
}

export interface Publication {
  /** The storage format of its blobs. In format 1 it is missing, as are the next three fields. */
  readonly format?: 2;
  /** A digest of all that the flows depend on. A round with the same one can use the same proof. */
  readonly inputs?: string;
  /** The decimal places of the market's own amounts. */
  readonly places?: number;
  /** How many reports have been withdrawn so far. */
  readonly withdrawals?: number;
  /** Its rows and its result are no longer kept. */
  readonly removed?: true;
  /** The reports through this round are no longer kept, nor what stood before it. */
  readonly reportsRemoved?: true;
  /** Where its version is of format 1, a digest of that version's rows. */
  readonly versionDigest?: string;
  readonly folder: string;
  readonly version: VersionDescription;
  /** The last report number before the gate. */
  readonly through: number;
  readonly signed: SignedManifest;
  readonly resultBytes: number;
  readonly publishedAt: number;
}

/** Why the last attempt at a round did not publish it. */
export interface BlockedReason {
  readonly detail: string;
  readonly missingReports?: string[];
}

export interface RoundRecord {
  readonly id: string;
  readonly gate: Gate;
  readonly outcome?: Publication | "cancelled";
  readonly obstacle?: BlockedReason;
  /** How many attempts have begun, and how many of them ended in order. */
  readonly attempts: number;
  readonly ended: number;
  /** The clearing that made the last attempt, and until when others leave the round to it. */
  readonly holder?: string;
  readonly leaseEnd: number;
  readonly retryAt: number;
}

export interface PublishedRound extends RoundRecord {
  readonly outcome: Publication;
}

export function isPublished(round: RoundRecord | undefined): round is PublishedRound {
  return typeof round?.outcome === "object";
}

/** A round is named after its gate in UTC, as in 20300501-060000-000. So ids sort by time. */
export function formatRoundId(gate: number): string {
  return formatTime(gate).replace(/[-:Z]/g, "").replace(/[T.]/g, "-");
}

export function isRoundId(text: string): boolean {
  return /^\d{8}-\d{6}-\d{3}$/.test(text);
}

export function decodeRound(id: string, item: Item): RoundRecord {
  const what = `the record of round ${id}`;
  const gate = decodeField<Gate>(item, "gate", what);
  if (gate === undefined || formatRoundId(gate.time) !== id) throw new DamagedData(what, "it lacks its own gate");
  const { attempts = 0, ended = 0, holder, leaseEnd = 0, retryAt = 0 } = item;
  return {
    id,
    gate,
    outcome: decodeField(item, "outcome", what),
    obstacle: decodeField(item, "obstacle", what),
    attempts: +attempts,
    ended: +ended,
    holder: holder as string | undefined,
    leaseEnd: +leaseEnd,
    retryAt: +retryAt,
  };
}

/** A round has no item until something happens to it. */
export function untouchedRound(gate: Gate): RoundRecord {
  return { id: formatRoundId(gate.time), gate, attempts: 0, ended: 0, leaseEnd: 0, retryAt: 0 };
}

export async function readRound({ table }: CoreServices, market: string, id: string): Promise<RoundRecord | undefined> {
  const item = await table.get(addresses.round(market, id));
  return item && decodeRound(id, item);
}

export async function roundAt(services: CoreServices, market: string, gate: Gate): Promise<RoundRecord> {
  const id = formatRoundId(gate.time);
  const item = await services.table.get(addresses.round(market, id));
  // The market record has the gate too, so damage to the item's copy blocks no round.
  return decodeRound(id, { ...item, ...encodeField("gate", gate) });
}

export async function* queryRounds({ table }: CoreServices, market: string, query: Query): AsyncGenerator<RoundRecord> {
  for await (const { sort, item } of table.query(partitions.rounds(market), query)) yield decodeRound(sort, item);
}

/** The published rounds whose gates lie from one time through another, newest first. */
export async function* queryRoundsBetween(
  services: CoreServices,
  market: string,
  { from = 0, to, after, batch }: Pick<Query, "after" | "batch"> & { from?: number; to?: number },
): AsyncGenerator<PublishedRound> {
  const bound = to === undefined ? undefined : formatRoundId(Math.min(to + 1, LAST_TIME));
  for await (const round of queryRounds(services, market, { after: after ?? bound, batch, newestFirst: true })) {
    if (round.gate.time < from) return;
    if (isPublished(round)) yield round;
  }
}

/** The market record learns of a publication a moment after it happens, so the oldest waiting round is looked at too. */
export async function latestRound(services: CoreServices, state: RoundsState): Promise<PublishedRound | undefined> {
  const { market, waiting, latest } = state;
  const oldest = waiting.length > 0 ? await roundAt(services, market, waiting[0]) : undefined;
  if (isPublished(oldest)) return oldest;
  return latest === null ? undefined : readPublishedRound(services, market, latest);
}

/** For a round that is known to be published. */
export async function readPublishedRound(services: CoreServices, market: string, id: string): Promise<PublishedRound> {
  const round = await readRound(services, market, id);
  if (isPublished(round)) return round;
  throw new DamagedData(`round ${id}`, "the table has lost its publication");
}

async function findPublished(
  services: CoreServices,
  market: string,
  query: Query,
): Promise<PublishedRound | undefined> {
  for await (const round of queryRounds(services, market, { ...query, batch: 2 })) if (isPublished(round)) return round;
  return undefined;
}

export function findRoundBefore(
  services: CoreServices,
  market: string,
  id: string,
): Promise<PublishedRound | undefined> {
  return findPublished(services, market, { after: id, newestFirst: true });
}

/** The first published round whose gate is at or after a time. There must be one. */
export async function findRoundFrom(services: CoreServices, market: string, time: number): Promise<PublishedRound> {
  const round = await findPublished(services, market, { after: formatRoundId(time - 1) });
  if (round !== undefined) return round;
  throw new DamagedData("the list of rounds", `it has none from ${formatTime(time)} on`);
}

/** Changes a round that has no outcome yet, and returns it as it then is, changed or not. */
export async function changeRound(
  services: CoreServices,
  market: string,
  gate: Gate,
  set: Item,
  when: { readonly equal?: Item; readonly below?: Record<string, number> } = {},
): Promise<RoundRecord> {
  const id = formatRoundId(gate.time);
  const item = await services.table.update(addresses.round(market, id), {
    set: { ...set, ...encodeField("gate", gate) },
    when: { ...when, absent: ["outcome"] },
  });
  return item === undefined ? roundAt(services, market, gate) : decodeRound(id, item);
}

export type RemovalMark = "removed" | "reportsRemoved";

/** Notes what retention has removed of a published round. */
export async function markRemoved(
  { table }: CoreServices,
  market: string,
  { id, outcome }: PublishedRound,
  mark: RemovalMark,
): Promise<void> {
  await table.update(addresses.round(market, id), { set: encodeField("outcome", { ...outcome, [mark]: true }) });
}

/** The first outcome stands. */
export function settleRound(
  services: CoreServices,
  market: string,
  gate: Gate,
  outcome: Publication | "cancelled",
): Promise<RoundRecord> {
  return changeRound(services, market, gate, encodeField("outcome", outcome));
}
