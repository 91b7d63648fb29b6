// A log entry's terms and rows, as an operator is given them.
import type { Receipt } from "../../api/reports.ts";
import type { ReportedRow } from "../../signed/receipt.ts";
import { signReceipt } from "../evidence/receipts.ts";
import { loggableError } from "../loggable-error.ts";
import type { ApiServices } from "../ports.ts";
import { formatReportId, type ReceiptTerms, type ReportRow } from "../storage/report-log.ts";
import { formatTime, formatTimeOrNull } from "../timing.ts";

export function presentTerms(terms: ReceiptTerms): Receipt {
  return {
    id: formatReportId(terms.slot),
    operator: terms.operator,
    rows: terms.rows,
    acceptedAt: formatTime(terms.acceptedAt),
    effectiveAt: formatTime(terms.effectiveAt),
    sequence: terms.sequence,
    expiresAt: formatTimeOrNull(terms.expiresAt),
    nextGate: formatTimeOrNull(terms.nextGate),
  };
}

/** A row in the shape that a report's body has. */
export function presentRow({ isNetwork }: ReceiptTerms, [kind, id, amount, start, end]: ReportRow): ReportedRow {
  const dates = {
    ...(start != null && { effectiveAt: formatTime(start) }),
    ...(end != null && { expiresAt: formatTime(end) }),
  };
  if (kind === "link") return { link: id, capacity: amount, ...dates };
  if (kind === "supplier") return { ...(isNetwork ? { node: id } : { supplier: id }), supply: amount, ...dates };
  return { ...(isNetwork ? { node: id } : { demander: id }), demand: amount, ...dates };
}

/** The report stands whether or not it can be signed, so a failure to sign is a warning. */
export async function issueReceipt(
  services: ApiServices,
  market: string,
  terms: ReceiptTerms,
  rows: readonly ReportRow[] | undefined,
  { warnings = [], withdrawal }: { readonly warnings?: readonly string[]; readonly withdrawal?: ReceiptTerms },
): Promise<Receipt> {
  const receipt = { ...presentTerms(terms), ...(withdrawal && { withdrawnAt: formatTime(withdrawal.acceptedAt) }) };
  const { rows: _count, ...stated } = receipt;
  const plans = terms.plans?.map(formatReportId) ?? null;
  const facts = { ...stated, market, marketVersion: terms.marketVersion ?? null, plans };
  const reported = rows?.map((row) => presentRow(terms, row));
  const signed =
    reported &&
    (await signReceipt(services, facts, reported).catch((error) => {
      services.telemetry.log("error", "receipt not signed", {
        market,
        report: receipt.id,
        failure: loggableError(error),
      });
      return undefined;
    }));
  const unsigned = `the receipt could not be signed yet; fetch it later from reports/${receipt.id}/receipt`;
  const all = signed === undefined ? [...warnings, unsigned] : [...warnings];
  return { ...receipt, ...(signed && { signed }), ...(all.length > 0 && { warnings: all }) };
}
