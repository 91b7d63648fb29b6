import { parseResult } from "../../lib/proof/read-result.ts";
import {
  checkInclusionProof,
  checkInclusionProofs,
  checkRun,
  checkSignedResult,
} from "../../lib/signed/check-documents.ts";
import { findFirstKey, nameRound } from "../../lib/signed/check-signatures.ts";
import {
  type CountedAmount,
  compareReceipts,
  listClearedAmounts,
  listProvenAmounts,
  type Outcome,
  type ShownRound,
} from "../../lib/signed/compare-receipts.ts";
import type { HouseKey } from "../../lib/signed/house-key.ts";
import { manifestHash } from "../../lib/signed/manifest.ts";
import type { InclusionProof } from "../../lib/signed/row.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { blameFile } from "../input.ts";
import { type Demands, type Finding, listItems, summariseClearing } from "./finding.ts";
import { attachRows, checkReceipts, readReceipts, summariseReceipts } from "./receipts.ts";

const UNPINNED = "who signed it. Anyone can sign with a key of their own: pin the house's with --key";
const FAIRNESS = "that the allocations are fair, which takes the whole signed result, or a witness";
const UNSETTLED = "that each report which gave way did so rightly";

interface Shown extends Pick<Finding, "kind" | "summary" | "notProven"> {
  readonly signer: HouseKey;
  /** What receipts can be held against. */
  readonly rounds?: readonly ShownRound[];
}

const CHECKS = { "signed result": showResult, proofs: showProofs, rounds: showRun };

export async function checkSigned(
  file: string,
  kind: keyof typeof CHECKS | "receipts",
  document: unknown,
  demands: Demands,
): Promise<Finding> {
  const { key, witnesses, receiptFiles } = demands;
  if (kind === "receipts" && witnesses.length > 0) refuse("--witness", "witnesses sign rounds, and this is a receipt");
  if ((kind === "receipts" || kind === "rounds") && receiptFiles.length > 0) {
    refuse("--receipt", "a receipt is held against a proof or a signed result, and this file is neither");
  }
  const shown =
    kind === "receipts"
      ? await showReceipts(file, document, demands)
      : await blameFile(file, () => CHECKS[kind](document, demands));
  const outcomes = receiptFiles.length === 0 ? undefined : await holdAgainstReceipts(shown, demands);
  const { publicKey } = shown.signer;
  return {
    ok: true,
    kind: shown.kind,
    summary: shown.summary,
    signer: { publicKey, pinned: key !== undefined, succeeds: key === publicKey ? undefined : key },
    witnesses: witnesses.length === 0 ? undefined : witnesses,
    receipts: outcomes,
    notProven: [
      ...(key === undefined ? [UNPINNED] : []),
      ...shown.notProven.filter((gap) => gap !== FAIRNESS || witnesses.length === 0),
      ...(outcomes?.some(({ status }) => status === "unsettled") ? [UNSETTLED] : []),
    ],
  };
}

async function holdAgainstReceipts({ signer, rounds = [] }: Shown, demands: Demands): Promise<Outcome[]> {
  // Without a pin, a receipt must still be of the house that signed the round.
  const checked = await readReceipts(demands.receiptFiles, demands.key ?? findFirstKey(signer));
  const receipts = await attachRows(checked, demands);
  return rounds.flatMap((round) => compareReceipts(round, receipts));
}

function showResult(document: unknown, demands: Demands): Shown {
  const checked = checkSignedResult(parseResult(document), demands);
  const { manifest } = checked.signed;
  return {
    kind: "signed result",
    summary: `${summariseClearing(checked.clearing)}, in ${nameRound(manifest)}`,
    signer: checked.signed,
    rounds: [{ manifest, amounts: listClearedAmounts(checked), isWhole: true }],
    notProven: ["that each amount is the one reported, which its operator can check with its receipts"],
  };
}

