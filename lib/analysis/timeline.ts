// A clearing row by row and period by period, as plain data for a page to draw. Amounts are decimals in the market's
// unit: the checker's own, or sums of its exact flows that are rounded down once.

import { UNLIMITED } from "../market/amount.ts";
import { decimalText, type Fraction, parseFraction, whole, ZERO } from "../market/fraction.ts";
import { hasTwoLists } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import { toCalendar } from "../market/periods.ts";
import { readValues } from "../market/series.ts";
import { sumWholes, wholeAt } from "../market/wholes.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL } from "../proof/proof.ts";
import type { PeriodLength } from "../support/intervals.ts";
import type { TextColumn } from "../support/text-column.ts";
import { sumLeftOver } from "./moves.ts";
import type { Summary } from "./summary.ts";
import { findLinkFlow } from "./summary-goods.ts";
import { FlowSum, showAmount } from "./summary-sums.ts";

/** A value for each period, or just one where it never changes. */
export type ByPeriod<Value = string> = readonly Value[];

/** What was asked or offered, and how much of it was used. */
export interface Use {
  readonly amount: ByPeriod;
  readonly used: ByPeriod;
}

export interface TimelineNode {
  readonly id: string;
  readonly lon?: number;
  readonly lat?: number;
  readonly supply?: Use;
  readonly demand?: Use;
}

/** Its amount is its capacity, and what it uses goes by the period of departure. */
export interface TimelineLink extends Use {
  readonly id: string;
  readonly from: number;
  readonly to: number;
  readonly delay: number;
  readonly isFull: ByPeriod<0 | 1>;
  /** Only on a two-way link. */
  readonly isReversed?: ByPeriod<0 | 1>;
  /** On a link with a delay: what reaches its end in each period, and what is on it when the period ends. */
  readonly arriving?: ByPeriod;
  readonly held?: ByPeriod;
  readonly scheduled?: ByPeriod;
}

export interface Timeline {
  readonly unit?: string;
  /** Each label is a period's start on the market's clock. */
  readonly calendar?: { readonly labels: readonly string[]; readonly length: PeriodLength; readonly timeZone: string };
  readonly isTwoLists: boolean;
  readonly nodes: readonly TimelineNode[];
  readonly links: readonly TimelineLink[];
  /** Sums over all demands, over those of each priority in its order, and over all stores. */
  readonly served: Use;
  readonly servedByPriority: readonly (Use & { readonly priority?: number })[];
  readonly stored: Use;
  /** Over all rows and periods. */
  readonly totals: Readonly<Record<"asked" | "served" | "leftOver", string>> & {
    readonly cost?: string;
    readonly lots?: { readonly lot: string; readonly total: string };
  };
}

/** All that the page of `solve --html` shows. */
export interface PageData {
  readonly title: string;
  /** The period that it opens at. */
  readonly period: number;
  readonly rule: string;
  readonly summary: Summary;
  readonly timeline: Timeline;
}

export function valueAt<Value>(values: ByPeriod<Value>, period: number): Value {
  return values[values.length === 1 ? 0 : period];
}

function byPeriod<Value>({ layout }: Network, find: (period: number) => Value): ByPeriod<Value> {
  const values = Array.from({ length: layout.periodCount }, (_, period) => find(period));
  return values.every((value) => value === values[0]) ? [values[0]] : values;
}

export function toTimeline(clearing: Clearing, { demands, demandsByPriority, stores }: Summary): Timeline {
  const { market } = clearing;
  const { periods, unit } = market.settings;
  const rowsOf = new Map(demandsByPriority.map(({ priority }) => [priority, [] as number[]]));
  for (const { priority, row } of demands) rowsOf.get(priority)?.push(row);
  return {
    unit,
    calendar: periods && {
      labels: Array.from({ length: periods.count }, (_, period) => toCalendar(periods).label(period)),
      length: toCalendar(periods).length,
      timeZone: periods.timeZone ?? "UTC",
    },
    isTwoLists: hasTwoLists(market),
    nodes: Array.from(market.nodes.id, (id, row) => describeNode(clearing, id, row)),
    links: Array.from(market.links.id, (id, row) => describeLink(clearing, id, row)),
    served: sumUse(clearing, "demand", [...rowsOf.values()].flat()),
    servedByPriority: Array.from(rowsOf, ([priority, rows]) => ({ priority, ...sumUse(clearing, "demand", rows) })),
    stored: sumUse(
      clearing,
      "capacity",
      stores.map(({ row }) => row),
    ),
    totals: sumTotals(clearing),
  };
}

