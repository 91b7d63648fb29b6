import * as z from "zod";
import { idSchema, linkIdSchema, type Rule } from "../legacy/market/market.ts";
import { networkOf } from "../legacy/market/network.ts";
import { amountSchema, capacitySchema } from "../market/amount.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { indexOfId } from "./find-id.ts";
import { type Moves, movesBetween } from "./moves.ts";
import { amountOf, clear, differenceText, figure } from "./outcome.ts";
import { type MarketOrResult, outcomeFor, type RuleOption, ruleFor, type Subject, subjectOf } from "./subject.ts";

const changesSchema = z.strictObject({
  links: z.array(z.strictObject({ id: linkIdSchema, capacity: capacitySchema })).default([]),
  suppliers: z.array(z.strictObject({ id: idSchema, supply: amountSchema })).default([]),
  demanders: z.array(z.strictObject({ id: idSchema, demand: amountSchema })).default([]),
});

/** New amounts for some of a market's rows. */
export type Changes = z.input<typeof changesSchema>;

export interface WhatIf extends Moves {
  readonly rule: Rule;
  readonly unit?: string;
  readonly total: { readonly before: string; readonly after: string; readonly change: string };
}

/** Clears a market as it is and with some amounts changed, and lists the exact flows and totals that move. */
export function whatIf(document: MarketOrResult, changes: Changes, options: RuleOption = {}): WhatIf {
  return whatIfSubject(subjectOf(document), changes, options);
}

export function whatIfSubject(subject: Subject, changes: Changes, options: RuleOption): WhatIf {
  const { market } = subject;
  const rule = ruleFor(subject, options);
  const { links, suppliers, demanders } = parseWith(changesSchema, changes);
  const changed = {
    ...market,
    links: withChanges(market.links, links, "link"),
    suppliers: withChanges(market.suppliers, suppliers, "supplier"),
    demanders: withChanges(market.demanders, demanders, "demander"),
  };
  const outcomes = [outcomeFor(subject, rule), clear(changed, networkOf(changed), rule)] as const;
  const [before, after] = outcomes.map(({ network, total }) => figure(network, amountOf(network, total)));
  return {
    rule,
    ...(market.unit !== undefined && { unit: market.unit }),
    total: { before, after, change: differenceText(before, after) },
    ...movesBetween(market, ...outcomes),
  };
}

function withChanges<Row extends { id: string }>(rows: Row[], changes: readonly { id: string }[], noun: string): Row[] {
  const pending = new Map<string, object>();
  for (const change of changes) {
    if (pending.has(change.id)) refuse("", `${noun} ${quote(change.id)} is changed twice`);
    pending.set(change.id, change);
  }
  const changed = rows.map((row) => {
    const change = pending.get(row.id);
    return pending.delete(row.id) ? { ...row, ...change } : row;
  });
  // Whatever is left names no row, and is refused with suggestions.
  for (const id of pending.keys()) indexOfId(rows, id, noun);
  return changed;
}
