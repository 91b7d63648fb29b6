// The check of a schedule in whole lots. It is accepted when:
//
//   - each amount is a whole number of lots, and no capacity, supply or demand is exceeded;
//   - each is the link's flow, rounded up or down to a lot;
//   - so is each node's total, where the inputs are whole lots or the rule is egalitarian;
//   - no path could carry one lot more, so the total is the largest that whole lots allow.
//
// The flows are the result's own or, where the schedule brings a proof, those that it proves for the market with every
// amount cut down to whole lots. Which links went up is left to the draw, and is not checked.
import { decimalText, type Fraction, fractionOf, whole } from "../../market/fraction.ts";
import { quote } from "../../support/text.ts";
import type { Market } from "../market/market.ts";
import { type Network, NO_LIMIT } from "../market/network.ts";
import { checkProof, type Flows } from "./check.ts";
import { FULL, type Proof, Rejection } from "./proof.ts";

interface LotsClaim {
  readonly lot: string | undefined;
  readonly scheduled: readonly (string | undefined)[];
  readonly proof?: Proof | undefined;
}

/** An amount in lots, rounded down and up. */
type Window = readonly [low: bigint, high: bigint];

const DECIMAL = /^(?:0|[1-9]\d{0,99})(?:\.\d{0,99}[1-9])?$/;

/** Returns the scheduled total, if there is a lot size, or throws a Rejection. `flows` are those that `proof` proved. */
export function checkLots(
  market: Market,
  network: Network,
  proof: Proof,
  flows: Flows,
  claim: LotsClaim,
): string | undefined {
  const { lot } = claim;
  if (lot === undefined) {
    if (claim.proof === undefined && claim.scheduled.every((amount) => amount === undefined)) return undefined;
    throw new Rejection("lots", "there is a schedule, but no lot size");
  }
  const size = fractionOf(lot);
  const shown = (count: bigint): string => decimalText({ ...size, numerator: count * size.numerator }, lot.length);
  const { inLots, isExact } = inWholeLots(network, size);
  const counts = market.links.map(({ id }, link) => countOf(id, claim.scheduled[link], lot, size));
  const basis = claim.proof
    ? windowsOf(inLots, claim.proof, flowsInLots(market, inLots, proof, claim.proof), whole(1n))
    : windowsOf(network, proof, flows, size);

  function checkAmount(count: bigint, limit: bigint, [low, high]: Window, name: () => [string, string]): void {
    const isOver = limit !== NO_LIMIT && count > limit;
    if (!isOver && low <= count && count <= high) return;
    const [subject, noun] = name();
    const fault = isOver
      ? `its ${noun} allows ${shown(limit)} in whole lots`
      : `its flow rounds to ${shown(low)}${low === high ? "" : ` or ${shown(high)}`}`;
    throw new Rejection("lots", `${subject} is scheduled ${shown(count)}, but ${fault}`);
  }

  const totals = inLots.peak.map(() => 0n);
  counts.forEach((count, link) => {
    checkAmount(count, inLots.capacity[link], basis.link(link), () => [
      `link ${quote(market.links[link].id)}`,
      "capacity",
    ]);
    totals[inLots.from[link]] += count;
    totals[inLots.to[link]] += count;
  });
  const nodesAreRounded = isExact || claim.proof !== undefined || proof.totals !== undefined;
  totals.forEach((total, node) => {
    checkAmount(total, inLots.peak[node], nodesAreRounded ? basis.node(node) : [total, total], () =>
      node < inLots.supplierCount
        ? [`supplier ${quote(market.suppliers[node].id)}`, "supply"]
        : [`demander ${quote(market.demanders[node - inLots.supplierCount].id)}`, "demand"],
    );
  });

  const total = shown(counts.reduce((sum, count) => sum + count, 0n));
  const demander = demanderWithinReach(inLots, counts, totals);
  if (demander === undefined) return total;
  const { id } = market.demanders[demander - inLots.supplierCount];
  throw new Rejection("lots", `the scheduled total is ${total}, but one lot more could reach demander ${quote(id)}`);
}

