// A cleared market in columns. Its figures are read off the flows that the checker accepted, and nothing else makes
// one, so nothing unchecked can be shown.
import { decimalText, type Fraction, fractionText } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { Rule } from "../market/market-schema.ts";
import type { Network } from "../market/network.ts";
import { REASONS } from "../market/result-schema.ts";
import { wholeAt } from "../market/wholes.ts";
import { TextColumn, TextColumnBuilder } from "../support/text-column.ts";
import { checkProof, type Flows } from "./check.ts";
import { checkLots } from "./check-lots.ts";
import { FULL, type Proof } from "./proof.ts";
import { sumDelivered } from "./sums.ts";

const SLASH = 0x2f;
const [IS_FULL, UNREPORTED, UNUSED, SHARED] = REASONS.keys();

/** Each link's amount in whole lots. */
export interface Lots {
  readonly lot: string;
  readonly draw: string | undefined;
  readonly scheduled: TextColumn;
  /** Present where the amounts round the flows of the market cut down to whole lots. */
  readonly proof?: Proof | undefined;
}

/** Its columns go by the network's links and nodes. With periods those are copies of the market's rows (unroll.ts). */
export interface Clearing {
  readonly market: Market;
  readonly network: Network;
  readonly rule: Rule;
  readonly proof: Proof;
  readonly flows: Flows;
  /** Exact: whole numbers or fractions. The total is what the demands receive. */
  readonly total: string;
  readonly cost: string;
  readonly levels: TextColumn;
  /** By link: the level index that its row shows, or FULL for null; and an index into REASONS. */
  readonly level: Int32Array;
  readonly reason: Uint8Array;
  /** Decimals, rounded down. The first is by link, and the others by node. */
  readonly allocation: TextColumn;
  readonly shipped: TextColumn;
  readonly received: TextColumn;
  readonly lots?: Lots & { readonly total: string };
}

/** Throws a Rejection unless the proof holds. A caller that has the proof's levels as text may pass them. */
export function acceptProof(market: Market, network: Network, proof: Proof, levels?: TextColumn): Clearing {
  const flows = checkProof(market, network, proof);
  const { supply, demand } = network.given;
  return {
    market,
    network,
    rule: proof.totals === undefined ? "edge-fair" : "egalitarian",
    proof,
    flows,
    total: fractionText(sumDelivered(network, flows.total, flows.received)),
    cost: fractionText(flows.cost),
    levels: levels ?? writeLevels(proof.levels),
    ...findReasons(network, flows),
    allocation: writeAllocations(network, proof, flows),
    shipped: writeNodeFigures(network, supply, flows.shipsAll, flows.shipped),
    received: writeNodeFigures(network, demand, flows.receivesAll, flows.received),
  };
}

/** Throws a Rejection unless the lots are a rounding of the clearing's flows. */
export function acceptLots(clearing: Clearing, lots: Lots): Clearing {
  const { market, network, proof, flows } = clearing;
  return { ...clearing, lots: { ...lots, total: checkLots(market, network, proof, flows, lots) } };
}

function writeLevels(levels: readonly Fraction[]): TextColumn {
  const texts = new TextColumnBuilder(levels.length);
  for (const level of levels) texts.push(fractionText(level));
  return texts.finish();
}

function findReasons({ given }: Network, { linkLevel }: Flows): Pick<Clearing, "level" | "reason"> {
  const level = linkLevel.slice();
  const reason = new Uint8Array(level.length);
  for (let link = 0; link < level.length; link++) {
    if (!given.capacity.has(link)) {
      level[link] = 0;
      reason[link] = UNREPORTED;
    } else if (level[link] === FULL) reason[link] = IS_FULL;
    else reason[link] = level[link] === 0 ? UNUSED : SHARED;
  }
  return { level, reason };
}

function writeAllocations(network: Network, { levels }: Proof, { linkLevel }: Flows): TextColumn {
  const { given, places, weightScale } = network;
  const atWeightOne = given.weight.isBlank
    ? TextColumn.from(levels.map((level) => decimalText(level, places)))
    : undefined;
  const figures = new TextColumnBuilder(linkLevel.length);
  for (let link = 0; link < linkLevel.length; link++) {
    const level = linkLevel[link];
    if (level === FULL) {
      if (!copyDecimal(figures, given.capacity, link)) {
        figures.push(decimalText({ numerator: wholeAt(network.capacity, link), denominator: network.scale }, places));
      }
    } else if (atWeightOne !== undefined) figures.pushFrom(atWeightOne, level);
    else {
      const numerator = levels[level].numerator * wholeAt(network.weight, link);
      figures.push(decimalText({ numerator, denominator: levels[level].denominator * weightScale }, places));
    }
  }
  return figures.finish();
}

function writeNodeFigures(
  { scale, places }: Network,
  amounts: TextColumn,
  hasAll: (node: number) => boolean,
  findFlow: (node: number) => Fraction,
): TextColumn {
  const figures = new TextColumnBuilder(amounts.length);
  for (let node = 0; node < amounts.length; node++) {
    if (hasAll(node) && copyDecimal(figures, amounts, node)) continue;
    const { numerator, denominator } = findFlow(node);
    figures.push(decimalText({ numerator, denominator: denominator * scale }, places));
  }
  return figures.finish();
}

/** Gives an amount as its own figure, or returns false for a fraction, which must be rounded. */
function copyDecimal(figures: TextColumnBuilder, amounts: TextColumn, row: number): boolean {
  for (let at = amounts.starts[row]; at < amounts.starts[row + 1]; at++) if (amounts.bytes[at] === SLASH) return false;
  if (amounts.has(row)) figures.pushFrom(amounts, row);
  else figures.push("0");
  return true;
}