/** Unless a key is pinned, all must be of the house that the first names. */
function showProofs(document: unknown, demands: Demands): Shown {
  const items = listItems(document);
  const first = checkInclusionProof(items[0], demands);
  const rest = checkInclusionProofs(items.slice(1), { ...demands, key: demands.key ?? findFirstKey(first.signed) });
  const proofs = [first, ...rest];
  const isExplained = proofs.some(({ explanation }) => explanation !== undefined);
  const gaps = [FAIRNESS, ...(isExplained ? ["the explanation in words, which is not signed"] : [])];
  const rounds = groupByRound(proofs);
  const facts = { signer: first.signed, rounds };
  if (items[0] === document) {
    const summary = `${first.kind} ${quote(first.id)} is in ${nameRound(first.signed.manifest)}, with ${describeRow(first)}`;
    return { ...facts, kind: first.kind === "link" ? "link proof" : "node proof", summary, notProven: gaps };
  }
  return {
    ...facts,
    kind: "proofs",
    summary: `${counted(proofs.length, "proof")}, in ${rounds.map(({ manifest }) => nameRound(manifest)).join(" and ")}`,
    notProven: ["that these are all of an operator's rows", ...gaps],
  };
}

function groupByRound(proofs: readonly InclusionProof[]): ShownRound[] {
  const rounds = new Map<string, ShownRound & { amounts: CountedAmount[] }>();
  for (const proof of proofs) {
    const { manifest } = proof.signed;
    const hash = manifestHash(manifest);
    const round = rounds.get(hash) ?? { manifest, amounts: [], isWhole: false };
    round.amounts.push(...listProvenAmounts(proof));
    rounds.set(hash, round);
  }
  return [...rounds.values()];
}

function describeRow(row: InclusionProof): string {
  const nameSource = (report: string | null): string => (report === null ? "no report" : `report ${quote(report)}`);
  if (row.kind === "node") {
    const supply = `supply ${row.supply ?? "none"} from ${nameSource(row.supplyReport)}, shipped ${row.shipped}`;
    return `${supply}; demand ${row.demand ?? "none"} from ${nameSource(row.demandReport)}, received ${row.received}`;
  }
  const source = nameSource(row.report);
  if (row.kind === "supplier") return `${source}: supply ${row.supply ?? "unreported"}, shipped ${row.shipped}`;
  if (row.kind === "demander") return `${source}: demand ${row.demand ?? "unreported"}, received ${row.received}`;
  const [start, end] = row.reversed ? [row.to, row.from] : [row.from, row.to];
  const direction = row.twoWay && row.flow !== "0" ? ` from ${quote(start)} to ${quote(end)}` : "";
  const scheduled = row.scheduled === undefined ? "" : `, scheduled ${row.scheduled}`;
  const allocation = `allocation ${row.allocation}${direction} (${row.reason})`;
  return `${source}: capacity ${row.capacity ?? "unreported"}, ${allocation}${scheduled}`;
}

function showRun(document: unknown, demands: Demands): Shown {
  const isOneRound = !Array.isArray(document) && !("items" in Object(document));
  const run = checkRun(isOneRound ? [document] : document, demands);
  const [first, last] = [run[0].manifest, run[run.length - 1].manifest];
  const chain = `${counted(run.length, "round")} of market ${quote(first.market)} in one unbroken chain`;
  return {
    kind: "rounds",
    summary: run.length === 1 ? nameRound(first) : `${chain}, from ${quote(first.round)} to ${quote(last.round)}`,
    signer: run[run.length - 1],
    notProven: [
      FAIRNESS,
      ...(first.previous === null ? [] : [`anything of the rounds before ${quote(first.round)}`]),
      `that ${quote(last.round)} is the latest round`,
    ],
  };
}

async function showReceipts(file: string, document: unknown, demands: Demands): Promise<Shown> {
  const receipts = await attachRows(await blameFile(file, () => checkReceipts(document, demands.key)), demands);
  const lacksRows = receipts.some(({ reported }) => reported === undefined);
  return {
    kind: receipts.length === 1 ? "receipt" : "receipts",
    summary: summariseReceipts(receipts),
    signer: receipts[0].certificate,
    notProven: [
      ...(lacksRows ? ["which rows were reported: give the report's file with --rows"] : []),
      "that a round counted it: verify that round's proof with --receipt",
    ],
  };
}
