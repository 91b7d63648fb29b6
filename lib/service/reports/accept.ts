// Accepting a report. A crash after any step leaves at worst an empty slot, which the next clearing voids, or a report
// that counts although its sender saw no answer.
import { Refusal } from "../../api/problems.ts";
import { meterReport } from "../access/meter.ts";
import { busy, readMarketRecord, takeReportNumber } from "../markets/market-record.ts";
import type { ApiServices } from "../ports.ts";
import { type Address, addresses, digest, folders } from "../storage/addresses.ts";
import { utf8 } from "../storage/blocks.ts";
import { type Contents, fillEntry, type ReceiptTerms, readEntry, voidEntry } from "../storage/report-log.ts";
import { checkDates, checkOwnership, type ParsedReport } from "./check-report.ts";
import { asciiJson, messageBody } from "./message.ts";

/** Well inside a message and an item, and few enough write units for one partition of the table. */
const LONGEST_INLINE = 64 * 1024;
const ATTEMPTS = 8;

export interface Submission {
  readonly market: string;
  readonly operator: string;
  readonly report: ParsedReport;
  readonly idempotencyKey?: string;
}

export async function acceptReport(services: ApiServices, submission: Submission): Promise<ReceiptTerms> {
  const { market, operator, report, idempotencyKey } = submission;
  const rowsJson = asciiJson(report.rows);
  const fingerprint = services.sha256(`${report.effectiveAt} ${report.expiresAt} ${rowsJson}`);
  const contents = rowsJson.length <= LONGEST_INLINE ? report.rows : folders.report(market, fingerprint);
  const memo = idempotencyKey === undefined ? undefined : addresses.idempotency(market, operator, idempotencyKey);

  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [head, earlier] = await Promise.all([
      readMarketRecord(services, market),
      recall(services, memo, fingerprint),
    ]);
    if (earlier !== undefined) {
      const { isVoid, terms } = await readEntry(services, market, earlier.slot);
      if (!isVoid && (terms !== undefined || (await deliver(services, market, earlier, contents)))) return earlier;
    }

    checkDates(report, services.now());
    await checkOwnership(services.blobs, head.state.version, operator, report.rows);
    if (attempt === 0) await meterReport(services, head.state, operator, report);
    if (typeof contents === "string") await services.blobs.put(contents, utf8.encode(rowsJson));
    const taken = await takeReportNumber(services, head);
    if (taken === undefined) continue;

    const terms: ReceiptTerms = {
      slot: taken.slots,
      operator,
      rows: report.rows.length,
      acceptedAt: taken.clock,
      // A retry whose first slot was voided keeps that slot's rank, so that it cannot undo a report made since.
      effectiveAt: earlier?.effectiveAt ?? Math.max(taken.clock, report.effectiveAt ?? 0),
      sequence: earlier?.sequence ?? taken.slots,
      expiresAt: report.expiresAt,
      nextGate: taken.state.nextGate,
    };
    if (memo !== undefined) {
      const remembered = await services.table.update(memo, {
        set: { fingerprint, slot: terms.slot, terms: JSON.stringify(terms) },
        when: earlier === undefined ? { absent: ["slot"] } : { equal: { slot: earlier.slot } },
      });
      if (remembered === undefined) {
        await voidEntry(services, market, terms.slot, "empty");
        continue;
      }
    }
    if (await deliver(services, market, terms, contents)) return terms;
  }
  throw busy();
}

/** The terms that an earlier request with the same Idempotency-Key was given. They are kept for good. */
async function recall(
  { table }: ApiServices,
  memo: Address | undefined,
  print: string,
): Promise<ReceiptTerms | undefined> {
  const item = memo && (await table.get(memo));
  if (item === undefined) return undefined;
  if (item.fingerprint === print) return JSON.parse(`${item.terms}`);
  throw new Refusal("key-reused", "this Idempotency-Key came before with other rows or dates; use a new one");
}

/** False if a clearing voided the slot first. */
async function deliver(
  services: ApiServices,
  market: string,
  terms: ReceiptTerms,
  contents: Contents,
): Promise<boolean> {
  // Listed before it is sent, so that no report counts which its operator cannot find.
  await services.table.update(addresses.reportBy(market, terms.operator, terms.slot), {});
  await services.queue.send({
    body: messageBody(market, terms, contents),
    group: `${digest(market)}-${digest(terms.operator)}`,
    // Ingest bears repeats, so the queue need only drop those that the SDK's own retries make.
    id: services.random(16),
  });
  if (!(await fillEntry(services, market, terms))) return false;
  services.telemetry.metric("ReportsAccepted", 1);
  return true;
}
