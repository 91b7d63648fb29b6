// Checks each kind of signed document: a whole result, a row's inclusion proof, a run of rounds, and a receipt.

import * as z from "zod";
import { UNLIMITED } from "../market/amount.ts";
import { fieldNames, ROW_FIELDS, resultFields } from "../market/fields.ts";
import { compare, decimalText, parseFraction } from "../market/fraction.ts";
import { LEAST_PLACES } from "../market/network.ts";
import type { ClaimedResult } from "../proof/read-result.ts";
import { Rejection } from "../proof/rejection.ts";
import { checkResult } from "../proof/verify.ts";
import { describeValue, parseWith, refuse } from "../support/input-error.ts";
import { compile } from "../support/list-format.ts";
import { quote } from "../support/text.ts";
import {
  type CheckOptions,
  checkHouseSignature,
  checkManifest,
  isSignedBy,
  requireAsSigned,
  vouchesFor,
} from "./check-signatures.ts";
import { divideByWeight, multiplyByWeight } from "./exact-flow.ts";
import { type Manifest, manifestHash, type SignedManifest, signedManifestSchema } from "./manifest.ts";
import { countAmounts, type Opening } from "./opening.ts";
import {
  certificateBytes,
  hashReportedRows,
  receiptBytes,
  type SignedReceipt,
  signedReceiptSchema,
} from "./receipt.ts";
import { hashLeaf, type InclusionProof, inclusionProofSchema, LEAF_FIELDS } from "./row.ts";
import { sealRound } from "./seal-round.ts";
import { type SignedClearing, signedPartSchema } from "./signed-result.ts";
import { hashBranch, listPathSides } from "./tree.ts";

const CHUNK_ROWS = 1024;
const LINKS_WORTH_COMPILING = 5000;

/** Returns a signed result once its proof holds and all of it is what was signed. Throws a Rejection otherwise. */
export function checkSignedResult(claimed: ClaimedResult, options?: CheckOptions): SignedClearing {
  if (claimed.signed === undefined) throw new Rejection("signature", "this result is not signed");
  const isLarge = claimed.market.links.id.length > LINKS_WORTH_COMPILING;
  const schema = isLarge ? compile(signedPartSchema) : signedPartSchema;
  const { secret, reports, setBy, ...signed } = parseWith(schema, claimed.signed, ["signed"]);
  checkManifest(signed, options);
  // No leaf holds a link's delay or what is taken of its opening, so those would pass unsigned.
  if (claimed.format === 3) throw new Rejection("format", "a result with periods or priorities cannot be signed");
  const clearing = checkResult(claimed);

  const { market, marketVersion, round, gate, agents, previous } = signed.manifest;
  const opening = { secret, reports, setBy: new Int32Array(setBy) };
  checkOpening(opening, countAmounts(clearing.market, agents));
  const facts = { market, marketVersion, round, gate, agents, previous };
  requireAsSigned("the total", clearing.total, signed.manifest.total);
  compareManifests(sealRound({ ...facts, clearing, opening, chunkRows: CHUNK_ROWS }).manifest, signed.manifest);
  return { clearing, signed, opening };
}

function checkOpening({ reports, setBy }: Opening, amountCount: number): void {
  requireAsSigned("the length of setBy", setBy.length, amountCount);
  const stray = setBy.find((report) => report >= reports.length);
  if (stray !== undefined) throw new Rejection("rows", `setBy names report ${stray}, of ${reports.length} reports`);
}

/** The result is sealed again, with one leaf for each row, so the tree holds nothing that the result does not show. */
function compareManifests(found: Manifest, signed: Manifest): void {
  for (const field of ["format", "rule", "unit", "lot"] as const) {
    requireAsSigned(`the ${field}`, found[field], signed[field]);
  }
  requireAsSigned("the number of rows", found.rows, signed.rows);
  if (found.root !== signed.root) {
    throw new Rejection("root", `the rows have the root ${found.root}, but ${signed.root} is signed`);
  }
  requireAsSigned("the proof's hash", found.proofHash, signed.proofHash);
}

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

