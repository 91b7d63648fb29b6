// A round's countersignatures. They are kept apart from the round, which never waits for them and never changes.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { Rejection } from "../../proof/rejection.ts";
import { checkCountersignature } from "../../signed/check-manifest.ts";
import type { Countersignature } from "../../signed/countersignature.ts";
import { manifestHash, type SignedManifest } from "../../signed/manifest.ts";
import { refuse } from "../../support/input-error.ts";
import { busy } from "../markets/market-record.ts";
import type { Table } from "../ports.ts";
import { sortable } from "../storage/addresses.ts";

const ATTEMPTS = 8;

function partitionFor({ manifest }: SignedManifest): string {
  return `witnesses#${manifestHash(manifest)}`;
}

export async function listCountersignatures(table: Table, signed: SignedManifest): Promise<Countersignature[]> {
  const found: Countersignature[] = [];
  for await (const { item } of table.query(partitionFor(signed))) found.push(JSON.parse(`${item.countersignature}`));
  return found;
}

/** A witness's first countersignature of a round stands, and is returned. */
export async function addCountersignature(
  table: Table,
  signed: SignedManifest,
  countersignature: Countersignature,
): Promise<Countersignature> {
  try {
    checkCountersignature(countersignature, signed);
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    refuse("", error.message);
  }
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const stored = await listCountersignatures(table, signed);
    const earlier = stored.find(({ witness }) => witness === countersignature.witness);
    if (earlier !== undefined) return earlier;
    if (stored.length === limits.witnessesInRound) {
      throw new Refusal("conflict", `this round has the limit of ${limits.witnessesInRound} countersignatures`);
    }
    // Each takes the next free place, so two that come at once can neither repeat a witness nor pass the limit.
    const place = { partition: partitionFor(signed), sort: sortable(stored.length) };
    const set = { countersignature: JSON.stringify(countersignature) };
    if (await table.update(place, { set, when: { absent: ["countersignature"] } })) return countersignature;
  }
  throw busy();
}
