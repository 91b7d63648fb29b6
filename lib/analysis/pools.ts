// The pools of bottlenecks.ts as the level falls, and the choice of the end at which a link is held back.

import { demandArc, supplyArc } from "../market/arcs.ts";
import { hasTwoLists } from "../market/market.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL } from "../proof/proof.ts";
import { DisjointSets } from "../support/disjoint-sets.ts";
import { groupBy } from "../support/group-by.ts";
import { type Bottleneck, TRAITS } from "./cause.ts";
import { CARRIES, HAS_ROOM, orientLinks } from "./outcome.ts";
import { NOBODY, onlyNode, PoolSide } from "./pool-side.ts";

const PARTIAL = CARRIES | HAS_ROOM;
const SUPPLY = 0;
const DEMAND = 1;
const TRAIT_SUMS = 2 ** Object.keys(TRAITS).length;

/** A slot is one side of a pool: 2 * root for its supply, and the next for its demand. */
export class Pools {
  readonly bottlenecks: Bottleneck[] = [];
  readonly #clearing: Clearing;
  readonly #sets: DisjointSets;
  readonly #sides: readonly PoolSide[];
  readonly #marketTraits: number;
  /** For each slot, the links at the current level that cross it, and its place in the list once it has one. */
  readonly #sharers: Int32Array;
  readonly #listed: Int32Array;
  /** Roughly the largest flow on a full link at each node. It only picks between two true explanations, so doubles will do. */
  readonly #largestFull: Float64Array;
  /** Distant bottlenecks repeat, and each is listed once. */
  readonly #distant = new Map<number, number>();

  constructor(clearing: Clearing, states: Uint8Array) {
    const { market, network, flows } = clearing;
    const { nodeCount, from, to, capacity } = network;
    this.#clearing = clearing;
    this.#sets = new DisjointSets(nodeCount);
    this.#sides = buildSides(clearing, states);
    const hasCosts = !hasTwoLists(market) || !market.links.cost.isBlank;
    this.#marketTraits = (hasCosts ? TRAITS.costs : 0) | (market.links.weight.isBlank ? 0 : TRAITS.weights);
    this.#sharers = new Int32Array(2 * nodeCount);
    this.#listed = new Int32Array(2 * nodeCount).fill(-1);
    this.#largestFull = new Float64Array(nodeCount);
    const scale = Number(network.scale);
    for (let link = 0; link < from.length; link++) {
      if (flows.linkLevel[link] !== FULL) continue;
      const flow = Number(capacity[link]) / scale;
      this.#largestFull[from[link]] = Math.max(this.#largestFull[from[link]], flow);
      this.#largestFull[to[link]] = Math.max(this.#largestFull[to[link]], flow);
    }
  }

  /** Notes the bottleneck of each link at the next level down, and then joins the pools at their ends. */
  descend(links: Int32Array, ofLink: Int32Array): void {
    for (const link of links) {
      this.#sharers[this.#slotAt(link, SUPPLY)]++;
      this.#sharers[this.#slotAt(link, DEMAND)]++;
    }
    for (const link of links) {
      const slot = this.#chooseSlot(link);
      if (this.#listed[slot] < 0) this.#listed[slot] = this.#list(slot);
      ofLink[link] = this.#listed[slot];
    }
    for (const link of links) this.#absorb(link);
  }

  #slotAt(link: number, side: number): number {
    return 2 * this.#sets.find(this.#sides[side].near[link]) + side;
  }