/** A field that the format's leaf does not hold would pass unsigned. */
function checkFormat(proof: InclusionProof): void {
  const { format, kind } = proof;
  requireAsSigned("the format", format, proof.signed.manifest.format);
  const later = [...LEAF_FIELDS[2][kind], ...fieldNames(resultFields(ROW_FIELDS[kind]))];
  const stray = later.find((name) => name in proof && !LEAF_FIELDS[format][kind].includes(name));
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

/** A row's figures must agree with each other, even if the house signed them. */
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

const roundSchema = z.looseObject({
  id: z.string(),
  gate: z.string(),
  status: z.string(),
  signed: signedManifestSchema.nullish(),
});
const runSchema = z.looseObject({ items: z.array(roundSchema) });

/**
 * Checks a list of rounds as the service gives it, in any order: each published one is signed and follows the one
 * before. Returns their manifests, oldest first, or throws a Rejection.
 */
export function checkRun(document: unknown, { key, witnesses }: CheckOptions = {}): SignedManifest[] {
  const { items } = parseWith(runSchema, Array.isArray(document) ? { items: document } : document);
  const run = items.flatMap(takeManifest);
  if (run.length === 0) refuse("", "none of these rounds is published, so there is nothing to check");
  run.sort((a, b) => Date.parse(a.manifest.gate) - Date.parse(b.manifest.gate));
  // The newest round commits to all earlier ones by hash, so only it is checked against the pinned key.
  for (const signed of run) checkManifest(signed, { key: signed === run.at(-1) ? key : undefined, witnesses });
  for (let index = 1; index < run.length; index++) {
    const [earlier, later] = [run[index - 1], run[index]];
    if (!vouchesFor(earlier.publicKey, later)) {
      const both = nameBoth(earlier.manifest, later.manifest);
      throw new Rejection("key", `${both} are signed by different keys, with no handover from the one to the other`);
    }
    checkFollows(earlier.manifest, later.manifest);
  }
  return run;
}

/** Throws a Rejection unless the later round is the very next after the earlier. */
export function checkFollows(earlier: Manifest, later: Manifest): void {
  const both = nameBoth(earlier, later);
  if (later.market !== earlier.market) throw new Rejection("chain", `${both} are of different markets`);
  const hash = manifestHash(earlier);
  if (later.previous !== hash) {
    const hashes = `the later follows ${later.previous ?? "nothing"}, but the earlier is ${hash}`;
    throw new Rejection("chain", `${both} do not join, so a round is missing, repeated or replaced: ${hashes}`);
  }
  if (later.gate <= earlier.gate) throw new Rejection("chain", `${both} join, but their gates are out of order`);
}

function nameBoth(earlier: Manifest, later: Manifest): string {
  return `rounds ${quote(earlier.round)} and ${quote(later.round)}`;
}

function takeManifest({ id, gate, status, total, signed }: z.output<typeof roundSchema>): SignedManifest[] {
  const round = `round ${quote(id)}`;
  if (signed == null) {
    if (status === "published") throw new Rejection("signature", `${round} is published, but has no signature`);
    return [];
  }
  requireAsSigned(`the id of ${round}`, id, signed.manifest.round);
  requireAsSigned(`the gate of ${round}`, gate, signed.manifest.gate);
  requireAsSigned(`the total of ${round}`, total, signed.manifest.total);
  if (status !== "published") throw new Rejection("manifest", `${round} is signed, but shown as ${quote(status)}`);
  return [signed];
}

/** The answer to a report repeats these beside `signed`. */
const REPEATED = ["id", "operator", "rows", "acceptedAt", "effectiveAt", "sequence", "expiresAt", "nextGate"];

const answerSchema = z.looseObject({ signed: signedReceiptSchema });

/** Checks the answer to a report or a withdrawal, and returns its signed part. Throws a Rejection. */
export function checkReceipt(document: unknown, { key }: Pick<CheckOptions, "key"> = {}): SignedReceipt {
  if (typeof document === "object" && document !== null && !("signed" in document)) {
    throw new Rejection("signature", "this receipt is not signed");
  }
  const { signed, ...shown } = parseWith(answerSchema, document);
  const { receipt, signature, certificate } = signed;
  const name = `the receipt of report ${receipt.id}`;
  checkHouseSignature(certificate, certificateBytes(certificate), `the certificate on ${name}`, key);
  if (!isSignedBy(certificate.receiptKey, signature, receiptBytes(receipt))) {
    throw new Rejection("signature", `${name} is not what the receipt key ${certificate.receiptKey} signed`);
  }

  const statement: Record<string, unknown> = { withdrawnAt: undefined, ...receipt };
  for (const [field, value] of Object.entries(statement)) {
    const isShown = REPEATED.includes(field) || field in shown;
    if (!isShown || JSON.stringify(shown[field] ?? null) === JSON.stringify(value ?? null)) continue;
    const values = `${describeValue(shown[field])}, but ${describeValue(value)} is signed`;
    throw new Rejection("receipt", `in ${name}, ${field} is ${values}`);
  }

  if (signed.reported !== undefined && hashReportedRows(signed.reported) !== receipt.rowsHash) {
    throw new Rejection("receipt", `the rows in ${name} are not the ones that were signed`);
  }
  return signed;
}
