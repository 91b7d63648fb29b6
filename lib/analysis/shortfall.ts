// Why a demand fell short. Its catchment is every node from which goods could still come to it, if need be by taking
// them from elsewhere. All the supply there is used, and every link into it is full, or more would move. So what is left
// to tell is who got those goods, and by which step of the rule. Unshipped supply is the mirror image.

import { isStore } from "../market/market.ts";
import { toCalendar } from "../market/periods.ts";
import { locateLink, locateNode } from "../market/unroll.ts";
import type { Clearing } from "../proof/clearing.ts";
import { type Groups, groupBy, groupOf } from "../support/group-by.ts";
import { nameNodeRow } from "./names.ts";
import { CARRIES } from "./outcome.ts";
import { describeArrivals, describePrecedence, joinNames, toSentence } from "./phrases.ts";
import { classOf, findRoutes, markTerminals, otherSide, type Side, sideArc } from "./reach.ts";
import { buildResidual, type Residual, search, UNREACHED } from "./residual.ts";

export interface Catchment {
  readonly side: Side;
  /** Copies of one row that fell short. */
  readonly origins: readonly number[];
  /** The nodes in it that ship, and the others in it that receive. */
  readonly partners: number[];
  readonly rivals: number[];
  /** The links into it, which are full or have no capacity, and those within it. */
  readonly barriers: number[];
  readonly inner: number[];
  /** For each store in it that runs empty, its link in the period from which it is so. */
  readonly emptied: number[];
}

export class Shortfalls {
  readonly residual: Residual;
  readonly #clearing: Clearing;
  readonly #linksAt: Groups;
  readonly #cameBy: Int32Array;
  readonly #describeArrival: (node: number) => string;

  constructor(clearing: Clearing) {
    const { nodeCount, from, to } = clearing.network;
    this.residual = buildResidual(clearing);
    this.#clearing = clearing;
    this.#linksAt = groupBy(nodeCount, from, to);
    this.#cameBy = markTerminals(this.residual);
    this.#describeArrival = describeArrivals(clearing, findRoutes(clearing, this.residual.states).supply);
  }

