// The check of a schedule in whole lots. It is accepted when:
//
//   - each amount is a whole number of lots, within its link's capacity;
//   - each node balances: what leaves it, less what enters, is within its supply and its demand;
//   - each amount is the link's flow, rounded up or down to a lot;
//   - so is each node's total, where the inputs are whole lots or the rule is egalitarian;
//   - no path could carry one lot more, so the total is the largest that whole lots allow.
//
// The flows are the result's own or, where the schedule brings a proof, those that it proves for the market with every
// amount cut down to whole lots. Format 3 must bring one unless the inputs are whole lots. Then every arc that the
// priorities decide is whole lots already, so each class keeps its total. Which links went up is left to the draw.
//
// An amount runs the way that its link's flow does in the result. It is negative where a two-way link goes the other way.
import { decimalText, type Fraction, parseFraction, whole } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import { locateNode, nameLinkCopy, nameNodeCopy } from "../market/unroll.ts";
import { NO_LIMIT, packWholes, type Wholes, wholeAt } from "../market/wholes.ts";
import { groupBy, groupOf } from "../support/group-by.ts";
import { quote } from "../support/text.ts";
import type { TextColumn } from "../support/text-column.ts";
import { checkProof, type Flows } from "./check.ts";
import type { Claim } from "./claim.ts";
import { FULL, type Proof } from "./proof.ts";
import { Rejection } from "./rejection.ts";

interface LotsClaim {
  readonly lot: string;
  readonly scheduled: TextColumn;
  readonly proof?: Proof | undefined;
}

/** An amount in lots, rounded down and up. */
type Window = readonly [low: bigint, high: bigint];

/** The flows that a schedule must round. A link's window is negative where it runs from `to` to `from`. */
interface Windows {
  link(link: number): Window;
  shipped(node: number): Window;
  received(node: number): Window;
}

const DECIMAL = /^(?:0|[1-9]\d{0,99})(?:\.\d{0,99}[1-9])?$/;

/** Returns the scheduled total, or throws a Rejection. `flows` are those that `proof` proved. */
export function checkLots(market: Market, network: Network, proof: Proof, flows: Flows, claim: LotsClaim): string {
  const size = parseFraction(claim.lot);
  const { inLots, isExact } = cutToWholeLots(network, size);
  if (network.format === 3 && !isExact && claim.proof === undefined) {
    throw new Rejection("lots", "some amounts are not whole lots, so the schedule needs a proof for whole lots");
  }
  const named = { market, network };
  const counts = readCounts(named, flows, claim);
  const windows = claim.proof
    ? roundFlows(inLots, claim.proof, checkProofInLots(market, inLots, proof, claim.proof), whole(1n))
    : roundFlows(network, proof, flows, size);
  const shown = (count: bigint): string => lotsText(count, size);

  function refuse(subject: string, count: bigint, fault: string): never {
    throw new Rejection("lots", `${subject} is scheduled ${shown(count)}, but ${fault}`);
  }
  const overLimit = (noun: string, limit: bigint): string => `its ${noun} allows ${shown(limit)} in whole lots`;
  const offFlow = ([low, high]: Window): string =>
    `its flow rounds to ${shown(low)}${low === high ? "" : ` or ${shown(high)}`}`;

  const outflow = new Array<bigint>(inLots.nodeCount).fill(0n);
  counts.forEach((count, link) => {
    const capacity = wholeAt(inLots.capacity, link);
    const window = windows.link(link);
    const isOver = capacity !== NO_LIMIT && (count > capacity || -count > capacity);
    if (isOver || !isWithin(count, window)) {
      const sign = flows.reversed[link] ? -1n : 1n;
      const fault = isOver ? overLimit("capacity", capacity) : offFlow(flows.reversed[link] ? negate(window) : window);
      refuse(nameLinkCopy(named, link), sign * count, fault);
    }
    if (count === 0n) return;
    outflow[inLots.from[link]] += count;
    outflow[inLots.to[link]] -= count;
  });

  const nodesAreRounded = isExact || claim.proof !== undefined || proof.totals !== undefined;
  const spare = new Int8Array(inLots.nodeCount);
  let total = 0n;
  outflow.forEach((net, node) => {
    const [supply, demand] = [wholeAt(inLots.supply, node), wholeAt(inLots.demand, node)];
    if (net > supply) refuse(nameNodeCopy(named, node), net, overLimit("supply", supply));
    if (-net > demand) refuse(nameNodeCopy(named, node), -net, overLimit("demand", demand));
    // A node with both a supply and a demand serves itself as far as it can.
    const excess = supply - demand - net;
    const shipped = excess > 0n ? supply - excess : supply;
    const received = shipped - net;
    if (nodesAreRounded) {
      const [ships, receives] = [windows.shipped(node), windows.received(node)];
      if (!isWithin(shipped, ships)) refuse(nameNodeCopy(named, node), shipped, offFlow(ships));
      if (!isWithin(received, receives)) refuse(nameNodeCopy(named, node), received, offFlow(receives));
    }
    spare[node] = Math.sign(Number(excess));
    if (received > 0n && locateNode(network.layout, node).role !== "closing") total += received;
  });

  const short = findReachableDemand(inLots, counts, spare);
  if (short === undefined) return shown(total);
  const fault = `the scheduled total is ${shown(total)}, but one lot more could reach ${nameNodeCopy(named, short)}`;
  throw new Rejection("lots", fault);
}

