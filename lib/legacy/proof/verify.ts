import { describeValue } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { networkOf } from "../market/network.ts";
import { refuseRepeatedLinkIds } from "../market/parse-market.ts";
import type { Result } from "../market/result.ts";
import { checkProof } from "./check.ts";
import { checkLots } from "./check-lots.ts";
import { figuresOf } from "./figures.ts";
import { marketOf, parseResult, proofOf } from "./parse-result.ts";
import { proofFromDocument, Rejection } from "./proof.ts";

/** The checker's answer. A refusal names the condition that fails, and the message gives its values. */
export type Verdict =
  { readonly ok: true } | { readonly ok: false; readonly condition: string; readonly message: string };

/**
 * Checks a result document: its proof, and every figure that it shows. No solver is involved.
 * Throws an InputError for a document that is not a result at all.
 */
export function verify(document: unknown): Verdict {
  const result = parseResult(document);
  return verdictOf(() => checkResult(result));
}

/** Runs a check that throws a Rejection to say no. */
export function verdictOf(check: () => void): Verdict {
  try {
    check();
    return { ok: true };
  } catch (error) {
    if (error instanceof Rejection) return { ok: false, condition: error.condition, message: error.message };
    throw error;
  }
}

/** Throws a Rejection unless the proof holds and every figure follows from it. */
export function checkResult(result: Result): void {
  const market = marketOf(result);
  refuseRepeatedLinkIds(market.links);
  const network = networkOf(market);
  const proof = proofOf(result);
  if ((result.rule === "egalitarian") !== (proof.totals !== undefined)) {
    throw new Rejection("rule", `the rule is ${result.rule}, but the proof is for the other rule`);
  }
  const { totals, inLots } = result.proof;
  for (const ranking of [result.proof, totals, inLots, inLots?.totals]) {
    if (ranking === undefined || ranking.suppliers.length === network.supplierCount) continue;
    throw new Rejection("ranks", `there are ${ranking.suppliers.length} ranks for ${network.supplierCount} suppliers`);
  }
  const flows = checkProof(market, network, proof);
  const proven = figuresOf(market, network, proof, flows);
  if (result.total !== proven.total) throw wrongFigure("the total", result.total, proven.total);
  compareRows("link", result.links, proven.links, ["level", "allocation", "reason"]);
  compareRows("supplier", result.suppliers, proven.suppliers, ["shipped"]);
  compareRows("demander", result.demanders, proven.demanders, ["received"]);
  const scheduledTotal = checkLots(market, network, proof, flows, {
    lot: result.lot,
    scheduled: result.links.map(({ scheduled }) => scheduled),
    proof: inLots && proofFromDocument(inLots.levels, inLots),
  });
  if (result.scheduledTotal !== scheduledTotal) {
    throw wrongFigure("the scheduled total", result.scheduledTotal, scheduledTotal);
  }
}

function compareRows<Row extends { id: string }>(
  noun: string,
  shown: readonly Row[],
  proven: readonly Row[],
  fields: readonly (keyof Row & string)[],
): void {
  for (const field of fields) {
    const row = shown.findIndex((figures, index) => figures[field] !== proven[index][field]);
    if (row >= 0) throw wrongFigure(`${noun} ${quote(shown[row].id)}: ${field}`, shown[row][field], proven[row][field]);
  }
}

function wrongFigure(name: string, shown: unknown, proven: unknown): Rejection {
  return new Rejection("figure", `${name} is ${describeValue(shown)}, but the proof gives ${describeValue(proven)}`);
}
