// Schedules whole lots. Where every input is a whole number of lots, the exact flows are rounded together, which keeps
// each node in balance and the market's total as it is. Otherwise the most that can move is the maximum flow of the
// market with every amount cut down to whole lots. A rounding of the exact flows is used if one reaches that; if none
// does, that market is cleared by the same rule and its flows are rounded, with its proof to show for it.
import { type Fraction, parseFraction, whole } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import { locateLink } from "../market/unroll.ts";
import { wholeAt } from "../market/wholes.ts";
import { checkProof, type Flows } from "../proof/check.ts";
import { cutToWholeLots, lotsText } from "../proof/check-lots.ts";
import { FULL, type Proof } from "../proof/proof.ts";
import { findProof } from "../solver/find-proof.ts";
import { randomFrom } from "../support/random.ts";
import { type TextColumn, TextColumnBuilder } from "../support/text-column.ts";
import { type Bounds, refit } from "./refit.ts";
import { CHANCE_BITS, type Ends, roundTogether } from "./round-together.ts";

/** Each link's amount in whole lots, not to be trusted until `checkLots` accepts it. */
export interface Scheduled {
  readonly scheduled: TextColumn;
  /** Present where the amounts round the flows of the market in whole lots. Its levels count lots. */
  readonly proof?: Proof;
}

/** Flows to round, with the size of a lot in their unit. */
interface Exact {
  readonly network: Network;
  readonly levels: readonly Fraction[];
  readonly flows: Flows;
  readonly lot: Fraction;
}

/** Flows rounded down to whole lots, and a draw of which go up again. */
interface Rounding {
  readonly down: readonly bigint[];
  readonly reversed: Uint8Array;
  /** The links that may go up, in a drawn order that owes nothing to the order of the rows. */
  readonly open: Int32Array;
  readonly ends: Ends;
  readonly isUp: Uint8Array;
}

export function roundToLots(
  market: Market,
  network: Network,
  proof: Proof,
  flows: Flows,
  { lot, draw }: { readonly lot: string; readonly draw: string },
): Scheduled {
  const size = parseFraction(lot);
  const { inLots, isExact } = cutToWholeLots(network, size);
  const exact = { network, levels: proof.levels, flows, lot: size };
  const write = (rounding: Rounding): TextColumn => writeAmounts(rounding, flows.reversed, size);
  if (isExact) return { scheduled: write(drawRounding(market, inLots, exact, draw)) };

  const rule = proof.totals === undefined ? "edge-fair" : "egalitarian";
  const proofInLots = findProof(inLots, rule);
  const flowsInLots = checkProof(market, inLots, proofInLots);
  // Refitting keeps the links within a lot, but not the nodes, so it is no use where fairness or priority is owed to those.
  if (network.format < 3 && rule === "edge-fair" && (market.settings.agents ?? "links") === "links") {
    const rounding = drawRounding(market, inLots, exact, draw);
    const isBalanced = refit(rounding.ends, rounding.isUp, findBounds(inLots, rounding));
    if (isBalanced && countShipped(inLots, rounding) === flowsInLots.total) return { scheduled: write(rounding) };
  }
  const cutDown = { network: inLots, levels: proofInLots.levels, flows: flowsInLots, lot: whole(1n) };
  return { scheduled: write(drawRounding(market, inLots, cutDown, draw)), proof: proofInLots };
}

