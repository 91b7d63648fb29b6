// Accepting a report. A crash after any step leaves at worst an empty log entry, which the next clearing voids, or a
// report that counts although its sender saw no answer.
import { isCallersFault, Refusal } from "../../api/problems.ts";
import { sha256 } from "../../signed/hash.ts";
import {
  busy,
  type MarketRecord,
  marketTime,
  readMarketRecord,
  requireNotArchived,
  takeReportNumber,
} from "../markets/market-record.ts";
import type { Address, ApiServices } from "../ports.ts";
import { addresses, digest, folders } from "../storage/addresses.ts";
import { decodeField, encodeField } from "../storage/damage.ts";
import {
  asciiJson,
  type Contents,
  fillEntry,
  listEntry,
  type ReceiptTerms,
  readEntry,
  voidEntry,
} from "../storage/report-log.ts";
import { isNetwork } from "../storage/version.ts";
import { chargeReport, type Refund } from "./charge-report.ts";
import { checkDates, checkOwnership, type ParsedReport } from "./check-report.ts";
import type { ApiInstance } from "./instance.ts";
import { encodeMessage } from "./message.ts";
import { ABANDONED, findPlansAfter, listPlan, numberPlan } from "./plans.ts";

/** Well inside a message and an item, and few enough write units for one partition of the table. */
const LONGEST_INLINE = 64 * 1024;
const ATTEMPTS = 8;

export interface Submission {
  readonly market: string;
  readonly operator: string;
  readonly report: ParsedReport;
  readonly idempotencyKey?: string;
}

/** A submission with what every attempt needs of it. */
interface Prepared extends Submission {
  readonly rowsJson: string;
  /** Tells a retry from another report under the same idempotency key. */
  readonly fingerprint: string;
  readonly contents: Contents;
  /** Where the first receipt for the idempotency key is kept. */
  readonly memo: Address | undefined;
}

export async function acceptReport(services: ApiInstance, submission: Submission): Promise<ReceiptTerms> {
  const prepared = prepare(services, submission);
  const { market, operator, report } = prepared;
  let refund: Refund | undefined;
  try {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const earlier = await recall(services, prepared);
      if (earlier !== undefined) {
        const { isVoid, terms } = await readEntry(services, market, earlier.slot);
        if (terms !== undefined && !isVoid) return earlier;
        if (!isVoid) {
          await storeBlob(services, prepared);
          if (await deliver(services, prepared, earlier)) return earlier;
        }
      }

      const record = await withMarketRecord(services, market, async (record) => {
        await checkReport(services, record, prepared);
        refund ??= await chargeReport(services, record, operator, report);
      });
      await storeBlob(services, prepared);
      const taken = await takeNumber(services, record, prepared);
      if (taken === undefined) continue;

      const terms = await drawUpTerms(services, prepared, taken, earlier);
      if (!(await remember(services, prepared, terms, earlier))) await voidEntry(services, market, terms.slot, "empty");
      else if (await deliver(services, prepared, terms)) return terms;
    }
    throw busy();
  } catch (error) {
    if (isCallersFault(error)) await refund?.();
    throw error;
  }
}

function prepare({ random }: ApiServices, submission: Submission): Prepared {
  const { market, operator, report, idempotencyKey } = submission;
  const rowsJson = asciiJson(report.rows);
  const fingerprint = sha256(`${report.effectiveAt} ${report.expiresAt} ${rowsJson}`);
  const contents = rowsJson.length <= LONGEST_INLINE ? report.rows : folders.report(market, random(16));
  const memo = idempotencyKey === undefined ? undefined : addresses.idempotency(market, operator, idempotencyKey);
  return { ...submission, rowsJson, fingerprint, contents, memo };
}

/** A cached record may admit a report, since taking a number checks the version. A refusal needs a fresh one. */
async function withMarketRecord(
  services: ApiInstance,
  market: string,
  admit: (record: MarketRecord) => Promise<void>,
): Promise<MarketRecord> {
  const recent = services.recentRecords.get(market);
  try {
    if (recent !== undefined) return await admit(recent).then(() => recent);
  } catch {
    services.recentRecords.delete(market);
  }
  const fresh = await readMarketRecord(services, market);
  await admit(fresh);
  return fresh;
}

