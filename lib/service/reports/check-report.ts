// Whether a report is well formed, and whether its operator may make it.
import type { ReportBody } from "../../api/reports.ts";
import { contentOf, parseReports } from "../../files/read-reports.ts";
import { limits } from "../../limits.ts";
import { type Fault, InputError, refuse } from "../../support/input-error.ts";
import { mapInParallel } from "../../support/parallel.ts";
import { quote, withCommas } from "../../support/text.ts";
import type { BlobStore } from "../ports.ts";
import type { ReportRow } from "../storage/report-log.ts";
import { sizeOf } from "../storage/row-order.ts";
import { findRow, findSection, keyOf, readMarketRows, type VersionDescription } from "../storage/version.ts";
import { formatTime } from "../timing.ts";

/** About as many rows can be read in a run as it takes to look one id up. */
const ROWS_FOR_A_LOOKUP = 500;

export interface ParsedReport {
  readonly rows: readonly ReportRow[];
  readonly effectiveAt: number | null;
  readonly expiresAt: number | null;
}

/** A report for a link or node that is not the operator's. */
export class NotYours extends InputError {}

/** `dates` override the document's own. */
export function parseReport(document: unknown, dates: Omit<ReportBody, "reports">): ParsedReport {
  const { reports, effectiveAt, expiresAt } = { ...parseReports(document), ...dates };
  if (reports.length > limits.rowsInReport) {
    refuse("reports", `has more than the limit of ${withCommas(limits.rowsInReport)} rows; send it in parts`);
  }
  const rows = reports.map(contentOf).map(({ kind, id, amount }): ReportRow => [kind, id, amount]);
  const timeOf = (text: string | undefined): number | null => (text === undefined ? null : Date.parse(text));
  return { rows, effectiveAt: timeOf(effectiveAt), expiresAt: timeOf(expiresAt) };
}

export function checkDates({ effectiveAt, expiresAt }: ParsedReport, now: number): void {
  if (effectiveAt !== null && effectiveAt > now + limits.daysAhead * 86_400_000) {
    refuse("effectiveAt", `is more than the limit of ${limits.daysAhead} days ahead`);
  }
  if (expiresAt === null) return;
  if (expiresAt <= now) refuse("expiresAt", `has passed: it is now ${formatTime(now)}`);
  if (effectiveAt !== null && expiresAt <= effectiveAt) refuse("expiresAt", "must be after effectiveAt");
  if (formatTime(expiresAt).startsWith("+")) refuse("expiresAt", "is too far ahead; leave it out");
}

/** Throws an InputError unless every row is the operator's to report. */
export async function checkOwnership(
  blobs: BlobStore,
  version: VersionDescription,
  operator: string,
  rows: readonly ReportRow[],
): Promise<void> {
  const misfit = rows.findIndex(([kind]) => (kind === "link") !== (version.agents === "links"));
  if (misfit >= 0) {
    const fixed =
      version.agents === "links"
        ? "the links report, and supplies and demands"
        : "the suppliers and demanders report, and capacities";
    const reason = "truthful reporting is proven for one kind of agent at a time";
    refuse(`reports[${misfit}].${rows[misfit][0]}`, `in this market ${fixed} are fixed: ${reason}`);
  }

  // Reading all of the operator's rows costs less than looking each id up, unless it reports few of very many.
  const range = (await findSection(blobs, version, operator))[version.agents];
  let doubtful = rows.map((_, index) => index);
  if (sizeOf(range) <= rows.length * ROWS_FOR_A_LOOKUP) {
    const own = new Set((await readMarketRows(blobs, version, range)).map(({ kind, id }) => keyOf(kind, id)));
    doubtful = doubtful.filter((index) => !own.has(keyOf(rows[index][0], rows[index][1])));
    doubtful = doubtful.slice(0, limits.faultsShown + 1);
  }
  const found = await mapInParallel(doubtful, (index) => findRow(blobs, version, rows[index][0], rows[index][1]));
  const faults = doubtful.flatMap((index, at): Fault[] => {
    if (found[at]?.viewers.includes(operator)) return [];
    const [kind, id] = rows[index];
    const message = found[at] ? `${kind} ${quote(id)} is not yours to report` : `unknown ${kind} ${quote(id)}`;
    return [{ place: `reports[${index}].${kind}`, message }];
  });
  if (faults.length === 0) return;
  throw found.some((row) => row?.viewers.includes(operator) === false) ? new NotYours(faults) : new InputError(faults);
}
