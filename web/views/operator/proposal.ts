// A report that is about to be sent.
import type { NetworkClient } from "../../../client/client.ts";
import type { Receipt } from "../../../client/index.ts";
import { counted, quote } from "../../../lib/support/text.ts";
import { TIME_ZONE, toNumber } from "../../format.ts";
import { type Agents, type Draft, findHoldings, type Holding, readTyped, toReportRow } from "../../holdings.ts";
import { describeError } from "../../wording.ts";

export interface Dates {
  readonly effectiveAt?: string;
  readonly expiresAt?: string;
}

export interface ProposedRow extends Dates {
  readonly holding: Holding;
  readonly amount: string;
}

/** Its dates are those that a file gives for all its rows. */
export interface Proposal extends Dates {
  readonly rows: readonly ProposedRow[];
  readonly notes?: readonly string[];
  /** How many of the operator's holdings the file leaves out. */
  readonly untouched?: number;
  /** What was typed for, but has since left the market or passed to another operator. */
  readonly lost?: readonly Holding[];
}

/** A change by this factor may be a typo: an extra digit or a misplaced decimal mark gives about 10. */
const FAR_FACTOR = 5;

/** Pairs a valid draft with the current amounts, which may have changed since it was typed. */
export async function proposeDraft(calls: NetworkClient, agents: Agents, draft: Draft): Promise<Proposal> {
  const standing = await findHoldings(calls, agents, new Set(draft.keys()));
  const rows: ProposedRow[] = [];
  const lost: Holding[] = [];
  for (const [key, { holding, typed, mark }] of draft) {
    const current = standing.get(key);
    if (current === undefined) lost.push(holding);
    else rows.push({ holding: current, amount: readTyped(holding.kind, typed, mark).amount as string });
  }
  if (lost.length === 0) return { rows };
  const others = lost.length > 1 ? ` and ${counted(lost.length - 1, "other")}` : "";
  const note = `you no longer report for ${quote(lost[0].id)}${others}`;
  if (rows.length === 0) throw new Error(note);
  return { rows, lost, notes: [`${note}; the rest can be sent`] };
}

/** A change to or from 0 or "unlimited" is taken to be meant. */
export function isFarOff({ holding, amount }: ProposedRow): boolean {
  const ratio = toNumber(amount) / toNumber(holding.amount);
  return ratio > 0 && Number.isFinite(ratio) && Math.max(ratio, 1 / ratio) >= FAR_FACTOR;
}

export function isDated({ effectiveAt, expiresAt }: Dates): boolean {
  return effectiveAt !== undefined || expiresAt !== undefined;
}

/** The time in a `datetime-local` field, if there is one. */
export async function readTypedTime(typed: string | null): Promise<string | undefined> {
  if (!typed) return undefined;
  const { TimeZone } = await import("../../../lib/support/time-zones.ts");
  const instants = TimeZone.named(TIME_ZONE)?.instantsAt(Date.parse(`${typed}Z`)) ?? [Date.parse(typed)];
  if (instants.length === 1) return new Date(instants[0]).toISOString();
  const change = `the clocks ${instants.length === 0 ? "skip" : "repeat"} ${typed.replace("T", " ")} in ${TIME_ZONE}`;
  throw new Error(`${change}; choose a time before or after the change`);
}

/** Gives the service's warnings. With the same `attempt`, a second call after a lost reply reports nothing twice. */
export async function sendRows(
  calls: NetworkClient,
  rows: readonly ProposedRow[],
  dates: Dates,
  attempt: string,
): Promise<string[]> {
  const options = { ...dates, idempotencyKey: [attempt, dates.effectiveAt, dates.expiresAt].join("_") };
  const reports = rows.map(({ holding, amount, ...own }) => ({ ...toReportRow(holding, amount), ...pickDates(own) }));
  const receipts: Receipt[] = [];
  try {
    // A calendar is taken whole or not at all, so it is never cut into parts.
    if (rows.some(isDated)) receipts.push(await calls.report(reports, options));
    else for await (const receipt of calls.reportInParts(reports, options)) receipts.push(receipt);
  } catch (error) {
    const taken = receipts.reduce((sum, receipt) => sum + receipt.rows, 0);
    if (taken === 0) throw error;
    throw new Error(
      `${describeError(error as Error)}\nthe first ${counted(taken, "row")} were taken; submit again for the rest`,
    );
  }
  return [...new Set(receipts.flatMap(({ warnings = [] }) => warnings))];
}

export function pickDates({ effectiveAt, expiresAt }: Dates): Dates {
  return { effectiveAt, expiresAt };
}
