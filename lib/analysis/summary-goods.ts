// What became of the goods in stores and under way. summary.ts says how the figures are given.
import { compare, type Fraction, parseFraction, subtract, whole } from "../market/fraction.ts";
import { isStore } from "../market/market.ts";
import { readValues } from "../market/series.ts";
import { wholeAt } from "../market/wholes.ts";
import type { Clearing } from "../proof/clearing.ts";
import type { TextColumn } from "../support/text-column.ts";
import { arcFlow } from "./outcome.ts";
import { FlowSum, showAmount } from "./summary-sums.ts";

/** A stock is what a store holds at the end of a period. Goods left over are in no stock. */
export interface StoreSummary {
  readonly row: number;
  readonly id: string;
  readonly opening: string;
  /** The lowest stock, and the first period that ends with it. */
  readonly lowest: string;
  readonly lowestPeriod: number;
  readonly highest: string;
  readonly closingStock: string;
  /** The `closing` asked for, and its priority. */
  readonly closing: string | undefined;
  readonly priority: number | undefined;
  readonly leftOver: string;
}

/** A link with an `opening` that is no store. */
export interface OpeningSummary {
  readonly row: number;
  readonly id: string;
  readonly opening: string;
  readonly leftOver: string;
  /** What arrives only after the last period. */
  readonly underWay: string;
}

export interface Goods {
  readonly stores: readonly StoreSummary[];
  readonly openings: readonly OpeningSummary[];
}

export function readPriority(priorities: TextColumn, row: number): number | undefined {
  return priorities.has(row) ? Number(priorities.at(row)) : undefined;
}

/** In the network's whole units. */
export function findLinkFlow(clearing: Clearing, link: number): Fraction {
  const { numerator, denominator } = arcFlow(clearing, link);
  return { numerator: numerator * clearing.network.scale, denominator };
}

export function summariseGoods(clearing: Clearing): Goods {
  const { market, network, flows, allocation } = clearing;
  const { links } = market;
  const { periodCount, nodeCopies, openings: arrivals } = network.layout;
  const sumTexts = (amounts: readonly string[]): string => {
    const sum = new FlowSum();
    for (const { numerator, denominator } of amounts.map((amount) => parseFraction(amount || "0"))) {
      sum.add({ numerator: numerator * network.scale, denominator });
    }
    return showAmount(network, sum.value);
  };
  const [stores, openings]: [StoreSummary[], OpeningSummary[]] = [[], []];
  for (let row = links.delay.isBlank ? links.id.length : 0, arrival = 0; row < links.id.length; row++) {
    if (!links.opening.has(row) && !isStore(market, row)) continue;
    const left = new FlowSum();
    for (; arrivals[arrival]?.row === row; arrival++) {
      left.add(subtract(whole(wholeAt(network.supply, nodeCopies + arrival)), flows.shipped(nodeCopies + arrival)));
    }
    const amounts = readValues(links.opening, row);
    const common = { row, id: links.id.at(row), opening: sumTexts(amounts), leftOver: showAmount(network, left.value) };
    if (!isStore(market, row)) {
      openings.push({ ...common, underWay: sumTexts(amounts.slice(periodCount)) });
      continue;
    }
    const lowestPeriod = findExtreme(clearing, row, -1);
    stores.push({
      ...common,
      lowest: allocation.at(row * periodCount + lowestPeriod),
      lowestPeriod,
      highest: allocation.at(row * periodCount + findExtreme(clearing, row, 1)),
      closingStock: allocation.at((row + 1) * periodCount - 1),
      closing: links.closing.has(row) ? sumTexts([links.closing.at(row)]) : undefined,
      priority: readPriority(links.priority, row),
    });
  }
  return { stores, openings };
}

/** The first period that ends with a store's lowest stock, for -1, or with its highest, for 1. */
function findExtreme(clearing: Clearing, row: number, sign: 1 | -1): number {
  const { periodCount } = clearing.network.layout;
  let [found, extreme] = [0, arcFlow(clearing, row * periodCount)];
  for (let period = 1; period < periodCount; period++) {
    const stock = arcFlow(clearing, row * periodCount + period);
    if (compare(stock, extreme) === sign) [found, extreme] = [period, stock];
  }
  return found;
}
