import type { Caller } from "../../lib/api/keys.ts";
import { Refusal } from "../../lib/api/problems.ts";
import type { Receipt, Report } from "../../lib/api/reports.ts";
import { withDocument } from "../../lib/files/read-document.ts";
import { limits } from "../../lib/limits.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import type { CoreServices } from "../../lib/service/ports.ts";
import { acceptReport } from "../../lib/service/reports/accept.ts";
import { NotYours, parseReport } from "../../lib/service/reports/check-report.ts";
import {
  formatReportId,
  isStored,
  type LogEntry,
  parseReportId,
  queryEntries,
  type ReceiptTerms,
  readEntry,
  voidEntry,
} from "../../lib/service/storage/report-log.ts";
import { formatRoundId, isPublished, queryRounds } from "../../lib/service/storage/round-record.ts";
import { formatTime, formatTimeOrNull } from "../../lib/service/timing.ts";
import { type InputError, refuse } from "../../lib/support/input-error.ts";
import { mapInParallel } from "../../lib/support/parallel.ts";
import { quote } from "../../lib/support/text.ts";
import { type Actions, operatorInView } from "./call.ts";
import { badCursor, scannedPage, USUAL_PAGE } from "./paging.ts";
import { startClearing } from "./rounds.ts";

export const reportActions: Actions<"report" | "listReports" | "getReport" | "discardReport"> = {
  async report({ services, caller, path: { market }, query, headers, body }) {
    const { decimal, encoding, sheet, ...dates } = query;
    const idempotencyKey = headers["idempotency-key"];
    if (idempotencyKey === "" || (idempotencyKey?.length ?? 0) > limits.idempotencyKeyLength) {
      refuse("Idempotency-Key", `must have from 1 to ${limits.idempotencyKeyLength} characters`);
    }
    const operator = caller.operator as string;
    const warnings: string[] = [];
    const options = { decimal, encoding, sheet, warn: (warning: string) => void warnings.push(warning) };
    // The reader restates an error in the terms of the file, and its class does not survive that.
    let cause: unknown;
    const accept = (document: unknown): Promise<ReceiptTerms> =>
      acceptReport(services, { market, operator, report: parseReport(document, dates), idempotencyKey }).catch(
        (error) => {
          cause = error;
          throw error;
        },
      );
    const terms = await withDocument("reports", body, options, accept).catch((error: InputError) => {
      throw cause instanceof NotYours ? new Refusal("forbidden", error.message, { faults: error.faults }) : error;
    });
    return { ...receiptOf(terms), ...(warnings.length > 0 && { warnings }) };
  },

  async listReports({ services, caller, path: { market }, query: { cursor, limit = USUAL_PAGE.items, operator } }) {
    await readMarketRecord(services, market);
    const slots = queryEntries(services, market, {
      operator: operatorInView(caller, operator),
      after: cursor === undefined ? undefined : (parseReportId(cursor) ?? badCursor()),
      newestFirst: true,
      batch: limit + 1,
    });
    const { items, next } = await scannedPage(
      slots,
      limit,
      ({ number }) => formatReportId(number),
      ({ terms }) => terms !== undefined,
    );
    return { items: await mapInParallel(items, (slot) => reportOf(services, market, slot)), next };
  },

  async getReport({ services, caller, path: { market, report } }) {
    return reportOf(services, market, await findEntry(services, caller, market, report));
  },

  async discardReport({ services, caller, path: { market, report } }) {
    const { number, terms } = await findEntry(services, caller, market, report);
    const slot = await voidEntry(services, market, number, "confirmed");
    if (!slot.isVoid) throw new Refusal("conflict", "this report has come through the queue, so it stands");
    services.telemetry.log("warn", "report discarded", { market, report, operator: terms?.operator });
    await startClearing(services, market);
    return reportOf(services, market, slot);
  },
};

/** To an operator, another's report does not exist. */
async function findEntry(services: CoreServices, caller: Caller, market: string, id: string): Promise<LogEntry> {
  const number = parseReportId(id);
  const slot = number === undefined ? undefined : await readEntry(services, market, number);
  if (slot?.terms !== undefined && (caller.role !== "operator" || slot.terms.operator === caller.operator)) return slot;
  throw new Refusal("not-found", `there is no report ${quote(id)}`);
}

function receiptOf({
  slot,
  operator,
  rows,
  acceptedAt,
  effectiveAt,
  sequence,
  expiresAt,
  nextGate,
}: ReceiptTerms): Receipt {
  return {
    id: formatReportId(slot),
    operator,
    rows,
    acceptedAt: formatTime(acceptedAt),
    effectiveAt: formatTime(effectiveAt),
    sequence,
    expiresAt: formatTimeOrNull(expiresAt),
    nextGate: formatTimeOrNull(nextGate),
  };
}

/** A report's fate follows from its slot and the rounds' gates, so a clearing writes nothing for each report. */
async function reportOf(services: CoreServices, market: string, slot: LogEntry): Promise<Report> {
  const terms = slot.terms as ReceiptTerms;
  const receipt = receiptOf(terms);
  if (!isStored(slot)) return { ...receipt, status: slot.isVoid ? "discarded" : "queued", round: null };
  const after = formatRoundId(Math.max(terms.acceptedAt, terms.effectiveAt) - 1);
  for await (const round of queryRounds(services, market, { after, batch: 2 })) {
    if (!isPublished(round)) continue;
    const hadExpired = terms.expiresAt !== null && terms.expiresAt <= round.gate.time;
    return hadExpired
      ? { ...receipt, status: "expired", round: null }
      : { ...receipt, status: "counted", round: round.id };
  }
  return { ...receipt, status: "stored", round: null };
}
