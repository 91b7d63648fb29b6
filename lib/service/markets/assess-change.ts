// What a new version would do to a market that is running: to its rows, and to the reports that stand.
import type { Changes, MarketChange, VersionQuery } from "../../api/markets.ts";
import { Refusal } from "../../api/problems.ts";
import type { Market } from "../../market/market.ts";
import { type Phrase, phrase, remedy } from "../../support/phrase.ts";
import { counted, quote } from "../../support/text.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import { previewVersion, type VersionPreview } from "../amounts/in-effect.ts";
import type { StorageServices } from "../ports.ts";
import { DamagedData } from "../storage/damage.ts";
import { awaitQueue } from "../storage/queued.ts";
import { formatReportId } from "../storage/report-log.ts";
import { compareMarkets, listColumns, ROW_KINDS } from "./changes.ts";
import { type MarketRecord, marketTime } from "./market-record.ts";

const REPORTS_NAMED = 5;
const AMOUNT_FIELDS = ["capacity", "supply", "demand"];

export interface Assessment extends Pick<MarketChange, "changes" | "lapsing" | "unitChange"> {
  readonly warnings: Phrase[];
  /** Whether some operator loses a row, and whether every report so far lapses. */
  readonly dropsRows: boolean;
  readonly endsReports: boolean;
  /** The two versions, with the amounts in effect. */
  readonly inEffect?: Pick<VersionPreview, "before" | "after">;
}

/** A new version is how a damaged one is replaced, so damage must not refuse it: the answer only says less. */
export async function assessChange(
  services: StorageServices,
  record: MarketRecord,
  readCurrent: () => Promise<Market>,
  next: Market,
  query: VersionQuery,
): Promise<Assessment> {
  const { unit, open } = record.state.version;
  const from = unit ?? record.state.lastUnit ?? null;
  const to = next.settings.unit ?? null;
  // To name a unit, or to drop its name, changes no amount's meaning.
  const isNewUnit = from !== null && to !== null && from !== to;
  const endsReports = isNewUnit && query.onUnitChange !== "keep";
  let found: Findings;
  try {
    found = await examine(services, record, await readCurrent(), next, { endsReports, isNewUnit });
  } catch (error) {
    if (!(error instanceof DamagedData)) throw error;
    const warnings = [`what changes could not be worked out, because ${error.message}`];
    found = { lapsing: [], standing: record.lastReport, dropsRows: true, warnings };
  }

  const { standing, warnings, ...rest } = found;
  const unitChange = to !== from && to !== unit && standing > 0 ? { from, to, reports: standing } : undefined;
  if (unitChange !== undefined) warnings.push(explainUnitChange(unitChange, isNewUnit, query));
  if (next.settings.open && !open) {
    const amounts = "from the next round every operator sees all amounts";
    warnings.push(`this opens the market: ${amounts}, including those that were reported in private and still stand`);
  }
  return { ...rest, ...(unitChange && { unitChange }), endsReports, warnings };
}

interface Findings extends Omit<Assessment, "endsReports" | "unitChange"> {
  readonly standing: number;
}

async function examine(
  services: StorageServices,
  record: MarketRecord,
  current: Market,
  next: Market,
  { endsReports, isNewUnit }: { readonly endsReports: boolean; readonly isNewUnit: boolean },
): Promise<Findings> {
  const { changes, dropsRows } = compareMarkets(current, next);
  const queued = dropsRows || isNewUnit ? (await awaitQueue(services, record.state.market)).reports : 0;
  const options = { time: marketTime(services, record), lapseAll: endsReports, current };
  const {
    lapsing: numbers,
    standingReports,
    ...inEffect
  } = record.lastReport === 0
    ? { lapsing: [], standingReports: 0, before: current, after: next }
    : await previewVersion(services, record.state, next, options);

  const lapsing = numbers.map(formatReportId);
  const warnings = warnOfOverrides(changes, inEffect.after);
  if (lapsing.length > 0 && !endsReports) {
    const ids = lapsing.slice(0, REPORTS_NAMED).join(", ") + (lapsing.length > REPORTS_NAMED ? " and more" : "");
    const cause = "which this version removes or gives to another operator";
    warnings.push(`rows of ${counted(lapsing.length, "standing report")} lapse, ${cause}: ${ids}`);
  }
  if (queued > 0) warnings.push(`${counted(queued, "report")} in the queue could not be looked at, and may lapse too`);
  return { changes, dropsRows, lapsing, standing: standingReports + queued, inEffect, warnings };
}

/** An admin who changes an amount expects the change to count. */
function warnOfOverrides({ changed }: Changes, inEffect: Market): string[] {
  return ROW_KINDS.flatMap((kind) => {
    const rows = changed.rows.filter((row) => row.kind === kind && AMOUNT_FIELDS.includes(row.field));
    const columns = rows.length === 0 ? undefined : listColumns(inEffect, kind);
    if (columns === undefined) return [];
    const index = new TextIndex(columns.id);
    const overridden = rows.filter(({ id, field, to }) => {
      const row = index.find(id);
      return row !== NOT_FOUND && columns[field].at(row) !== (to ?? "");
    });
    if (overridden.length === 0) return [];
    const [{ id, field }] = overridden;
    const others = overridden.length > 1 ? `, as for ${counted(overridden.length - 1, "other")}` : "";
    return `the new ${field} of ${kind} ${quote(id)} does not count while its operator's report stands${others}`;
  });
}

type UnitChange = NonNullable<MarketChange["unitChange"]>;

function explainUnitChange({ from, to, reports }: UnitChange, isNewUnit: boolean, query: VersionQuery): Phrase {
  const spell = (unit: string | null): string => (unit === null ? "none" : quote(unit));
  const change = `the unit changes from ${spell(from)} to ${spell(to)} under ${counted(reports, "standing report")}`;
  if (!isNewUnit || query.onUnitChange === "keep") return `${change}: their numbers stay, and are read in the new unit`;
  if (query.onUnitChange === "lapse") return `${change}: they lapse, and their operators must report again`;
  const [lapse, keep] = ["lapse", "keep"].map((value) => remedy("onUnitChange", value));
  return phrase`${change}; give ${lapse} to end them, or ${keep} to read their numbers in the new unit`;
}

/** Standing reports are never read in another unit, nor dropped, unless the admin has chosen that. */
export function requireUnitChoice({ unitChange, endsReports }: Assessment, query: VersionQuery): void {
  if (unitChange === undefined || !endsReports || query.onUnitChange !== undefined) return;
  throw new Refusal("unit-changed", explainUnitChange(unitChange, true, query));
}