function sumTotals(clearing: Clearing): Timeline["totals"] {
  const { network, total, cost, lots } = clearing;
  const { nodeCopies } = network.layout;
  const show = (exact: string): string => decimalText(parseFraction(exact), network.places);
  return {
    asked: showAmount(network, whole(sumWholes(network.demand.slice(0, nodeCopies)))),
    served: show(total),
    leftOver: decimalText(sumLeftOver(clearing), network.places),
    cost: network.format === 1 ? undefined : show(cost),
    lots: lots && { lot: lots.lot, total: lots.total },
  };
}

function readRow(network: Network, column: TextColumn, row: number): ByPeriod {
  return byPeriod(network, (period) => column.at(row * network.layout.periodCount + period));
}

/** An amount that is not given is 0, and a fraction is rounded as its flow is, so that the two can be compared. */
function readAmounts(network: Network, field: "supply" | "demand" | "capacity", row: number): ByPeriod {
  return byPeriod(network, (period) => {
    const copy = row * network.layout.periodCount + period;
    const text = network.given[field].at(copy);
    return text.includes("/") ? showAmount(network, whole(wholeAt(network[field], copy))) : text || "0";
  });
}

function describeNode(
  { market: { nodes }, network, shipped, received }: Clearing,
  id: string,
  row: number,
): TimelineNode {
  const readDegrees = (column: TextColumn): number | undefined =>
    column.has(row) ? Number(column.at(row)) : undefined;
  const readUse = (side: "supply" | "demand", used: TextColumn): Use | undefined =>
    nodes[side].has(row) ? { amount: readAmounts(network, side, row), used: readRow(network, used, row) } : undefined;
  const [lon, lat] = [nodes.lon, nodes.lat].map(readDegrees);
  return { id, lon, lat, supply: readUse("supply", shipped), demand: readUse("demand", received) };
}

function describeLink(clearing: Clearing, id: string, row: number): TimelineLink {
  const { market, network, level, flows, allocation, lots } = clearing;
  const { from, to, twoWay } = market.links;
  const first = row * network.layout.periodCount;
  const delay = Number(market.links.delay.at(row));
  return {
    id,
    from: from[row],
    to: to[row],
    delay,
    amount: readAmounts(network, "capacity", row),
    used: readRow(network, allocation, row),
    isFull: byPeriod(network, (period) => (level[first + period] === FULL ? 1 : 0)),
    isReversed: twoWay.has(row) ? byPeriod(network, (period) => (flows.reversed[first + period] ? 1 : 0)) : undefined,
    ...(delay > 0 && followGoods(clearing, row, delay)),
    scheduled: lots && readRow(network, lots.scheduled, row),
  };
}

function followGoods(clearing: Clearing, row: number, delay: number): Pick<TimelineLink, "arriving" | "held"> {
  const { market, network } = clearing;
  const opening = readValues(market.links.opening, row)
    .map((amount) => parseFraction(amount || "0"))
    .map(({ numerator, denominator }) => ({ numerator: numerator * network.scale, denominator }));
  const findSent = (period: number): Fraction => findLinkFlow(clearing, row * network.layout.periodCount + period);
  const findDue = (period: number): Fraction => (period < delay ? (opening[period] ?? ZERO) : findSent(period - delay));
  const held = opening.reduce((sum, amount) => sum.add(amount), new FlowSum());
  return {
    arriving: byPeriod(network, (period) => showAmount(network, findDue(period))),
    held: byPeriod(network, (period) => {
      held.add(findSent(period)).remove(findDue(period));
      return showAmount(network, held.value);
    }),
  };
}

function sumUse(clearing: Clearing, field: "demand" | "capacity", rows: readonly number[]): Use {
  const { network, flows } = clearing;
  const listCopies = (period: number): number[] => rows.map((row) => row * network.layout.periodCount + period);
  const amount = byPeriod(network, (period) => {
    const copies = listCopies(period);
    if (copies.some((copy) => network.given[field].at(copy) === UNLIMITED)) return UNLIMITED;
    return showAmount(network, whole(copies.reduce((sum, copy) => sum + wholeAt(network[field], copy), 0n)));
  });
  const used = byPeriod(network, (period) => {
    const sum = new FlowSum();
    for (const copy of listCopies(period))
      sum.add(field === "demand" ? flows.received(copy) : findLinkFlow(clearing, copy));
    return showAmount(network, sum.value);
  });
  return { amount, used };
}