/** The network counted in lots, each amount rounded down, and whether that lost nothing. */
export function inWholeLots(network: Network, lot: Fraction): { inLots: Network; isExact: boolean } {
  const divisor = network.scale * lot.numerator;
  let isExact = true;
  const count = (amount: bigint): bigint => {
    if (amount === NO_LIMIT) return amount;
    const dividend = amount * lot.denominator;
    isExact &&= dividend % divisor === 0n;
    return dividend / divisor;
  };
  const inLots = { ...network, peak: network.peak.map(count), capacity: network.capacity.map(count), scale: 1n };
  return { inLots, isExact };
}

function countOf(link: string, scheduled: string | undefined, lot: string, size: Fraction): bigint {
  if (scheduled === undefined) throw new Rejection("lots", `link ${quote(link)} has no scheduled amount`);
  if (DECIMAL.test(scheduled)) {
    const { numerator, denominator } = fractionOf(scheduled);
    const [dividend, divisor] = [numerator * size.denominator, denominator * size.numerator];
    if (dividend % divisor === 0n) return dividend / divisor;
  }
  throw new Rejection("lots", `link ${quote(link)} is scheduled ${quote(scheduled)}, not whole lots of ${lot}`);
}

function flowsInLots(market: Market, inLots: Network, proof: Proof, proofInLots: Proof): Flows {
  if ((proof.totals === undefined) !== (proofInLots.totals === undefined)) {
    throw new Rejection("lots", "the proof for whole lots is for the other rule");
  }
  try {
    return checkProof(market, inLots, proofInLots);
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    throw new Rejection("lots", `counted in whole lots (${error.condition}): ${error.message}`);
  }
}

function windowsOf(
  { capacity, scale }: Network,
  { levels }: Proof,
  { linkLevel, nodeTotal }: Flows,
  lot: Fraction,
): Record<"link" | "node", (index: number) => Window> {
  const around = ({ numerator, denominator }: Fraction, unit: bigint): Window => {
    const [dividend, divisor] = [numerator * lot.denominator, denominator * unit * lot.numerator];
    const low = dividend / divisor;
    return [low, low * divisor === dividend ? low : low + 1n];
  };
  const aroundLevel = levels.map((level) => around(level, 1n));
  return {
    link: (link) => (linkLevel[link] === FULL ? around(whole(capacity[link]), scale) : aroundLevel[linkLevel[link]]),
    node: (node) => around(nodeTotal[node], scale),
  };
}

/** A demander with room that a supplier with a lot to spare can reach, by raising some links and lowering others. */
function demanderWithinReach(inLots: Network, counts: bigint[], totals: bigint[]): number | undefined {
  const { from, to, capacity, peak, supplierCount } = inLots;
  // Each node's ways out, as a chain: step 2 * link raises the link, and the next lowers it.
  const firstStep = new Int32Array(peak.length).fill(-1);
  const nextStep = new Int32Array(2 * from.length);
  const allow = (step: number, node: number): void => {
    nextStep[step] = firstStep[node];
    firstStep[node] = step;
  };
  counts.forEach((count, link) => {
    if (count !== capacity[link]) allow(2 * link, from[link]);
    if (count > 0n) allow(2 * link + 1, to[link]);
  });
  const isReached = Uint8Array.from(peak, (amount, node) => Number(node < supplierCount && totals[node] < amount));
  const queue = [...peak.keys()].filter((node) => isReached[node]);
  for (const node of queue) {
    if (node >= supplierCount && totals[node] < peak[node]) return node;
    for (let step = firstStep[node]; step >= 0; step = nextStep[step]) {
      const other = step % 2 === 0 ? to[step >> 1] : from[step >> 1];
      if (!isReached[other]) queue.push(other);
      isReached[other] = 1;
    }
  }
  return undefined;
}
