import { Rejection } from "../legacy/proof/proof.ts";
import { UNLIMITED } from "../market/amount.ts";
import { compare, decimalText, fractionOf } from "../market/fraction.ts";
import { parseWith } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { type CheckOptions, checkSignature } from "./check-manifest.ts";
import { PREFIX, portableSha256, type Sha256 } from "./hash.ts";
import { leafHash, type RowProof, rowProofSchema } from "./row.ts";

const LEAST_PLACES = 9;

/** Returns a link's or a node's proof once it is shown to be in its signed round. Throws a Rejection if it is not. */
export function checkRowProof(document: unknown, options?: CheckOptions): RowProof {
  return checkRowProofs([document], options)[0];
}

/** The same for many. A signature is most of the cost, and each distinct one is checked once. */
export function checkRowProofs(
  documents: readonly unknown[],
  { key, sha256 = portableSha256 }: CheckOptions = {},
): RowProof[] {
  const checked = new Set<string>();
  return documents.map((document) => {
    const proof = parseWith(rowProofSchema, document);
    const signed = JSON.stringify(proof.signed);
    if (!checked.has(signed)) checkSignature(proof.signed, key);
    checked.add(signed);
    const [found, { root }] = [climb(proof, sha256), proof.signed.manifest];
    if (found !== root) {
      throw new Rejection("root", `${proof.kind} ${quote(proof.id)} leads to the root ${found}, but ${root} is signed`);
    }
    if (proof.kind === "link") checkFigures(proof);
    return proof;
  });
}

function climb(proof: RowProof, sha256: Sha256): string {
  const { index, path, salt } = proof;
  const { rows } = proof.signed.manifest;
  if (index >= rows) throw new Rejection("path", `the index is ${index}, but the round has ${rows} rows`);
  let hash = leafHash(proof, salt, sha256);
  let steps = 0;
  for (let at = index, last = rows - 1; last > 0; at >>= 1, last >>= 1) {
    if (at % 2 === 1) hash = sha256(PREFIX.branch + path[steps++] + hash);
    else if (at < last) hash = sha256(PREFIX.branch + hash + path[steps++]);
  }
  if (steps === path.length) return hash;
  throw new Rejection("path", `the path has ${path.length} hashes, but row ${index} of ${rows} needs ${steps}`);
}

/** What one row can show of itself, even if the house signed it. */
function checkFigures({ id, capacity, flow, allocation, reason }: RowProof & { kind: "link" }): void {
  const refuse = (fault: string): never => {
    throw new Rejection("figure", `link ${quote(id)} has the flow ${quote(flow)}, ${fault}`);
  };
  const exact = fractionOf(flow);
  const room = capacity === UNLIMITED ? 1 : compare(fractionOf(capacity ?? "0"), exact);
  if (room < 0) refuse(`above its capacity of ${capacity ?? "nothing"}`);
  const due = capacity === null ? "unreported" : room === 0 ? "full" : exact.numerator === 0n ? "unused" : "shared";
  if (reason !== due) refuse(`so its reason must be "${due}", not "${reason}"`);
  const rounded = decimalText(exact, Math.max(LEAST_PLACES, allocation.split(".")[1]?.length ?? 0));
  if (allocation !== rounded) refuse(`so its allocation must be ${quote(rounded)}, not ${quote(allocation)}`);
}
