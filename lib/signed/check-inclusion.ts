import { UNLIMITED } from "../market/amount.ts";
import { compare, decimalText, parseFraction } from "../market/fraction.ts";
import { LEAST_PLACES } from "../market/network.ts";
import { Rejection } from "../proof/rejection.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { type CheckOptions, checkManifest, requireAsSigned } from "./check-manifest.ts";
import { divideByWeight, multiplyByWeight } from "./exact-flow.ts";
import { hashLeaf, type InclusionProof, inclusionProofSchema, LEAF_FIELDS } from "./row.ts";
import { hashBranch, listPathSides } from "./tree.ts";

type LinkProof = InclusionProof & { kind: "link" };

/** Returns a link's or a node's proof once it is shown to be in its signed round. Throws a Rejection if it is not. */
export function checkInclusionProof(document: unknown, options?: CheckOptions): InclusionProof {
  return checkInclusionProofs([document], options)[0];
}

/** The same for many. Signatures are most of the cost, and each distinct set of them is checked once. */
export function checkInclusionProofs(documents: readonly unknown[], options?: CheckOptions): InclusionProof[] {
  const checked = new Set<string>();
  return documents.map((document) => {
    const proof = parseWith(inclusionProofSchema, document);
    const signed = JSON.stringify(proof.signed);
    if (!checked.has(signed)) checkManifest(proof.signed, options);
    checked.add(signed);
    checkFormat(proof);
    checkPath(proof);
    if (proof.kind === "link") checkFigures(proof);
    return proof;
  });
}

/** A format 1 leaf does not hold the later fields, so they would pass unsigned. */
function checkFormat(proof: InclusionProof): void {
  const { format, kind } = proof;
  requireAsSigned("the format", format, proof.signed.manifest.format);
  const stray = LEAF_FIELDS[2][kind].find((name) => name in proof && !LEAF_FIELDS[format][kind].includes(name));
  if (stray !== undefined) refuse(stray, `a ${kind}'s proof in format ${format} has no such field`);
}

function checkPath(proof: InclusionProof): void {
  const { format, kind, id, index, path, salt } = proof;
  const { rows, root } = proof.signed.manifest;
  if (index >= rows) throw new Rejection("path", `the index is ${index}, but the round has ${rows} rows`);
  const sides = listPathSides(index, rows);
  if (path.length !== sides.length) {
    throw new Rejection(
      "path",
      `the path has ${path.length} hashes, but row ${index} of ${rows} needs ${sides.length}`,
    );
  }
  let hash = hashLeaf(format, proof.kind === "link" ? { ...proof, flow: findLeafFlow(proof) } : proof, salt);
  for (const [step, side] of sides.entries()) {
    hash = side === "left" ? hashBranch(path[step], hash) : hashBranch(hash, path[step]);
  }
  if (hash !== root)
    throw new Rejection("root", `${kind} ${quote(id)} leads to the root ${hash}, but ${root} is signed`);
}

function findLeafFlow({ id, flow, level, weight }: LinkProof): string {
  if (level === null) return flow;
  const share = divideByWeight(flow, weight);
  if (multiplyByWeight(share, weight) === flow) return share;
  throw new Rejection("figure", `link ${quote(id)} has the flow ${quote(flow)}, which is not in lowest terms`);
}

/** What one row can show of itself, even if the house signed it. */
function checkFigures({ id, capacity, flow, allocation, reason, reversed, twoWay }: LinkProof): void {
  const reject = (fault: string): never => {
    throw new Rejection("figure", `link ${quote(id)} has the flow ${quote(flow)}, ${fault}`);
  };
  const exact = parseFraction(flow);
  const isEmpty = exact.numerator === 0n;
  const residual = capacity === UNLIMITED ? 1 : compare(parseFraction(capacity ?? "0"), exact);
  if (residual < 0) reject(`above its capacity of ${capacity ?? "nothing"}`);
  if (reversed && !twoWay) reject("reversed, but it is not two-way");
  if (reversed && isEmpty) reject("so it is not reversed");
  const due = capacity === null ? "unreported" : residual === 0 ? "full" : isEmpty ? "unused" : "shared";
  if (reason !== due) reject(`so its reason must be "${due}", not "${reason}"`);
  const rounded = decimalText(exact, Math.max(LEAST_PLACES, allocation.split(".")[1]?.length ?? 0));
  if (allocation !== rounded) reject(`so its allocation must be ${quote(rounded)}, not ${quote(allocation)}`);
}
