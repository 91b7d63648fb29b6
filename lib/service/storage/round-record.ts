// A round's item. Its outcome is written once: that one conditional write publishes or cancels the round.
import type { SignedManifest } from "../../signed/manifest.ts";
import type { CoreServices, Item, Query } from "../ports.ts";
import { formatTime } from "../timing.ts";
import { addresses, partitions } from "./addresses.ts";
import type { Version, VersionDescription } from "./version.ts";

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
  readonly folder: string;
  readonly version: VersionDescription;
  /** The last slot of the ledger that is before the gate. */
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

function recordOf(item: Item): RoundRecord {
  const json = (field: string) => (item[field] === undefined ? undefined : JSON.parse(`${item[field]}`));
  const { attempts = 0, ended = 0, holder, leaseEnd = 0, retryAt = 0 } = item;
  return {
    id: formatRoundId(json("gate").time),
    gate: json("gate"),
    outcome: json("outcome"),
    obstacle: json("obstacle"),
    attempts: +attempts,
    ended: +ended,
    holder: holder as string | undefined,
    leaseEnd: +leaseEnd,
    retryAt: +retryAt,
  };
}

/** A round has no item until something happens to it. */
export function untouchedRound(gate: Gate): RoundRecord {
  return recordOf({ gate: JSON.stringify(gate) });
}

export async function readRound({ table }: CoreServices, market: string, id: string): Promise<RoundRecord | undefined> {
  const item = await table.get(addresses.round(market, id));
  return item && recordOf(item);
}

export async function roundAt(services: CoreServices, market: string, gate: Gate): Promise<RoundRecord> {
  return (await readRound(services, market, formatRoundId(gate.time))) ?? untouchedRound(gate);
}

export async function* queryRounds({ table }: CoreServices, market: string, scan: Query): AsyncGenerator<RoundRecord> {
  for await (const { item } of table.query(partitions.rounds(market), scan)) yield recordOf(item);
}

/** The head learns of a publication a moment after it happens, so the oldest waiting round is looked at too. */
export async function latestRound(services: CoreServices, state: RoundsState): Promise<PublishedRound | undefined> {
  const { market, waiting, latest } = state;
  const oldest = waiting.length > 0 ? await roundAt(services, market, waiting[0]) : undefined;
  if (isPublished(oldest)) return oldest;
  return latest === null ? undefined : ((await readRound(services, market, latest)) as PublishedRound);
}

/** Changes a round that has no outcome yet, and returns it as it then is, changed or not. */
export async function changeRound(
  services: CoreServices,
  market: string,
  gate: Gate,
  set: Item,
  when: { readonly equal?: Item; readonly below?: Record<string, number> } = {},
): Promise<RoundRecord> {
  const item = await services.table.update(addresses.round(market, formatRoundId(gate.time)), {
    set: { ...set, gate: JSON.stringify(gate) },
    when: { ...when, absent: ["outcome"] },
  });
  return item === undefined ? roundAt(services, market, gate) : recordOf(item);
}

/** The first outcome stands. */
export function settleRound(
  services: CoreServices,
  market: string,
  gate: Gate,
  outcome: Publication | "cancelled",
): Promise<RoundRecord> {
  return changeRound(services, market, gate, { outcome: JSON.stringify(outcome) });
}