async function checkReport(
  services: ApiServices,
  record: MarketRecord,
  { operator, report }: Submission,
): Promise<void> {
  requireNotArchived(record.state);
  checkDates(report, marketTime(services, record));
  await checkOwnership(services, record.state.version, operator, report);
}

async function storeBlob({ blobs }: ApiServices, { contents, rowsJson }: Prepared): Promise<void> {
  if (typeof contents === "string") await blobs.put(contents, new TextEncoder().encode(rowsJson));
}

/** Undefined if the report must be tried again. */
async function takeNumber(
  services: ApiInstance,
  record: MarketRecord,
  { market, operator, report }: Submission,
): Promise<MarketRecord | undefined> {
  const lastStart = report.rows.reduce((latest, row) => Math.max(latest, row[3] ?? 0), report.effectiveAt ?? 0);
  const isPlan = lastStart > marketTime(services, record);
  const plan = isPlan ? await listPlan(services, market, operator, lastStart) : undefined;
  const taken = await takeReportNumber(services, record);
  services.recentRecords.set(market, taken);
  if (plan === undefined) return taken;
  const number = await numberPlan(services, plan, taken?.lastReport ?? ABANDONED);
  if (taken === undefined || number === taken.lastReport) return taken;
  await voidEntry(services, market, taken.lastReport, "empty");
  return undefined;
}

async function drawUpTerms(
  services: ApiServices,
  { market, operator, report, rowsJson }: Prepared,
  taken: MarketRecord,
  earlier: ReceiptTerms | undefined,
): Promise<ReceiptTerms> {
  const { lastReport: number, clock, state } = taken;
  if (report.expiresAt !== null && report.expiresAt <= clock) {
    // The market's clock has moved on since the dates were checked.
    await voidEntry(services, market, number, "empty");
    checkDates(report, clock);
  }
  // A retry whose first entry was voided keeps that entry's precedence, so that it cannot undo a report made since.
  const effectiveAt = earlier?.effectiveAt ?? Math.max(clock, report.effectiveAt ?? 0);
  return {
    slot: number,
    operator,
    rows: report.rows.length,
    acceptedAt: clock,
    effectiveAt,
    sequence: earlier?.sequence ?? number,
    expiresAt: report.expiresAt,
    nextGate: state.nextGate,
    rowsDigest: sha256(rowsJson),
    marketVersion: state.version.number,
    ...(isNetwork(state.version) && { isNetwork: true }),
    plans: await findPlansAfter(services, taken, operator, effectiveAt),
  };
}

/** The terms that an earlier request with the same idempotency key was given. They are kept for good. */
async function recall({ table }: ApiServices, { memo, fingerprint }: Prepared): Promise<ReceiptTerms | undefined> {
  const item = memo && (await table.get(memo));
  if (item === undefined) return undefined;
  if (item.fingerprint === fingerprint) return decodeField(item, "terms", "the receipt for this Idempotency-Key");
  throw new Refusal("key-reused", "this Idempotency-Key came before with other rows or dates; use a new one");
}

/** False if another request with the same idempotency key got there first. */
async function remember(
  { table }: ApiServices,
  { memo, fingerprint }: Prepared,
  terms: ReceiptTerms,
  earlier: ReceiptTerms | undefined,
): Promise<boolean> {
  if (memo === undefined) return true;
  const remembered = await table.update(memo, {
    set: { fingerprint, slot: terms.slot, ...encodeField("terms", terms) },
    when: earlier === undefined ? { absent: ["slot"] } : { equal: { slot: earlier.slot } },
  });
  return remembered !== undefined;
}

/** False if a clearing voided the entry first. */
async function deliver(services: ApiServices, { market, contents }: Prepared, terms: ReceiptTerms): Promise<boolean> {
  await listEntry(services, market, terms);
  await services.queue.send({
    body: encodeMessage(market, terms, contents),
    group: `${digest(market)}-${digest(terms.operator)}`,
    // Ingest is idempotent, so the queue need only drop those that the SDK's own retries make.
    id: services.random(16),
  });
  if (!(await fillEntry(services, market, terms))) return false;
  services.telemetry.metric("ReportsAccepted", 1);
  return true;
}
