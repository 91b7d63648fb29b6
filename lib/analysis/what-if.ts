import { type Fraction, parseFraction } from "../market/fraction.ts";
import type { Rule } from "../market/market-schema.ts";
import type { Clearing } from "../proof/clearing.ts";
import { applyChanges, type NetworkChanges } from "./changes.ts";
import {
  type Change,
  describeChange,
  findMovedArcs,
  listClosingArcs,
  listMovesBetween,
  type Moves,
  type RowSums,
  sumFlows,
  sumLeftOver,
  sumMovedRows,
} from "./moves.ts";
import { arcFlow, figure } from "./outcome.ts";
import {
  type AnyDocument,
  chooseRule,
  clearExactly,
  parseSubject,
  type RuleOption,
  type Subject,
  unitField,
} from "./subject.ts";

export interface WhatIf extends Moves {
  readonly rule: Rule;
  readonly unit?: string;
  /** What the demands receive. It leaves out what is kept for closings. */
  readonly total: Change;
  /** The total cost, where the market has transit, costs or weights, before or after. */
  readonly cost?: Change;
  /** What is kept for closings, where there are any, before or after. */
  readonly kept?: Change;
  /** The opening goods that nothing takes, where there are openings, before or after. */
  readonly leftOver?: Change;
  /** With periods: the sum over all of them, for each row that moves in some. */
  readonly sums?: RowSums;
}

/**
 * Clears a market as it is and with some amounts changed, and lists the exact flows and totals that move.
 *
 * @example
 * whatIf(market, { links: [{ id: "barge", capacity: 40 }, { id: "rail", cost: 2 }] }).total.change; // "-60"
 * whatIf(season, { links: [{ id: "canal", period: "2027-03-02", capacity: 0 }] }).sums?.demanders;
 */
export function whatIf(document: AnyDocument, changes: NetworkChanges, options: RuleOption = {}): WhatIf {
  return tryChanges(parseSubject(document), changes, options);
}

export function tryChanges(subject: Subject, changes: NetworkChanges, options: RuleOption): WhatIf {
  const { market } = subject;
  const rule = chooseRule(subject, options);
  const changed = applyChanges(market, changes);
  const [before, after] = [clearExactly(subject, rule), clearExactly({ market: changed }, rule)];
  const changeIn = (read: (clearing: Clearing) => Fraction): Change =>
    describeChange(figure(before.network, read(before)), figure(after.network, read(after)));
  const has = (list: "openings" | "closings"): boolean =>
    [before, after].some(({ network }) => network.layout[list].length > 0);
  const moved = findMovedArcs(before, after);
  return {
    rule,
    ...unitField(market),
    total: changeIn(({ total }) => parseFraction(total)),
    ...(after.network.format > 1 && { cost: changeIn(({ flows }) => flows.cost) }),
    ...(has("closings") && { kept: changeIn(sumKept) }),
    ...(has("openings") && { leftOver: changeIn(sumLeftOver) }),
    ...(market.settings.periods && { sums: sumMovedRows(market, before, after, moved) }),
    ...listMovesBetween(market, before, after, moved),
  };
}

function sumKept(clearing: Clearing): Fraction {
  return sumFlows(listClosingArcs(clearing.network).map((arc) => arcFlow(clearing, arc)));
}