  findCatchment(side: Side, origins: readonly number[]): Catchment {
    const { network } = this.#clearing;
    const { states, forwards, backwards } = this.residual;
    const cameBy = this.#cameBy;
    const direction = side === "demand" ? backwards : forwards;
    const found = origins.flatMap((origin) => (cameBy[origin] === UNREACHED ? search(direction, origin, cameBy) : []));
    const nodes = Int32Array.from(found).sort();
    const [inward, outward] = side === "demand" ? [network.to, network.from] : [network.from, network.to];
    const [barriers, inner, partners, rivals]: number[][] = [[], [], [], []];
    const lastStocks = new Map<number, number>();
    const own = new Set(origins);
    for (const node of nodes) {
      if (states[sideArc(network, otherSide(side), node)] & CARRIES) partners.push(node);
      if (states[sideArc(network, side, node)] & CARRIES && !own.has(node)) rivals.push(node);
      for (const link of groupOf(this.#linksAt, node)) {
        const { role, row } = locateLink(network.layout, link);
        if (role === "opening") continue;
        if (side === "demand" && outward[link] === node && isStore(this.#clearing.market, row))
          lastStocks.set(row, link);
        if (inward[link] !== node && !network.twoWay[link]) continue;
        const other = inward[link] === node ? outward[link] : inward[link];
        if (locateNode(network.layout, other).role === "end") continue;
        if (cameBy[other] === UNREACHED) barriers.push(link);
        else if (inward[link] === node) inner.push(link);
      }
    }
    for (const node of nodes) cameBy[node] = UNREACHED;
    const emptied = [...lastStocks.values()].flatMap((link) => this.#findEmptying(link));
    return { side, origins, partners, rivals, barriers: barriers.sort((a, b) => a - b), inner, emptied };
  }

  /** Where the empty spell that includes this period began. Nothing if the store holds goods now, or never has. */
  #findEmptying(link: number): number[] {
    const { market, network } = this.#clearing;
    const { row, period } = locateLink(network.layout, link);
    const { states } = this.residual;
    if (states[link] === 0 || states[link] & CARRIES) return [];
    let first = link;
    while (first > link - period && !(states[first - 1] & CARRIES)) first--;
    return first > link - period || /[1-9]/.test(market.links.opening.at(row)) ? [first] : [];
  }

  /** Sentences that state no amount, so that they can serve a run of periods. */
  describe(catchment: Catchment): string {
    return [this.#describeLimits(catchment), ...this.#describeRivals(catchment)].map(toSentence).join(" ");
  }

  #nameLinks(links: readonly number[]): string[] {
    const { market, network } = this.#clearing;
    const rows = new Set(links.map((link) => locateLink(network.layout, link).row));
    return [...rows].map((row) => market.links.id.at(row));
  }

  #firstCopy(node: number): number {
    const { periodCount, nodeCopies } = this.#clearing.network.layout;
    return node < nodeCopies ? node - (node % periodCount) : node;
  }

  #nameNodes(nodes: readonly number[]): string {
    const rows = new Set(nodes.map((node) => this.#firstCopy(node)));
    return joinNames([...rows].map((node) => nameNodeRow(this.#clearing, node)));
  }

  #describeLimits({ side, origins, partners, barriers, emptied }: Catchment): string {
    const { market, network } = this.#clearing;
    const { periods } = market.settings;
    const { states } = this.residual;
    const full = this.#nameLinks(barriers.filter((link) => states[link] !== 0));
    const closed = this.#nameLinks(barriers.filter((link) => states[link] === 0)).filter((id) => !full.includes(id));
    const limits: string[] = [];
    if (partners.length > 0) {
      const names = this.#nameNodes(partners);
      limits.push(
        side === "demand" ? `the supply from ${names} runs out` : `the demand within its reach, of ${names}, is met`,
      );
    }
    if (periods && emptied.length > 0) {
      const stores = this.#nameLinks(emptied);
      const latest = emptied.reduce((most, link) => Math.max(most, link % network.layout.periodCount), 0);
      const were = stores.length > 1 ? `stores ${joinNames(stores)} were` : `store ${stores[0]} was`;
      limits.push(`the ${were} empty by ${toCalendar(periods).label(latest)}`);
    }
    if (full.length > 0) limits.push(`${joinNames(full)} ${full.length > 1 ? "are" : "is"} full`);
    if (closed.length > 0) limits.push(`${joinNames(closed)} ${closed.length > 1 ? "have" : "has"} no capacity`);
    const detail = limits.length > 0 ? `: ${limits.join("; ")}` : "";
    if (partners.length + full.length > 0) {
      return `${side === "demand" ? "no more can reach it" : "no more can be taken from it"}${detail}`;
    }
    const inTime = periods && closed.length === 0 ? " in time" : "";
    if (side === "supply") return `its goods can reach no demand${inTime}${detail}`;
    return `no goods can reach it${inTime}${detail}${this.#describeArrival(origins[origins.length - 1])}`;
  }

  #describeRivals(catchment: Catchment): string[] {
    const { network } = this.#clearing;
    const { side, origins, rivals } = catchment;
    const ownClass = classOf(network, origins[0]);
    const earlier = rivals.filter((node) => classOf(network, node) < ownClass);
    const peers = rivals.filter((node) => classOf(network, node) === ownClass);
    const [nodes, stocks] = [true, false].map((isRow) =>
      earlier.filter((node) => node < network.layout.nodeCopies === isRow),
    );
    const clauses: string[] = [];
    if (nodes.length > 0) {
      const last = nodes.reduce((a, b) => (classOf(network, b) > classOf(network, a) ? b : a));
      const isMixed = nodes.some((node) => classOf(network, node) !== classOf(network, last));
      const getsAny = origins.some((node) => this.residual.states[sideArc(network, side, node)] & CARRIES);
      const all =
        side === "demand" ? ", and takes all that reaches it" : ", and meets all the demand that it can reach";
      const takesAll = nodes.length === rivals.length && !getsAny;
      clauses.push(describePrecedence(this.#clearing, side, last, isMixed) + (takesAll ? all : ""));
    }
    if (stocks.length > 0) clauses.push(describePrecedence(this.#clearing, side, stocks[0]));
    return peers.length > 0 ? [...clauses, ...this.#describePeers(catchment, peers)] : clauses;
  }

  #describePeers({ side, origins, inner }: Catchment, peers: readonly number[]): string[] {
    const { network, rule } = this.#clearing;
    const others = peers.filter((node) => this.#firstCopy(node) !== this.#firstCopy(origins[0]));
    const names = others.length > 0 ? [this.#nameNodes(others)] : [];
    if (others.length < peers.length) names.push(`its own ${side} in other periods`);
    const rivals = `it competes with ${names.join(", and with ")}`;
    if (rule === "egalitarian") return [`${rivals}; by the egalitarian rule, none of those has more for its weight`];
    if (network.format === 1)
      return [`${rivals}; the edge-fair rule evens out the links' flows, not the nodes' totals`];
    const clauses = [`${rivals}; the edge-fair rule goes by least cost, and then by even flows on the links`];
    const unset = inner.filter((link) => !network.given.cost.has(link));
    const stores = this.#nameLinks(
      unset.filter((link) => isStore(this.#clearing.market, locateLink(network.layout, link).row)),
    );
    if (stores.length > 0) clauses.push(`nobody set a cost for ${joinNames(stores)}, so each period in store costs 1`);
    else if (unset.length > 0) clauses.push(`nobody set a cost for ${joinNames(this.#nameLinks(unset))}, so that is 1`);
    return clauses;
  }
}
