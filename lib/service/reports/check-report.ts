// Whether a report's dates make sense, and whether its operator may make it.
import { describeRow, type ParsedReports } from "../../files/report-rows.ts";
import { limits } from "../../limits.ts";
import { type DetailedFault, Faults, InputError, makeFault, refuse } from "../../support/input-error.ts";
import { mention, type Path, phrase } from "../../support/phrase.ts";
import { counted, quote } from "../../support/text.ts";
import { findHeld } from "../amounts/held.ts";
import type { StorageServices } from "../ports.ts";
import type { ReportRow } from "../storage/report-log.ts";
import type { VersionDescription } from "../storage/version.ts";
import { formatTime } from "../timing.ts";

const NEVER = Number.POSITIVE_INFINITY;
/** Later years have no four-digit form. */
const LAST_TIME = Date.UTC(10_000, 0) - 1;

interface Dates {
  readonly effectiveAt: number | null;
  readonly expiresAt: number | null;
}

/** Where rows have dates of their own, the report's dates are their earliest start and their latest end. */
export interface ParsedReport extends Dates {
  readonly rows: readonly ReportRow[];
  /** Where a row's id stands in the document. */
  readonly locateRow: (row: number) => Path;
}

/** Names rows of another operator. It is an InputError so that the file's reader gives their places in the file. */
export class NotYours extends InputError {}

export function toReport({ reports, ...shared }: ParsedReports): ParsedReport {
  const parseTime = (text: string | undefined): number | null => (text === undefined ? null : Date.parse(text));
  const hasOwnDates = reports.some(({ effectiveAt, expiresAt }) => (effectiveAt ?? expiresAt) !== undefined);
  const rows = reports.map((row): ReportRow => {
    const { kind, id, amount } = describeRow(row);
    if (!hasOwnDates) return [kind, id, amount];
    const { effectiveAt = shared.effectiveAt, expiresAt = shared.expiresAt } = row;
    return [kind, id, amount, parseTime(effectiveAt), parseTime(expiresAt)];
  });
  const locateRow = (row: number): Path => ["reports", row, describeRow(reports[row]).field];
  if (!hasOwnDates) {
    return { rows, locateRow, effectiveAt: parseTime(shared.effectiveAt), expiresAt: parseTime(shared.expiresAt) };
  }
  const start = rows.reduce((earliest, row) => Math.min(earliest, row[3] ?? 0), NEVER);
  const end = rows.reduce((latest, row) => Math.max(latest, row[4] ?? NEVER), 0);
  return { rows, locateRow, effectiveAt: start === 0 ? null : start, expiresAt: end === NEVER ? null : end };
}

export function findRowDates(report: ParsedReport, row: ReportRow): Dates {
  return row.length === 3 ? report : { effectiveAt: row[3] ?? null, expiresAt: row[4] ?? null };
}

/** `now` is by the market's clock. A calendar may hold rows that have ended, if it has one that has not. */
export function checkDates(report: ParsedReport, now: number): void {
  const { rows, expiresAt } = report;
  const isCalendar = rows[0].length > 3;
  if (expiresAt !== null && expiresAt <= now) {
    const last = rows.findIndex((row) => row[4] === expiresAt);
    const place = isCalendar ? ["reports", last, "expiresAt"] : ["expiresAt"];
    refuse(place, `has passed${isCalendar ? ", as has every row's" : ""}: the market's time is ${formatTime(now)}`);
  }
  const faults = new Faults();
  if (isCalendar) checkCalendar(report, now, faults);
  else checkSpan(report, now, [], faults);
  faults.throwAny();
}

export function warnOfEndedRows({ rows }: ParsedReport, now: number): string[] {
  const ended = rows.filter((row) => (row[4] ?? NEVER) <= now);
  if (ended.length === 0) return [];
  return [`${counted(ended.length, "row")}, such as for ${quote(ended[0][1])}, had ended and will count in no round`];
}

function checkSpan({ effectiveAt, expiresAt }: Dates, now: number, within: Path, faults: Faults): void {
  if (effectiveAt !== null && effectiveAt > now + limits.daysAhead * 86_400_000) {
    faults.add([...within, "effectiveAt"], `is more than the limit of ${limits.daysAhead} days ahead`);
  } else if (effectiveAt !== null && expiresAt !== null && expiresAt <= effectiveAt) {
    faults.add([...within, "expiresAt"], phrase`must be after ${mention(["effectiveAt"])}`);
  } else if ((expiresAt ?? 0) > LAST_TIME) faults.add([...within, "expiresAt"], "is too far ahead; leave it out");
}

function checkCalendar(report: ParsedReport, now: number, faults: Faults): void {
  const underWay = new Map<string, number>();
  for (const [index, row] of report.rows.entries()) {
    const dates = findRowDates(report, row);
    checkSpan(dates, now, ["reports", index], faults);
    if ((dates.effectiveAt ?? now) > now || (dates.expiresAt ?? NEVER) <= now) continue;
    // Both would take effect on acceptance, and neither would come after the other.
    const key = `${row[0]} ${row[1]}`;
    const other = underWay.get(key);
    if (other !== undefined) {
      const said = phrase`${quote(row[1])} has two rows that are in effect already: ${mention(["reports", other])} too`;
      faults.add(report.locateRow(index), said);
    }
    underWay.set(key, index);
  }
}

/** Throws an InputError unless every row is the operator's to report. */
export async function checkOwnership(
  services: StorageServices,
  version: VersionDescription,
  operator: string,
  { rows, locateRow }: ParsedReport,
): Promise<void> {
  const { agents } = version;
  const misfit = agents === "both" ? -1 : rows.findIndex(([kind]) => (kind === "link") !== (agents === "links"));
  if (misfit >= 0) {
    const fixed = agents === "links" ? "supplies and demands" : "capacities";
    refuse(locateRow(misfit), `in this market the ${agents} report, and ${fixed} are fixed`);
  }

  const found = await findHeld(services, version, operator, rows);
  const faults: DetailedFault[] = [];
  for (let index = 0; index < rows.length && faults.length <= limits.faultsShown; index++) {
    if (found[index] === "held") continue;
    const place = locateRow(index);
    const row = `${place.at(-1)} ${quote(rows[index][1])}`;
    faults.push(makeFault(place, found[index] === "foreign" ? `${row} is not yours to report` : `unknown ${row}`));
  }
  if (faults.length > 0) throw found.includes("foreign") ? new NotYours(faults) : new InputError(faults);
}