/** A number of lots as an amount. The lot is a decimal, so nothing is lost. */
export function lotsText(count: bigint, lot: Fraction): string {
  if (count < 0n) return `-${lotsText(-count, lot)}`;
  return decimalText({ ...lot, numerator: count * lot.numerator }, `${lot.denominator}`.length);
}

/** The network counted in lots, each amount rounded down, and whether that lost nothing. */
export function cutToWholeLots(network: Network, lot: Fraction): { inLots: Network; isExact: boolean } {
  const divisor = network.scale * lot.numerator;
  if (divisor === lot.denominator) return { inLots: { ...network, scale: 1n }, isExact: true };
  let isExact = true;
  function countLots(amounts: Wholes): Wholes {
    const counts = Array.from({ length: amounts.length }, (_, index) => {
      const amount = wholeAt(amounts, index);
      if (amount === NO_LIMIT || amount === 0n) return amount;
      const dividend = amount * lot.denominator;
      isExact &&= dividend % divisor === 0n;
      return dividend / divisor;
    });
    return packWholes(counts);
  }
  const [supply, demand, capacity] = [network.supply, network.demand, network.capacity].map(countLots);
  return { inLots: { ...network, supply, demand, capacity, scale: 1n }, isExact };
}

/** Each link's lots from `from` to `to`. */
function readCounts(
  named: Pick<Claim, "market" | "network">,
  { reversed }: Flows,
  { lot, scheduled }: LotsClaim,
): bigint[] {
  const { linkCount, twoWay } = named.network;
  const size = parseFraction(lot);
  return Array.from({ length: linkCount }, (_, link) => {
    const text = link < scheduled.length ? scheduled.at(link) : "";
    const isAgainst = twoWay[link] === 1 && text.startsWith("-") && text !== "-0";
    const digits = isAgainst ? text.slice(1) : text;
    if (DECIMAL.test(digits)) {
      const { numerator, denominator } = parseFraction(digits);
      const [dividend, divisor] = [numerator * size.denominator, denominator * size.numerator];
      const count = dividend / divisor;
      if (count * divisor === dividend) return isAgainst === (reversed[link] === 1) ? count : -count;
    }
    const fault = text === "" ? "has no scheduled amount" : `is scheduled ${quote(text)}, not whole lots of ${lot}`;
    throw new Rejection("lots", `${nameLinkCopy(named, link)} ${fault}`);
  });
}

function checkProofInLots(market: Market, inLots: Network, proof: Proof, proofInLots: Proof): Flows {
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

function roundFlows(network: Network, { levels }: Proof, flows: Flows, lot: Fraction): Windows {
  const { capacity, scale, weight, weightScale } = network;
  function around({ numerator, denominator }: Fraction, unit: bigint): Window {
    const [dividend, divisor] = [numerator * lot.denominator, denominator * unit * lot.numerator];
    const low = dividend / divisor;
    return [low, low * divisor === dividend ? low : low + 1n];
  }
  const aroundLevel = levels.map((level) => around(level, 1n));
  function aroundFlow(link: number): Window {
    const index = flows.linkLevel[link];
    if (index === FULL) return around(whole(wholeAt(capacity, link)), scale);
    const linkWeight = wholeAt(weight, link);
    if (linkWeight === weightScale) return aroundLevel[index];
    return around({ ...levels[index], numerator: levels[index].numerator * linkWeight }, weightScale);
  }
  return {
    link: (link) => (flows.reversed[link] ? negate(aroundFlow(link)) : aroundFlow(link)),
    shipped: (node) => around(flows.shipped(node), scale),
    received: (node) => around(flows.received(node), scale),
  };
}

function isWithin(count: bigint, [low, high]: Window): boolean {
  return low <= count && count <= high;
}

function negate([low, high]: Window): Window {
  return [-high, -low];
}

/**
 * A node short of its demand that one with supply to spare can reach, by raising some links and lowering others.
 * `spare` is -1 for the first kind and 1 for the second.
 */
function findReachableDemand(inLots: Network, counts: readonly bigint[], spare: Int8Array): number | undefined {
  const { nodeCount, from, to, twoWay } = inLots;
  const linksAt = groupBy(nodeCount, from, to);
  const isReached = Uint8Array.from(spare, (sign) => Number(sign > 0));
  const queue = [...spare.keys()].filter((node) => isReached[node]);
  for (const node of queue) {
    if (spare[node] < 0) return node;
    for (const link of groupOf(linksAt, node)) {
      const isForwards = from[link] === node;
      const other = isForwards ? to[link] : from[link];
      if (isReached[other]) continue;
      const limit = isForwards || twoWay[link] ? wholeAt(inLots.capacity, link) : 0n;
      const carried = isForwards ? counts[link] : -counts[link];
      if (limit !== NO_LIMIT && carried >= limit) continue;
      isReached[other] = 1;
      queue.push(other);
    }
  }
  return undefined;
}
