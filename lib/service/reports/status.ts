// What became of a report. It follows from the log, the gates and the versions, so a round writes nothing for each report.
import pMap from "p-map";
import type { Report } from "../../api/reports.ts";
import { limits } from "../../limits.ts";
import { findHeld } from "../amounts/held.ts";
import { type MarketState, readMarketRecord } from "../markets/market-record.ts";
import type { StorageServices } from "../ports.ts";
import { partitions, sortable } from "../storage/addresses.ts";
import { isStored, type LogEntry, type ReportRow, readRows, type StoredEntry } from "../storage/report-log.ts";
import { formatRoundId, isPublished, type PublishedRound, queryRounds } from "../storage/round-record.ts";
import type { VersionDescription } from "../storage/version.ts";
import { formatTime } from "../timing.ts";
import { findWithdrawal, isReport } from "./find-report.ts";
import { presentTerms } from "./receipts.ts";

const REPORTS_AT_ONCE = { concurrency: 16 };

export async function describeReport(services: StorageServices, market: string, entry: LogEntry): Promise<Report> {
  const { state } = await readMarketRecord(services, market);
  return new ReportStatuses(services, state).describe(entry);
}

/** Describes the reports of one request, which share what is looked up. */
export class ReportStatuses {
  private readonly services: StorageServices;
  private readonly state: MarketState;
  private readonly versionsSince = new Map<number | undefined, Promise<VersionDescription[]>>();

  constructor(services: StorageServices, state: MarketState) {
    this.services = services;
    this.state = state;
  }

  async describe(entry: LogEntry): Promise<Report> {
    const terms = isReport(entry) ? entry.terms : this.unknownTerms(entry.number);
    const receipt = presentTerms(terms);
    if (entry.isVoid) return { ...receipt, status: "discarded", round: null };
    const withdrawal = await findWithdrawal(this.services, this.state.market, entry);
    const fate = isStored(entry) ? await this.findFate(entry) : ({ status: "queued" } as const);
    const round = "round" in fate ? fate.round : undefined;
    if (withdrawal === undefined) return { ...receipt, status: fate.status, round: round?.id ?? null };
    const countedIn = round !== undefined && round.gate.time < withdrawal.acceptedAt ? round.id : null;
    return { ...receipt, status: "withdrawn", round: countedIn, withdrawnAt: formatTime(withdrawal.acceptedAt) };
  }

  /** As many as can be described without reading more rows than one report may have, and at least one. */
  async describeFirst(entries: readonly LogEntry[]): Promise<Report[]> {
    let [count, rowsToRead] = [0, 0];
    for (const entry of entries) {
      if (isStored(entry) && (await this.findVersionsSince(entry)).length > 0) rowsToRead += entry.terms.rows;
      if (count > 0 && rowsToRead > limits.rowsInReport) break;
      count++;
    }
    return pMap(entries.slice(0, count), (entry) => this.describe(entry), REPORTS_AT_ONCE);
  }

  /** A damaged entry that was discarded has lost its terms. */
  private unknownTerms(number: number): StoredEntry["terms"] {
    const times = { acceptedAt: 0, effectiveAt: 0, expiresAt: null, nextGate: null };
    return { slot: number, sequence: number, operator: "", rows: 0, ...times };
  }

  private async findFate(entry: StoredEntry): Promise<{ status: Report["status"]; round?: PublishedRound }> {
    const { acceptedAt, effectiveAt, expiresAt } = entry.terms;
    const round = await this.findFirstRound(Math.max(acceptedAt, effectiveAt));
    if (round !== undefined && expiresAt !== null && expiresAt <= round.gate.time) return { status: "expired" };
    if (await this.standsIn(entry, this.state.version.reportsAfter, await this.findVersionsSince(entry))) {
      return { status: round === undefined ? "stored" : "counted", round };
    }
    const wasCounted = round && (await this.standsIn(entry, round.gate.version.reportsAfter, [round.outcome.version]));
    return { status: "lapsed", round: wasCounted ? round : undefined };
  }

  /** Whether some row of the report is its operator's in all these versions. */
  private async standsIn(entry: StoredEntry, reportsAfter = 0, versions: VersionDescription[] = []): Promise<boolean> {
    if (entry.number <= reportsAfter) return false;
    let rows: readonly ReportRow[] | undefined;
    for (const version of versions) {
      rows ??= await readRows(this.services, entry);
      const found = await findHeld(this.services, version, entry.terms.operator, rows);
      rows = rows.filter((_, index) => found[index] === "held");
      if (rows.length === 0) return false;
    }
    return true;
  }

  private async findFirstRound(time: number, leastVersion = 0): Promise<PublishedRound | undefined> {
    const query = { after: formatRoundId(time - 1), batch: 2 };
    for await (const round of queryRounds(this.services, this.state.market, query)) {
      if (isPublished(round) && round.gate.version.number >= leastVersion) return round;
    }
    return undefined;
  }

  /** The versions in which a report can have lost rows. A row that comes back before the next round is not lost. */
  private findVersionsSince({ terms: { marketVersion, acceptedAt } }: StoredEntry): Promise<VersionDescription[]> {
    const { version } = this.state;
    if (marketVersion === undefined ? version.updatedAt < acceptedAt : marketVersion === version.number) {
      return Promise.resolve([]);
    }
    const versions = this.versionsSince.get(marketVersion) ?? this.readVersionsSince(marketVersion);
    this.versionsSince.set(marketVersion, versions);
    return versions;
  }

  /** Format 1 noted neither a report's version nor the versions that dropped rows. */
  private async readVersionsSince(number: number | undefined): Promise<VersionDescription[]> {
    const { market, version: current } = this.state;
    const versions = new Map<string, VersionDescription>(number === undefined ? [[current.folder, current]] : []);
    const drops = this.services.table.query(partitions.drops(market), { after: sortable(number ?? 0) });
    for await (const { sort, item } of drops) {
      const round = await this.findFirstRound(Number(item.time), Number(sort));
      const version = round?.outcome.version ?? current;
      versions.set(version.folder, version);
    }
    return [...versions.values()];
  }
}
