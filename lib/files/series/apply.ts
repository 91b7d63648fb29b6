// Puts time series into a market, in place of its rows' own amounts.
import { checkMarket } from "../../market/check-market.ts";
import type { Market } from "../../market/market.ts";
import { type Periods, toCalendar } from "../../market/periods.ts";
import { gatherSeries } from "../../market/series.ts";
import { Faults } from "../../support/input-error.ts";
import { type Phrase, phrase } from "../../support/phrase.ts";
import { counted, quote } from "../../support/text.ts";
import type { TextColumn } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import { checkValues } from "../market/check-values.ts";
import { type ReadOptions, readColumnAs, type SeriesField } from "../options.ts";
import { findIndexes, replaceEntries } from "../tables/table.ts";
import { toTitleKey } from "../tables/titles.ts";
import { isTotalLabel } from "../tables/totals.ts";
import { claimByCell, claimByTitle, dropUnit, recogniseUnit, type UnitClaim } from "../tables/units.ts";
import type { TimedSeries } from "./calendar.ts";
import type { Timing } from "./load.ts";
import { locateAmount } from "./read-table.ts";
import { checkPeriodUnits } from "./units.ts";

const KINDS = ["link", "node"] as const;
type Kind = (typeof KINDS)[number];

const FOR_A_BLANK: Readonly<Record<SeriesField, string>> = {
  capacity: 'write the amount, 0 if the link is closed, or "unlimited"',
  supply: "write the amount, or 0 for none",
  demand: "write the amount, or 0 for none",
  weight: "write the weight, or 1 for the usual one",
};

/** A row of the market that a table names. */
interface Target {
  readonly kind: Kind;
  readonly row: number;
  /** The first of the table's ids that names it. */
  readonly id: number;
  /** By period, the index of its amount, or -1. */
  readonly amounts: Int32Array;
}

/** The market must have its periods. A series in a file replaces one on the market's own sheets, which come first. */
export function applySeries(market: Market, { series, tableUnits }: Timing, options: ReadOptions): Market {
  const periods = market.settings.periods as Periods;
  const lists = { link: { ...market.links }, node: { ...market.nodes } };
  const indexes = { link: new TextIndex(market.links.id), node: new TextIndex(market.nodes.id) };
  const givenIn = new Map<string, string>();
  const { unit = "" } = market.settings;
  const stated = recogniseUnit(unit) === "" ? [] : [claimByCell("the market's unit", unit, unit)];
  const units = [...stated, ...tableUnits, ...series.flatMap(({ units }) => units)];
  for (const table of series) {
    const { field, ids } = table;
    // The ids come first, so that a column of remarks is refused as a whole.
    const byId = findTargets(table, indexes, lists, periods.count, units, options);
    const texts = checkValues(table.amounts).column(field);
    const targets = fillTargets(table, byId, periods);
    const faults = new Faults();
    for (const { kind, row, id } of targets) {
      const key = `${table.isOwnSheet} ${field} ${kind} ${row}`;
      const earlier = givenIn.get(key);
      if (earlier !== undefined)
        faults.add(ids.place(id), `${quote(ids.column("id").at(id))} has its ${field} in ${earlier} too`);
      givenIn.set(key, ids.place(id));
    }
    faults.throwAny();
    // Within one workbook, an amount that was typed into the list would else be lost without a word.
    const replaced = targets.find(({ kind, row }) => table.isOwnSheet && Reflect.get(lists[kind], field).has(row));
    if (replaced !== undefined) {
      const name = quote(ids.column("id").at(replaced.id));
      options.warn?.(
        `${table.place}: ${name} has a ${field} in the list of ${replaced.kind}s too, which this sheet replaces`,
      );
    }
    for (const kind of KINDS) {
      const own = new Map(targets.filter((target) => target.kind === kind).map(({ row, amounts }) => [row, amounts]));
      if (own.size === 0) continue;
      const column = replaceEntries(Reflect.get(lists[kind], field), (row) => {
        const entries = own.get(row);
        return entries && gatherSeries({ texts, entries }, 1, periods.count).at(0);
      });
      Reflect.set(lists[kind], field, column);
    }
  }
  checkPeriodUnits(units, periods, options);
  const applied = { ...market, links: lists.link, nodes: lists.node };
  checkMarket(applied);
  noteIdlePriorities(applied, options);
  return applied;
}

/** A list of nodes needs no amounts, so only its priority shows that a node's series was forgotten. */
function noteIdlePriorities({ nodes: { id, priority, supply, demand } }: Market, options: ReadOptions): void {
  const idle = findIndexes(id.length, (node) => priority.has(node) && !supply.has(node) && !demand.has(node));
  if (idle.length === 0) return;
  const others = idle.length > 1 ? `, like ${counted(idle.length - 1, "other node")}` : "";
  options.warn?.(
    `node ${quote(id.at(idle[0]))} has a priority, but no supply or demand in any table or series${others}`,
  );
}