  #absorb(link: number): void {
    const a = this.#slotAt(link, SUPPLY) >> 1;
    const b = this.#slotAt(link, DEMAND) >> 1;
    const root = this.#sets.join(a, b);
    for (let side = SUPPLY; side <= DEMAND; side++) {
      this.#sharers[2 * root + side] = 0;
      this.#listed[2 * root + side] = -1;
      if (a !== b) this.#sides[side].merge(root, root === a ? b : a);
      this.#sides[side].absorb(link, root);
    }
  }

  /** Often both ends run out, and then the one that is simpler to tell is taken. */
  #chooseSlot(link: number): number {
    const out = this.#slotAt(link, SUPPLY);
    const into = this.#slotAt(link, DEMAND);
    if (this.#sides[SUPPLY].isOpen[out >> 1]) return into;
    if (this.#sides[DEMAND].isOpen[into >> 1]) return out;
    const nearness = Number(this.#isNear(out)) - Number(this.#isNear(into));
    const lead =
      (this.#isNear(out) && this.#isNear(into) ? this.#plainness(link, out >> 1, into >> 1) : 0) ||
      Number(this.#isAtPeak(out)) - Number(this.#isAtPeak(into)) ||
      nearness ||
      this.#sets.sizeAt(into >> 1) - this.#sets.sizeAt(out >> 1) ||
      this.#sharers[out] - this.#sharers[into];
    return lead >= 0 ? out : into;
  }

  /** A plain pool is one node with no full link that carries more. 1 if only the first is plain, -1 if only the second. */
  #plainness(link: number, first: number, second: number): number {
    const flow = Number(this.#clearing.allocation.at(link));
    const isPlain = (root: number): number => Number(this.#sets.sizeAt(root) === 1 && this.#largestFull[root] <= flow);
    return isPlain(first) - isPlain(second);
  }

  /** Whether the limit lies at the pool's own nodes, and not further along the route. */
  #isNear(slot: number): boolean {
    const { rule, market } = this.#clearing;
    const own = this.#sides[slot % 2];
    if (own.feeds[slot >> 1] > 0) return false;
    if (rule === "edge-fair" || hasTwoLists(market)) return true;
    // Where only the other side's nodes are rationed, their shares follow from a limit further away.
    return own.isRationed(slot >> 1) || !this.#sides[1 - (slot % 2)].isRationed(slot >> 1);
  }

  #isAtPeak(slot: number): boolean {
    if (this.#clearing.rule === "edge-fair") return true;
    const sides = this.#isNear(slot) ? this.#sides : [this.#sides[slot % 2]];
    return !sides.some((side) => side.isRationed(slot >> 1));
  }

  #list(slot: number): number {
    const root = slot >> 1;
    const side = slot % 2 === SUPPLY ? "supply" : "demand";
    const limit = this.#isAtPeak(slot) ? "peak" : "share";
    const links = this.#sharers[slot];
    const traits = this.#marketTraits | (this.#sides[slot % 2].hasLargerShare[root] ? TRAITS.unequal : 0);
    if (this.#isNear(slot)) {
      const [suppliers, demanders] = [this.#sides[SUPPLY].members(root), this.#sides[DEMAND].members(root)];
      return this.bottlenecks.push({ side, limit, suppliers, demanders, links, traits }) - 1;
    }
    const upstream = this.#sides[slot % 2].describeUpstream(root);
    const key =
      ((upstream.largest * 2 + (slot % 2)) * 2 + Number(limit === "peak")) * TRAIT_SUMS + (traits | upstream.traits);
    if (!this.#distant.has(key)) {
      const named = onlyNode(this.#clearing, upstream.largest);
      const [suppliers, demanders] = side === "supply" ? [named, NOBODY] : [NOBODY, named];
      this.#distant.set(key, this.bottlenecks.length);
      this.bottlenecks.push({ side, limit, suppliers, demanders, links: 0, traits: traits | upstream.traits });
    }
    return this.#distant.get(key) as number;
  }
}

function buildSides(clearing: Clearing, states: Uint8Array): PoolSide[] {
  const { network, proof, flows, rule } = clearing;
  const { nodeCount } = network;
  const { tail, head } = orientLinks(clearing);
  const joined = new DisjointSets(nodeCount);
  const [sends, takes] = [new Uint8Array(nodeCount), new Uint8Array(nodeCount)];
  for (let link = 0; link < tail.length; link++) {
    if (states[link] === PARTIAL) joined.join(tail[link], head[link]);
    if (states[link] & CARRIES) sends[tail[link]] = takes[head[link]] = 1;
  }
  const [tails, heads] = [tail, head].map((ends) => ends.map((node, link) => (states[link] === PARTIAL ? node : -1)));
  const partialAt = groupBy(nodeCount, tails, heads);
  const passesOn = sends.map((does, node) => does & takes[node]);
  const links = { named: clearing, linkLevel: flows.linkLevel, states, partialAt, joined, passesOn };

  // A partial link goes down in the proof's ranks, which therefore put them in the order of the flow.
  const { rank, gaps } = proof.links;
  const tailRanks = tails.map((node) => (node < 0 ? -1 : rank[node]));
  const lastFirst = groupBy(gaps.length + 1, tailRanks).items;
  const supplies = states.subarray(supplyArc(network, 0), demandArc(network, 0));
  const demands = states.subarray(demandArc(network, 0));
  const sides = [
    new PoolSide(links, {
      near: tail,
      far: head,
      peaks: network.supply,
      nodeStates: supplies,
      feeders: lastFirst.toReversed(),
    }),
    new PoolSide(links, { near: head, far: tail, peaks: network.demand, nodeStates: demands, feeders: lastFirst }),
  ];
  if (rule !== "edge-fair") return sides;
  // With priorities, an unused amount may be of a later class than one in part use, and is then no way to get more.
  const hasPartial = [supplies, demands].map((own) => {
    const roots = new Uint8Array(nodeCount);
    for (let node = 0; node < nodeCount && network.priority; node++) {
      if (own[node] === PARTIAL) roots[joined.find(node)] = 1;
    }
    return roots;
  });
  const isSpare = (state: number, side: number, node: number): boolean =>
    state === PARTIAL || (state === HAS_ROOM && !hasPartial[side][joined.find(node)]);
  const levelCount = proof.levels.length;
  for (let node = 0; node < nodeCount; node++) {
    if (isSpare(supplies[node], SUPPLY, node) || demands[node] === PARTIAL) sides[SUPPLY].open(node, levelCount);
    if (isSpare(demands[node], DEMAND, node) || supplies[node] === PARTIAL) sides[DEMAND].open(node, levelCount);
  }
  return sides;
}
