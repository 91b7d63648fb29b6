import { toNetwork } from "../market/network.ts";
import { listStarts } from "../market/periods.ts";
import { isSeries, readValues, spreadSeries } from "../market/series.ts";
import { describeValue, refuse } from "../support/input-error.ts";
import { type Field, findEntry, type RowList } from "../support/row-list.ts";
import { quote } from "../support/text.ts";
import type { TextColumn } from "../support/text-column.ts";
import { acceptLots, acceptProof, type Clearing } from "./clearing.ts";
import { readProof } from "./proof-document.ts";
import { type ClaimedResult, FIGURES, parseResult } from "./read-result.ts";
import { Rejection } from "./rejection.ts";
import { listResultRows } from "./write-result.ts";

/** The checker's answer. A refusal names the condition that fails, and the message gives its values. */
export type Verdict =
  { readonly ok: true } | { readonly ok: false; readonly condition: string; readonly message: string };

/**
 * Checks a result document: its proof, and every figure that it shows. No solver is involved.
 * Throws an InputError for a document that is not a result at all.
 *
 * @example
 * verify(JSON.parse(text)); // { ok: true }
 */
export function verify(document: unknown): Verdict {
  const claimed = parseResult(document);
  if (claimed.signed !== undefined)
    refuse("signed", "this checks no signature; leave the field out, or run `edgefair verify`");
  return toVerdict(() => checkResult(claimed));
}

/** Runs a check that throws a Rejection to say no. */
export function toVerdict(check: () => unknown): Verdict {
  try {
    check();
    return { ok: true };
  } catch (error) {
    if (error instanceof Rejection) return { ok: false, condition: error.condition, message: error.message };
    throw error;
  }
}

/** Throws a Rejection unless the proof holds and every figure follows from it. It ignores any signature. */
export function checkResult(claimed: ClaimedResult): Clearing {
  const { market, rule, format, levels } = claimed;
  const network = toNetwork(market);
  if (format !== network.format) {
    throw new Rejection("format", `the format is ${format}, but this market's results have format ${network.format}`);
  }
  if ((rule === "egalitarian") !== (claimed.proof.totals !== undefined)) {
    throw new Rejection("rule", `the rule is ${rule}, but the proof is for the other rule`);
  }
  const clearing = checkClaimedLots(
    claimed,
    acceptProof(market, network, readProof({ market, network }, levels, claimed.proof), levels),
  );
  const { periods } = market.settings;
  if (periods !== undefined) requireFigure("periods.starts", claimed.starts, listStarts(periods));
  requireFigure("the total", claimed.total, clearing.total);
  requireFigure("the cost", claimed.cost, format === 1 ? undefined : clearing.cost);
  for (const [name, list] of Object.entries(listResultRows(clearing))) {
    for (const field of list.fields) {
      if (FIGURES.includes(field.name)) compareColumn(name, claimed.lists[name][field.name] as TextColumn, list, field);
    }
  }
  requireFigure("the scheduled total", claimed.scheduledTotal, clearing.lots?.total);
  return clearing;
}

function checkClaimedLots({ lot, draw, lists, proof: { inLots } }: ClaimedResult, clearing: Clearing): Clearing {
  const scheduled = lists.links.scheduled as TextColumn;
  if (lot !== undefined) {
    const { market, network } = clearing;
    const { periodCount, openings } = network.layout;
    const taken = openings.flatMap(({ row, period }) =>
      period > 0 ? [] : readValues(lists.links.scheduledTaken as TextColumn, row),
    );
    return acceptLots(clearing, {
      lot,
      draw,
      scheduled: market.settings.periods ? spreadSeries(scheduled, periodCount, taken) : scheduled,
      proof: inLots && readProof(clearing, inLots.levels, inLots),
    });
  }
  if (inLots === undefined && draw === undefined && scheduled.isBlank) return clearing;
  throw new Rejection("lots", "there is a schedule, but no lot size");
}

function compareColumn(listName: string, shown: TextColumn, list: RowList, proven: Field): void {
  if (shown.isBlank && proven.texts.isBlank) return;
  for (let row = list.start; row < list.end; row++) {
    const entry = findEntry(proven, row);
    if (entry < 0 ? !shown.has(row - list.start) : shown.equals(row - list.start, proven.texts, entry)) continue;
    const provenRow = list.rowAt(row);
    const text = shown.at(row - list.start);
    const isJson = isSeries(shown, row - list.start) || proven.name === "level" || proven.name === "reversed";
    const value = isJson ? JSON.parse(text || "null") : proven.isBare && text === "" ? null : text;
    const name = `${listName.slice(0, -1)} ${quote(String(provenRow.id))}: ${proven.name}`;
    requireFigure(name, value, provenRow[proven.name] ?? null);
  }
}

function requireFigure(name: string, shown: unknown, proven: unknown): void {
  if (shown === proven) return;
  if (Array.isArray(shown) && Array.isArray(proven)) {
    requireFigure(`the length of ${name}`, shown.length, proven.length);
    for (const [at, value] of proven.entries()) requireFigure(`${name}[${at}]`, shown[at], value);
    return;
  }
  throw new Rejection("figure", `${name} is ${describeValue(shown)}, but the proof gives ${describeValue(proven)}`);
}