/** The target of each of a table's ids, or undefined for one that is left out. */
function findTargets(
  { ids, field, kind: only, layout }: TimedSeries,
  indexes: Readonly<Record<Kind, TextIndex>>,
  names: Readonly<Record<Kind, { readonly id: TextColumn }>>,
  count: number,
  units: UnitClaim[],
  options: ReadOptions,
): (Target | undefined)[] {
  const faults = new Faults();
  const kinds = only === undefined ? KINDS : [only];
  const spelled: Partial<Record<Kind, Map<string, string>>> = {};
  const spellings = (kind: Kind): Map<string, string> =>
    (spelled[kind] ??= new Map(Array.from(names[kind].id, (id) => [toTitleKey(id) || id, id])));
  const find = (text: string, id: number): Target | undefined => {
    const fail = (fault: Phrase): undefined => void faults.add(ids.place(id), fault);
    if (text === "") return fail(`is empty; say which ${kinds.join(" or ")} this row is for`);
    const isKnown = kinds.some((kind) => indexes[kind].find(text) !== NOT_FOUND);
    const hasUnit = !isKnown && dropUnit(text) !== text;
    if (hasUnit && field !== "weight") units.push(claimByTitle(ids.place(id), text));
    const rows = kinds.map((kind) => ({ kind, row: indexes[kind].find(hasUnit ? dropUnit(text) : text) }));
    const [found, second] = rows.filter(({ row }) => row !== NOT_FOUND);
    if (second !== undefined) {
      return fail(`${quote(text)} is both a link and a node; give this series as "link weight" or "node weight"`);
    }
    if (found !== undefined) return { ...found, id, amounts: new Int32Array(count).fill(-1) };
    if (isTotalLabel(text)) return void options.warn?.(`${ids.place(id)}: ${quote(text)} is left out as a total`);
    const other = KINDS.find((kind) => indexes[kind].find(text) !== NOT_FOUND);
    if (other !== undefined) return fail(`${quote(text)} is a ${other}, but this is a series of ${only}s' ${field}`);
    const [meant] = kinds.flatMap((kind) => spellings(kind).get(toTitleKey(text)) ?? []);
    if (meant !== undefined)
      return fail(`unknown ${kinds.join(" or ")} ${quote(text)}; if ${quote(meant)} is meant, write it so`);
    const advice = layout === "down" ? phrase`; to leave the column out, set ${readColumnAs(["ignore", text])}` : "";
    return fail(phrase`unknown ${kinds.join(" or ")} ${quote(text)}${advice}`);
  };
  const known = new Map<string, Target | undefined>();
  const targets = Array.from(ids.column("id"), (text, id) => {
    if (!known.has(text)) known.set(text, find(text, id));
    else if (layout !== "long" && known.get(text)) {
      faults.add(ids.place(id), `${quote(text)} is repeated: ${ids.place(known.get(text)?.id ?? id)} has it too`);
    }
    return known.get(text);
  });
  faults.throwAny();
  return targets;
}

/** Gives each target one amount for each period. */
function fillTargets(table: TimedSeries, byId: readonly (Target | undefined)[], periods: Periods): Target[] {
  const { field, times, ids, amounts, periodOf, layout, advise } = table;
  const { label } = toCalendar(periods);
  const texts = amounts.column(field);
  const faults = new Faults();
  const repeated = new Set<number>();
  for (let amount = 0; amount < amounts.length; amount++) {
    const [time, id] = locateAmount(table, amount);
    const target = byId[id];
    if (target === undefined) continue;
    const first = target.amounts[periodOf[time]];
    if (first < 0) target.amounts[periodOf[time]] = amount;
    else if (!repeated.has(time)) {
      repeated.add(time);
      const whose = layout === "long" ? ` for ${quote(ids.column("id").at(id))}` : "";
      const fault = `${quote(times.column("effectiveAt").at(time))} is repeated${whose}: ${times.place(locateAmount(table, first)[0])} has it too`;
      faults.add(times.place(time), phrase`${fault}${advise(periodOf[time])}`);
    }
  }
  faults.throwAny();
  // A long table may serve several fields, so it may list a row that has no amount of this one at all.
  const isUsed = (target: Target | undefined): target is Target =>
    target !== undefined &&
    (layout !== "long" || texts.isBlank || target.amounts.some((amount) => amount >= 0 && texts.has(amount)));
  const targets = [...new Set(byId)].filter(isUsed);
  for (const { id, amounts: own } of targets) {
    own.forEach((amount, period) => {
      if (amount >= 0 && texts.has(amount)) return;
      const gap = `${quote(ids.column("id").at(id))} has no ${amount < 0 ? "row" : field} for ${label(period)}`;
      if (amount < 0) faults.add(ids.place(id), `${gap}; add one, since no period is filled in`);
      else faults.add(amounts.place(amount), `${gap}; ${FOR_A_BLANK[field]}`);
    });
  }
  faults.throwAny();
  return targets;
}
