// A round's countersignatures. They are kept apart from the round, which never waits for them and never changes.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { Rejection } from "../../proof/rejection.ts";
import { checkCountersignature } from "../../signed/check-signatures.ts";
import { type Countersignature, manifestHash, type SignedManifest } from "../../signed/manifest.ts";
import { refuse } from "../../support/input-error.ts";
import { busy } from "../markets/market-record.ts";
import type { CoreServices } from "../ports.ts";
import { sortable } from "../storage/addresses.ts";
import { decodeField, encodeField, unlessDamaged } from "../storage/damage.ts";

const ATTEMPTS = 8;

function namePartition({ manifest }: SignedManifest): string {
  return `witnesses#${manifestHash(manifest)}`;
}

/** In stored order. A damaged one is undefined, so that the round's proofs can still be served. */
async function readPlaces(services: CoreServices, signed: SignedManifest): Promise<(Countersignature | undefined)[]> {
  const { market, round } = signed.manifest;
  const places: (Countersignature | undefined)[] = [];
  for await (const { sort, item } of services.table.query(namePartition(signed))) {
    const read = async (): Promise<Countersignature | undefined> =>
      decodeField(item, "countersignature", `a countersignature of round ${round}`);
    places[Number(sort)] = await unlessDamaged(services, market, read());
  }
  return places;
}

export async function listCountersignatures(
  services: CoreServices,
  signed: SignedManifest,
): Promise<Countersignature[]> {
  return (await readPlaces(services, signed)).filter((place) => place !== undefined);
}

/** A witness's first countersignature of a round stands, and is returned. */
export async function addCountersignature(
  services: CoreServices,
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
    const stored = await readPlaces(services, signed);
    const earlier = stored.find((place) => place?.witness === countersignature.witness);
    if (earlier !== undefined) return earlier;
    if (stored.length >= limits.witnessesInRound) {
      throw new Refusal("conflict", `this round has the limit of ${limits.witnessesInRound} countersignatures`);
    }
    // Each takes the next free place, so two that come at once can neither repeat a witness nor pass the limit.
    const place = { partition: namePartition(signed), sort: sortable(stored.length) };
    const set = encodeField("countersignature", countersignature);
    if (await services.table.update(place, { set, when: { absent: ["countersignature"] } })) return countersignature;
  }
  throw busy();
}
