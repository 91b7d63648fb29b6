// Compares a signed round with signed receipts. The round says which report set each amount. A receipt says when its
// rows are in effect, and which earlier plans may override them. Report numbers can be reused after a restore, so a
// report is identified by its number and its time of acceptance: a matching number alone proves nothing.
import { type AmountField, arcField, arcNode } from "../market/arcs.ts";
import type { RowKind } from "../market/fields.ts";
import { nodeKind } from "../market/market.ts";
import { Rejection } from "../proof/rejection.ts";
import { refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { nameRound } from "./check-signatures.ts";
import type { Manifest } from "./manifest.ts";
import { findSignedArc } from "./opening.ts";
import type { ReceiptStatement, ReportedRow, SignedReceipt } from "./receipt.ts";
import type { InclusionProof } from "./row.ts";
import type { SignedClearing } from "./signed-result.ts";

/** What became of one row of a receipt, where the round does not contradict it. */
export interface Outcome {
  /** "unsettled": the round does not count it, for a reason that these documents can neither confirm nor refute. */
  readonly status: "counted" | "not in effect" | "overridden" | "unsettled";
  readonly sentence: string;
}

type Subject = Pick<CountedAmount, "kind" | "id" | "field">;

/** One row of a receipt: an amount, and the time for which it is offered. */
interface Offer extends Subject {
  readonly receipt: ReceiptStatement;
  readonly amount: string;
  readonly start: string;
  readonly end: string | null;
}

/** What a checked proof or result shows of a round. */
export interface ShownRound {
  readonly manifest: Manifest;
  readonly amounts: Iterable<CountedAmount>;
  /** Whether these are all of its amounts. */
  readonly isWhole: boolean;
}

/** Takes checked receipts. Throws a Rejection at the first contradiction, or gives an outcome for each row covered. */
export function compareReceipts(round: ShownRound, signedReceipts: readonly SignedReceipt[]): Outcome[] {
  const { manifest } = round;
  const receipts = dropRepeats(signedReceipts);
  for (const { receipt } of receipts) checkSameHistory(manifest, receipt);
  const offersByAmount = indexOffers(receipts);
  const unseen = new Set(offersByAmount.values());
  const ids = new Set<string | null>(receipts.map(({ receipt }) => receipt.id));
  const outcomes: Outcome[] = [];
  for (const counted of round.amounts) {
    const offers = offersByAmount.get(nameKey(counted)) ?? [];
    const setter = ids.has(counted.report) ? findSetter(manifest, counted, offers) : undefined;
    for (const offer of offers) outcomes.push(judge(manifest, counted, offer, setter));
    unseen.delete(offers);
  }
  if (!round.isWhole) return outcomes;
  for (const offer of [...unseen].flat()) {
    outcomes.push(judge(manifest, { ...offer, amount: null, report: null }, offer, undefined));
  }
  return outcomes;
}

/** A withdrawal's receipt repeats the report's, and takes its place. */
function dropRepeats(receipts: readonly SignedReceipt[]): SignedReceipt[] {
  const distinct = new Map<string, SignedReceipt>();
  for (const signed of receipts) {
    const { market, id, acceptedAt, withdrawnAt } = signed.receipt;
    const identity = `${id} ${acceptedAt} ${market}`;
    if (withdrawnAt !== undefined || !distinct.has(identity)) distinct.set(identity, signed);
  }
  return [...distinct.values()];
}

function checkSameHistory(manifest: Manifest, { id, market, marketVersion, acceptedAt }: ReceiptStatement): void {
  if (market !== manifest.market) {
    refuse("", `report ${id} was made in market ${quote(market)}, so it has no bearing on ${nameRound(manifest)}`);
  }
  if (acceptedAt <= manifest.gate && marketVersion !== null && marketVersion > manifest.marketVersion) {
    const versions = `version ${manifest.marketVersion} of the market, but version ${marketVersion} accepted report ${id}`;
    throw new Rejection("receipt", `${nameRound(manifest)} cleared ${versions} before its gate`);
  }
}

/** The rows for each amount, from the lowest precedence to the highest. */
function indexOffers(receipts: readonly SignedReceipt[]): Map<string, Offer[]> {
  const offersByAmount = new Map<string, Offer[]>();
  for (const { receipt, reported } of receipts) {
    if (reported === undefined)
      refuse("", `the receipt of report ${receipt.id} is too large to carry its rows; give them with --rows`);
    for (const row of reported) {
      const { effectiveAt = receipt.effectiveAt, expiresAt = receipt.expiresAt } = row;
      const start = effectiveAt > receipt.effectiveAt ? effectiveAt : receipt.effectiveAt;
      const offer = { ...readRow(row), receipt, start, end: expiresAt };
      const offers = offersByAmount.get(nameKey(offer)) ?? [];
      offers.push(offer);
      offersByAmount.set(nameKey(offer), offers);
    }
  }
  for (const offers of offersByAmount.values()) offers.sort(byPrecedence);
  return offersByAmount;
}

function readRow(row: ReportedRow): Subject & { amount: string } {
  if ("link" in row) return { kind: "link", id: row.link, field: "capacity", amount: row.capacity };
  if ("supplier" in row) return { kind: "supplier", id: row.supplier, field: "supply", amount: row.supply };
  if ("demander" in row) return { kind: "demander", id: row.demander, field: "demand", amount: row.demand };
  if ("supply" in row) return { kind: "node", id: row.node, field: "supply", amount: row.supply };
  return { kind: "node", id: row.node, field: "demand", amount: row.demand };
}

function nameKey({ kind, field, id }: Subject): string {
  return `${kind} ${field} ${id}`;
}

function byPrecedence(a: Offer, b: Offer): number {
  return Date.parse(a.start) - Date.parse(b.start) || a.receipt.sequence - b.receipt.sequence;
}

/** Why a row is not in effect at a gate, if it is not. */
function explainAbsence({ receipt: { acceptedAt, withdrawnAt }, start, end }: Offer, gate: string): string | undefined {
  if (acceptedAt > gate) return `was accepted at ${acceptedAt}, after the gate`;
  if (withdrawnAt !== undefined && withdrawnAt <= gate) return `was withdrawn at ${withdrawnAt}`;
  if (start > gate) return `takes effect at ${start}, after the gate`;
  if (end !== null && end <= gate) return `expired at ${end}`;
  return undefined;
}

function nameAmount({ kind, id, field }: Subject): string {
  return `the ${field} of ${kind} ${quote(id)}`;
}

/** The row that set the amount, where the round names a report whose receipt is at hand. */
function findSetter(manifest: Manifest, counted: CountedAmount, offers: readonly Offer[]): Offer {
  const named = offers.filter(({ receipt }) => receipt.id === counted.report);
  const inEffect = named.filter((offer) => explainAbsence(offer, manifest.gate) === undefined);
  const setter = inEffect.findLast(({ amount }) => amount === counted.amount);
  if (setter !== undefined) return setter;

  let fault = "has no such row";
  if (inEffect.length > 0) fault = `gave ${inEffect[inEffect.length - 1].amount}`;
  else if (named.length > 0) fault = `${explainAbsence(named[0], manifest.gate)}`;
  const claim = `has ${nameAmount(counted)} as ${counted.amount ?? "unreported"} from report ${counted.report}`;
  const cause = "Either the report was not followed, or its number was given out twice, as after a restore";
  throw new Rejection("receipt", `${nameRound(manifest)} ${claim}, but by its receipt that report ${fault}. ${cause}`);
}

function judge(manifest: Manifest, counted: CountedAmount, offer: Offer, setter: Offer | undefined): Outcome {
  const { id, marketVersion, sequence, plans, acceptedAt } = offer.receipt;
  const { report } = counted;
  const subject = `report ${id}, which gave ${nameAmount(counted)} as ${offer.amount},`;
  const outcome = (status: Outcome["status"], fate: string): Outcome => ({ status, sentence: `${subject} ${fate}` });

  if (offer === setter) return outcome("counted", "is counted");
  const absence = explainAbsence(offer, manifest.gate);
  if (absence !== undefined) return outcome("not in effect", absence);
  if (setter !== undefined && byPrecedence(setter, offer) >= 0) {
    return outcome("overridden", `is overridden by report ${report}`);
  }
  if (setter === undefined && report !== null) {
    const advice = "give that report's receipt too";
    if (Number(report.slice(1)) > sequence) {
      return outcome("unsettled", `gave way to the later report ${report}; ${advice}`);
    }
    if (plans === null || plans.includes(report)) {
      return outcome("unsettled", `may have given way to a plan, ${report}; ${advice}`);
    }
  }
  if (marketVersion === null || manifest.marketVersion > marketVersion) {
    return outcome("unsettled", `may have lapsed: the round cleared version ${manifest.marketVersion} of the market`);
  }

  const source = report === null ? "no report" : `report ${quote(report)}, which took effect earlier`;
  const found = `has ${counted.amount ?? "no amount"} from ${source}`;
  const defence = "If it was withdrawn, fetch its receipt again, which will then say so";
  throw new Rejection(
    "receipt",
    `${subject} was accepted at ${acceptedAt} and is left out: ${nameRound(manifest)} ${found}. ${defence}`,
  );
}

/** An amount that a signed document shows, with the report that set it. */
export interface CountedAmount {
  readonly kind: RowKind;
  readonly id: string;
  readonly field: AmountField;
  readonly amount: string | null;
  readonly report: string | null;
}

export function listProvenAmounts(proof: InclusionProof): CountedAmount[] {
  const { kind, id } = proof;
  if (proof.kind === "link") return [{ kind, id, field: "capacity", amount: proof.capacity, report: proof.report }];
  if (proof.kind === "supplier") return [{ kind, id, field: "supply", amount: proof.supply, report: proof.report }];
  if (proof.kind === "demander") return [{ kind, id, field: "demand", amount: proof.demand, report: proof.report }];
  return [
    { kind, id, field: "supply", amount: proof.supply ?? null, report: proof.supplyReport },
    { kind, id, field: "demand", amount: proof.demand ?? null, report: proof.demandReport },
  ];
}

export function* listClearedAmounts({ clearing: { market }, opening }: SignedClearing): Generator<CountedAmount> {
  const { links, nodes } = market;
  const counts = { linkCount: links.id.length, nodeCount: nodes.id.length };
  for (const [index, setBy] of opening.setBy.entries()) {
    const arc = findSignedArc(market, index);
    const [field, node] = [arcField(counts, arc), arcNode(counts, arc)];
    const report = setBy < 0 ? null : opening.reports[setBy];
    yield field === "capacity"
      ? { kind: "link", id: links.id.at(arc), field, amount: links.capacity.at(arc) || null, report }
      : { kind: nodeKind(market, node), id: nodes.id.at(node), field, amount: nodes[field].at(node) || null, report };
  }
}