function drawRounding({ links }: Market, inLots: Network, exact: Exact, draw: string): Rounding {
  const { from, to, capacity, weight, weightScale } = inLots;
  const { linkLevel, reversed } = exact.flows;
  const split = (level: Fraction, linkWeight: bigint): Split =>
    splitIntoLots(level.numerator * linkWeight, level.denominator * weightScale, exact.lot);
  const unweighted = exact.levels.map((level) => split(level, weightScale));
  const chances = new Int32Array(from.length);
  const [mayGoUp, rows]: number[][] = [[], []];
  const ids = new Array<string>(links.id.length);
  const down = Array.from(linkLevel, (index, link) => {
    const limit = wholeAt(capacity, link);
    if (index === FULL) return limit;
    const linkWeight = wholeAt(weight, link);
    const flow = linkWeight === weightScale ? unweighted[index] : split(exact.levels[index], linkWeight);
    if (!flow.isWhole && flow.down !== limit) {
      const { row } = locateLink(inLots.layout, link);
      mayGoUp.push(link);
      rows.push(row);
      chances[link] = flow.chance;
      ids[row] ??= links.id.at(row);
    }
    return flow.down;
  });
  const random = randomFrom(draw);
  const order = [...mayGoUp.keys()];
  order.sort((a, b) => (rows[a] === rows[b] ? a - b : ids[rows[a]] < ids[rows[b]] ? -1 : 1));
  const open = random.shuffle(Int32Array.from(order, (at) => mayGoUp[at]));
  const ends = {
    from: open.map((link) => (reversed[link] ? to : from)[link]),
    to: open.map((link) => (reversed[link] ? from : to)[link]),
    side: divideNodes(exact),
  };
  const openChances = open.map((link) => chances[link]);
  return { down, reversed, open, ends, isUp: roundTogether(ends, openChances, random) };
}

interface Split {
  readonly down: bigint;
  readonly isWhole: boolean;
  /** The fraction of a lot that is left, in binary. */
  readonly chance: number;
}

function splitIntoLots(numerator: bigint, denominator: bigint, lot: Fraction): Split {
  const [dividend, divisor] = [numerator * lot.denominator, denominator * lot.numerator];
  const rest = dividend % divisor;
  return { down: dividend / divisor, isWhole: rest === 0n, chance: Number((rest << BigInt(CHANCE_BITS)) / divisor) };
}

/**
 * Side 0 has the nodes with a supply whose demand is met. In a maximum flow every other node ships its whole supply, so
 * a rounding that keeps the net flow between the sides keeps the total.
 */
function divideNodes({ network, flows }: Exact): Uint8Array {
  return new Uint8Array(network.nodeCount).map((_, node) =>
    network.supply[node] > 0 && flows.receivesAll(node) ? 0 : 1,
  );
}

/** The lots on each link, in the direction of its flow. */
function countLots({ down, open, isUp }: Rounding): bigint[] {
  const counts = down.slice();
  for (let at = 0; at < open.length; at++) if (isUp[at]) counts[open[at]]++;
  return counts;
}

/** What leaves each node, less what enters it. */
function sumOutflows({ nodeCount, from, to }: Network, counts: readonly bigint[], reversed: Uint8Array): bigint[] {
  const outflow = new Array<bigint>(nodeCount).fill(0n);
  counts.forEach((count, link) => {
    const forwards = reversed[link] ? -count : count;
    outflow[from[link]] += forwards;
    outflow[to[link]] -= forwards;
  });
  return outflow;
}

function findBounds(inLots: Network, { down, reversed, open }: Rounding): Bounds {
  const outflow = sumOutflows(inLots, down, reversed);
  // No rounding moves a node further than this, so a bound beyond it need not be exact.
  const far = BigInt(open.length + 1);
  const subtractOutflow = (bound: (supply: bigint, demand: bigint) => bigint): Int32Array =>
    Int32Array.from(outflow, (net, node) => {
      const left = bound(wholeAt(inLots.supply, node), wholeAt(inLots.demand, node)) - net;
      return Number(left > far ? far : left < -far ? -far : left);
    });
  return {
    least: subtractOutflow((_, demand) => -demand),
    ideal: subtractOutflow((supply, demand) => supply - demand),
    most: subtractOutflow((supply) => supply),
  };
}

function countShipped(inLots: Network, rounding: Rounding): bigint {
  return sumOutflows(inLots, countLots(rounding), rounding.reversed).reduce((total, net, node) => {
    const [supply, wanted] = [wholeAt(inLots.supply, node), wholeAt(inLots.demand, node) + net];
    return total + (supply < wanted ? supply : wanted);
  }, 0n);
}

/** `rowsReversed` has the directions that the result's rows state. */
function writeAmounts(rounding: Rounding, rowsReversed: Uint8Array, lot: Fraction): TextColumn {
  const amounts = new TextColumnBuilder();
  countLots(rounding).forEach((count, link) => {
    amounts.push(lotsText(rounding.reversed[link] === rowsReversed[link] ? count : -count, lot));
  });
  return amounts.finish();
}
