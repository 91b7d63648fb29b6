// The market as it stands at a gate: its version, with the amounts in effect and the reports that set them.
import { countEntryPlaces } from "../../market/decimal-sum.ts";
import type { Market } from "../../market/market.ts";
import { hasTwoLists } from "../../market/market.ts";
import { sha256 } from "../../signed/hash.ts";
import { countAmounts, type Opening } from "../../signed/opening.ts";
import { TextColumn } from "../../support/text-column.ts";
import { AMOUNT, DEMAND, toCell } from "../amounts/arc-finder.ts";
import { gatherStanding } from "../amounts/gather.ts";
import { applyOffers } from "../amounts/in-effect.ts";
import { NO_OFFER } from "../amounts/offers.ts";
import { createScope } from "../amounts/scope.ts";
import { writeStanding } from "../amounts/standing-file.ts";
import type { StorageServices } from "../ports.ts";
import { encodeColumns } from "../storage/column-bytes.ts";
import { crossCheck } from "../storage/format-1/cross-check.ts";
import { toRowKeys } from "../storage/market-rows.ts";
import { readLayout, readMarket } from "../storage/read-version.ts";
import { formatReportId, type StoredEntry } from "../storage/report-log.ts";
import type { Gate, Publication, PublishedRound } from "../storage/round-record.ts";
import type { RowReports } from "../storage/round-rows.ts";
import type { RowLayout } from "../storage/row-layout.ts";
import { countRows, type VersionDescription } from "../storage/version.ts";

export interface RoundInputs {
  readonly market: string;
  readonly gate: Gate;
  readonly version: VersionDescription;
  readonly previous: PublishedRound | undefined;
  /** The reports since the previous round, and the last report number before the gate. */
  readonly reports: readonly StoredEntry[];
  readonly through: number;
}

export interface Snapshot {
  readonly market: Market;
  readonly layout: RowLayout;
  readonly holders: TextColumn;
  readonly reports: RowReports;
  readonly facts: Required<Pick<Publication, "inputs" | "places" | "withdrawals">> & Pick<Publication, "versionDigest">;
}

/** It also writes the offers that still stand to the round's folder, so that they are gone before the solver starts. */
export async function takeSnapshot(services: StorageServices, inputs: RoundInputs, folder: string): Promise<Snapshot> {
  const { gate, version, previous } = inputs;
  const [own, layout] = await Promise.all([readMarket(services, version), readLayout(services, version)]);
  const versionDigest =
    version.format === undefined ? await crossCheck(services, version, { own, layout }, previous?.outcome) : undefined;
  const [rows, rowCount] = [toRowKeys(own), countRows(version)];
  const place = { folder: version.folder, range: { start: 0, end: rowCount } };
  const scope = createScope({
    services,
    market: inputs.market,
    rows,
    place,
    reportsAfter: gate.version.reportsAfter ?? 0,
  });
  const standing = await gatherStanding(scope, { previous, reports: inputs.reports, time: gate.time });
  await writeStanding(services, folder, standing, { order: layout.order, rowCount });

  const { market, holding } = applyOffers(own, standing.offers, gate.time);
  const listReports = (side: number): Float64Array => {
    const numbers = new Float64Array(rowCount);
    for (let row = 0; row < rowCount; row++) {
      const offer = holding[toCell(row, side)];
      if (offer !== NO_OFFER) numbers[row] = standing.offers.report[offer];
    }
    return numbers;
  };
  return {
    market,
    layout,
    holders: rows.operator,
    reports: { report: listReports(AMOUNT), demandReport: listReports(DEMAND) },
    facts: {
      inputs: digestInputs(market),
      places: countPlaces(own),
      withdrawals: standing.withdrawn.size,
      versionDigest,
    },
  };
}

function digestInputs({ settings, nodeLists, links, nodes }: Market): string {
  const { from, to, twoWay, capacity, cost, weight } = links;
  const { supply, demand, weight: nodeWeight } = nodes;
  const terms = TextColumn.from([settings.rule, `${hasTwoLists({ nodeLists }) ? nodeLists[0].end : undefined}`]);
  const columns = { terms, from, to, twoWay: twoWay.toFlags(), capacity, cost, weight, supply, demand, nodeWeight };
  return sha256(encodeColumns(columns));
}

function countPlaces({ links, nodes }: Market): number {
  let places = 0;
  for (const amounts of [links.capacity, nodes.supply, nodes.demand]) {
    for (let row = 0; row < amounts.length; row++) places = Math.max(places, countEntryPlaces(amounts, row));
  }
  return places;
}

/** Numbers the amounts as signed/opening.ts says. */
export function createOpening(
  { market, reports }: Snapshot,
  agents: VersionDescription["agents"],
  secret: string,
): Opening {
  const { report, demandReport } = reports;
  const indexByReport = new Map<number, number>();
  const setBy = new Int32Array(countAmounts(market, agents)).fill(-1);
  const nodeCount = market.nodes.id.length;
  for (let amount = 0; amount < setBy.length; amount++) {
    let number = amount < report.length ? report[amount] : demandReport[amount - nodeCount];
    // In two lists, a demander's one amount is its demand.
    if (hasTwoLists(market)) number ||= demandReport[amount];
    if (number === 0) continue;
    if (!indexByReport.has(number)) indexByReport.set(number, indexByReport.size);
    setBy[amount] = indexByReport.get(number) as number;
  }
  return { secret, reports: Array.from(indexByReport.keys(), formatReportId), setBy };
}
