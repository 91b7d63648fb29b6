// The market as it stands at a gate: its version, with the amounts in effect and the reports that set them.

import type { Market } from "../../market/market.ts";
import { findScale } from "../../market/scale.ts";
import { hashPieces } from "../../signed/hash.ts";
import { TextColumn } from "../../support/text-column.ts";
import { ArcFinder } from "../amounts/arc-finder.ts";
import { gatherStanding } from "../amounts/gather.ts";
import { applyOffers } from "../amounts/in-effect.ts";
import { NO_OFFER } from "../amounts/offers.ts";
import { writeStanding } from "../amounts/standing-file.ts";
import type { StorageServices } from "../ports.ts";
import { encodeColumns } from "../storage/column-bytes.ts";
import type { Column } from "../storage/columns.ts";
import { toRowKeys } from "../storage/market-rows.ts";
import { openVersion } from "../storage/read-version.ts";
import type { StoredEntry } from "../storage/report-log.ts";
import type { Gate, Publication, PublishedRound } from "../storage/round-record.ts";
import type { RowLayout } from "../storage/row-layout.ts";
import type { VersionDescription } from "../storage/version.ts";

/** These fields cannot bear on the flows. */
const LABELS = new Set(["id", "operator", "lon", "lat"]);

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
  /** The number of the report that set each amount, or 0 where the market's own holds. */
  readonly reportByArc: Float64Array;
  readonly facts: Required<Pick<Publication, "inputs" | "places" | "withdrawals">> & Pick<Publication, "versionDigest">;
}

/** It also writes the offers that still stand to the round's folder, to free their memory before solving. */
export async function takeSnapshot(services: StorageServices, inputs: RoundInputs, folder: string): Promise<Snapshot> {
  const { gate, version, previous } = inputs;
  const reader = openVersion(services, version);
  const [own, layout] = await Promise.all([reader.readMarket(), reader.readLayout()]);
  const versionDigest = await reader.crossCheck?.(own, layout, previous?.outcome);
  const finder = new ArcFinder(toRowKeys(own));
  const { folder: versionFolder, reportsAfter = 0 } = gate.version;
  const scope = { services, market: inputs.market, finder, place: { folder: versionFolder, start: 0 }, reportsAfter };
  const standing = await gatherStanding(scope, { previous, reports: inputs.reports, time: gate.time });
  await writeStanding(services, folder, standing, layout.order, finder);

  const { market, holding } = applyOffers(own, standing.offers, gate.time);
  const reportByArc = new Float64Array(holding.length);
  for (let arc = 0; arc < holding.length; arc++) {
    if (holding[arc] !== NO_OFFER) reportByArc[arc] = standing.offers.report[holding[arc]];
  }
  return {
    market,
    layout,
    holders: finder.rows.operator,
    reportByArc,
    facts: {
      inputs: digestInputs(market),
      places: findScale([own.links.capacity, own.nodes.supply, own.nodes.demand]).places,
      withdrawals: standing.withdrawn.size,
      versionDigest,
    },
  };
}

/** Blank columns are left out, so that a new field does not change the digest of a market without it. */
function digestInputs({ settings, nodeLists, links, nodes }: Market): string {
  const isInput = ([name, column]: [string, Column]): boolean =>
    !LABELS.has(name) && !(column instanceof TextColumn && column.isBlank);
  const lists = [links, nodes].map((list) => encodeColumns(Object.fromEntries(Object.entries(list).filter(isInput))));
  return hashPieces([JSON.stringify([settings.rule, nodeLists]), ...lists]);
}
