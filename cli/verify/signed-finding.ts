import { hash } from "node:crypto";
import type { CheckOptions } from "../../lib/signed/check-manifest.ts";
import { checkRowProof, checkRowProofs } from "../../lib/signed/check-row-proof.ts";
import { checkRun } from "../../lib/signed/check-run.ts";
import { checkSignedResult } from "../../lib/signed/check-signed-result.ts";
import type { Manifest } from "../../lib/signed/manifest.ts";
import type { RowProof } from "../../lib/signed/row.ts";
import { counted, printable, quote } from "../../lib/support/text.ts";
import { type Finding, resultSummary } from "./finding.ts";

const UNPINNED = "who signed it. Anyone can sign with a key of their own: pin the house's with --key";
const FAIRNESS = "that the allocations are fair, which takes the whole signed result";

type Shown = Pick<Finding, "kind" | "summary" | "notProven"> & { publicKey: string };

const CHECKS = {
  "signed result": showResult,
  "row proof": showRow,
  "row proofs": showRows,
  round: (round: unknown, options: CheckOptions): Shown => showRun([round], options),
  run: showRun,
};

export function checkSigned(kind: keyof typeof CHECKS, document: unknown, key?: string): Finding {
  const options: CheckOptions = { key, sha256: (text) => hash("sha256", text) };
  const { publicKey, notProven, ...shown } = CHECKS[kind](document, options);
  const pinned = key !== undefined;
  return {
    ok: true,
    ...shown,
    signer: { publicKey, pinned },
    notProven: pinned ? notProven : [UNPINNED, ...notProven],
  };
}

function showResult(document: unknown, options: CheckOptions): Shown {
  const result = checkSignedResult(document, options);
  return {
    kind: "signed result",
    summary: `${resultSummary(result)}, in ${roundName(result.signed.manifest)}`,
    publicKey: result.signed.publicKey,
    notProven: ["that each amount is the one reported, which its operator can check"],
  };
}

function showRow(document: unknown, options: CheckOptions): Shown {
  const proof = checkRowProof(document, options);
  const source = proof.report === null ? "no report" : `report ${quote(proof.report)}`;
  return {
    kind: proof.kind === "link" ? "link proof" : "node proof",
    summary: `${proof.kind} ${quote(proof.id)} is in ${roundName(proof.signed.manifest)}, with ${source}: ${figuresText(proof)}`,
    publicKey: proof.signed.publicKey,
    notProven: gapsIn([proof]),
  };
}

/** A page of proofs, or a list of them. Unless a key is pinned, all must be under the one that the first names. */
function showRows(document: unknown, options: CheckOptions): Shown {
  const items = Array.isArray(document) ? document : (document as { items: unknown[] }).items;
  const { publicKey } = checkRowProof(items[0], options).signed;
  const proofs = checkRowProofs(items, { ...options, key: publicKey });
  const rounds = new Set(proofs.map(({ signed }) => roundName(signed.manifest)));
  return {
    kind: "proofs",
    summary: `${counted(proofs.length, "proof")}, in ${[...rounds].join(" and ")}`,
    publicKey,
    notProven: ["that these are all of an operator's rows", ...gapsIn(proofs)],
  };
}

function gapsIn(proofs: readonly RowProof[]): string[] {
  const isExplained = proofs.some(({ explanation }) => explanation !== undefined);
  return [FAIRNESS, ...(isExplained ? ["the explanation in words, which is not signed"] : [])];
}

function figuresText(row: RowProof): string {
  if (row.kind === "supplier") return `supply ${row.supply ?? "unreported"}, shipped ${printable(row.shipped)}`;
  if (row.kind === "demander") return `demand ${row.demand ?? "unreported"}, received ${printable(row.received)}`;
  const scheduled = row.scheduled === undefined ? "" : `, scheduled ${printable(row.scheduled)}`;
  return `capacity ${row.capacity ?? "unreported"}, allocation ${row.allocation} (${row.reason})${scheduled}`;
}

function showRun(document: unknown, options: CheckOptions): Shown {
  const run = checkRun(document, options);
  const [first, last] = [run[0].manifest, run[run.length - 1].manifest];
  const chain = `${counted(run.length, "round")} of market ${quote(first.market)} in one unbroken chain`;
  return {
    kind: "rounds",
    summary: run.length === 1 ? roundName(first) : `${chain}, from ${quote(first.round)} to ${quote(last.round)}`,
    publicKey: run[0].publicKey,
    notProven: [
      FAIRNESS,
      ...(first.previous === null ? [] : [`anything of the rounds before ${quote(first.round)}`]),
      `that ${quote(last.round)} is the latest round`,
    ],
  };
}

function roundName({ round, market }: Manifest): string {
  return `round ${quote(round)} of market ${quote(market)}`;
}
