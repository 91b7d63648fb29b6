import { Rejection } from "../proof/rejection.ts";
import { describeValue } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { checkHouseSignature, isSignedBy, listHouseKeys } from "./check-signature.ts";
import { type Countersignature, countersignatureBytes } from "./countersignature.ts";
import { manifestBytes, manifestHash, type SignedManifest } from "./manifest.ts";

export interface CheckOptions {
  /** The house's public key, or an earlier one, in hex. Without it a document is checked against the key that it names. */
  readonly key?: string;
  /** The public keys of witnesses, in hex. Each must have countersigned the round. */
  readonly witnesses?: readonly string[];
}

/** Throws a Rejection unless every signature on the manifest holds, and those that the options demand are there. */
export function checkManifest(signed: SignedManifest, { key, witnesses = [] }: CheckOptions = {}): void {
  const round = `round ${quote(signed.manifest.round)}`;
  checkHouseSignature(signed, manifestBytes(signed.manifest), `the manifest of ${round}`, key);
  const countersignatures = signed.witnesses ?? [];
  for (const countersignature of countersignatures) checkCountersignature(countersignature, signed);
  const missing = witnesses.find((wanted) => !countersignatures.some(({ witness }) => witness === wanted));
  if (missing !== undefined) throw new Rejection("witness", `${round} has no countersignature by ${missing}`);
}

/** Throws a Rejection unless someone other than the house countersigned this very manifest. */
export function checkCountersignature(countersignature: Countersignature, signed: SignedManifest): void {
  const { signature, ...statement } = countersignature;
  const { manifest } = signed;
  const reject = (fault: string): never => {
    throw new Rejection("witness", `the countersignature by ${statement.witness} ${fault}`);
  };
  if (!isSignedBy(statement.witness, signature, countersignatureBytes(statement))) {
    reject("is not what that key signed");
  }
  if (statement.market !== manifest.market || statement.round !== manifest.round) {
    reject(`is for ${nameRound(statement)}, not ${nameRound(manifest)}`);
  }
  if (statement.manifestHash !== manifestHash(manifest)) {
    reject(`is for another manifest of ${nameRound(manifest)}: the witness saw a different round under that name`);
  }
  if (listHouseKeys(signed).includes(statement.witness)) reject("is the house's own, and a witness is someone else");
}

export function nameRound({ round, market }: { readonly round: string; readonly market: string }): string {
  return `round ${quote(round)} of market ${quote(market)}`;
}

export function requireAsSigned(name: string, shown: unknown, signed: unknown): void {
  if (shown === signed) return;
  throw new Rejection("manifest", `${name} is ${describeValue(shown)}, but the manifest has ${describeValue(signed)}`);
}
