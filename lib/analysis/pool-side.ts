// One side of every pool: its supply, with the links that bring it more, or its demand, with those that take more on.
// The two are mirror images, and the comments here speak of the supply side. See bottlenecks.ts for pools.
import type { Wholes } from "../market/wholes.ts";
import type { DisjointSets } from "../support/disjoint-sets.ts";
import type { Groups } from "../support/group-by.ts";
import { type Members, TRAITS } from "./cause.ts";
import { type NamedNetwork, nameNodeRow, nodeText } from "./names.ts";
import { CARRIES, HAS_ROOM } from "./outcome.ts";

const IDS_NAMED = 3;
export const NOBODY: Members = { count: 0, ids: [] };

/** What lies upstream of a pool, besides its largest supply. */
const SEVERAL = 1;
const RATIONED = 2;
/** A full link that cannot be bypassed: no path of partial links joins its ends. */
const FULL_CUT = 4;

/** What both sides read. A link is partial if it carries something and has room. */
export interface Links {
  readonly named: NamedNetwork;
  readonly linkLevel: Int32Array;
  readonly states: Uint8Array;
  readonly partialAt: Groups;
  /** The nodes that partial links join. */
  readonly joined: DisjointSets;
  /** 1 for each node that links carry into and out of. */
  readonly passesOn: Uint8Array;
}

export interface View {
  /** Each link's end that is nearer the supply, and its other end. */
  readonly near: Int32Array;
  readonly far: Int32Array;
  readonly peaks: Wholes;
  /** The state of each node's arc on this side. */
  readonly nodeStates: Uint8Array;
  /** The partial links, each after those that lead to it. */
  readonly feeders: Int32Array;
}

/** The arrays are indexed by a pool's root node, except `isOpen`, which has a value for every node. */
export class PoolSide {
  readonly near: Int32Array;
  /** 1 where more could come from a node with some to spare, at no cost to a link at the current level or below. */
  readonly isOpen: Uint8Array;
  /** The links that carry goods into the pool to be passed on. Without any, its limit is its own supply. */
  readonly feeds: Int32Array;
  /** 1 where a link inside the pool, and so above the current level, ends at one of its demands. */
  readonly hasLargerShare: Uint8Array;
  readonly #links: Links;
  readonly #view: View;
  readonly #members: (Members | undefined)[];
  readonly #largest: Int32Array;
  readonly #upstream: Uint8Array;

  constructor(links: Links, view: View) {
    const { near, far, nodeStates, feeders } = view;
    const nodeCount = nodeStates.length;
    this.#links = links;
    this.#view = view;
    this.near = near;
    this.isOpen = new Uint8Array(nodeCount);
    this.feeds = new Int32Array(nodeCount);
    this.hasLargerShare = new Uint8Array(nodeCount);
    this.#members = new Array(nodeCount);
    this.#largest = new Int32Array(nodeCount).map((_, node) => (nodeStates[node] & CARRIES ? node : -1));
    this.#upstream = nodeStates.map((state) => (state === (CARRIES | HAS_ROOM) ? RATIONED : 0));
    for (let link = 0; link < near.length; link++) {
      if (!links.passesOn[far[link]] || !(links.states[link] & CARRIES)) continue;
      this.feeds[far[link]]++;
      if (links.joined.find(near[link]) !== links.joined.find(far[link])) this.#upstream[far[link]] |= FULL_CUT;
    }
    for (const link of feeders) if (links.passesOn[far[link]]) this.#addUpstream(far[link], near[link]);
  }

  /** Opens a node, and all that it reaches along partial links, or against those above `level`. */
  open(start: number, level: number): void {
    if (this.isOpen[start]) return;
    const { linkLevel, partialAt } = this.#links;
    const { near, far } = this.#view;
    this.isOpen[start] = 1;
    const found = [start];
    for (const node of found) {
      for (let at = partialAt.start[node]; at < partialAt.start[node + 1]; at++) {
        const link = partialAt.items[at];
        const other = linkLevel[link] > level && far[link] === node ? near[link] : far[link];
        if (this.isOpen[other]) continue;
        this.isOpen[other] = 1;
        found.push(other);
      }
    }
  }

  /** Takes a link inside the pool `root`, as the level falls below the link's own. */
  absorb(link: number, root: number): void {
    const { near, far } = this.#view;
    if (this.#links.passesOn[far[link]]) this.feeds[root]--;
    else this.hasLargerShare[root] = 1;
    if (this.isOpen[far[link]]) this.open(near[link], this.#links.linkLevel[link] - 1);
  }

  merge(kept: number, lost: number): void {
    this.feeds[kept] += this.feeds[lost];
    this.hasLargerShare[kept] |= this.hasLargerShare[lost];
    this.#addUpstream(kept, lost);
    this.#members[kept] = this.#unite(this.members(kept), this.members(lost));
    this.#members[lost] = undefined;
  }

  /** The pool's own suppliers. */
  members(root: number): Members {
    this.#members[root] ??= onlyNode(this.#links.named, this.#view.nodeStates[root] & CARRIES ? root : -1);
    return this.#members[root];
  }

  /** Whether some supply in the pool, or upstream of it, is not all shipped. */
  isRationed(root: number): boolean {
    return (this.#upstream[root] & RATIONED) !== 0;
  }

  /** The node with the largest supply in the pool and upstream of it, or -1, and what else runs out there. */
  describeUpstream(root: number): { largest: number; traits: number } {
    const [largest, upstream] = [this.#largest[root], this.#upstream[root]];
    const fullLinks = largest < 0 || upstream & FULL_CUT ? TRAITS.fullLinks : 0;
    return { largest, traits: TRAITS.distant | fullLinks | (upstream & SEVERAL ? TRAITS.several : 0) };
  }

  #addUpstream(into: number, from: number): void {
    const held = this.#largest[into];
    const offered = this.#largest[from];
    this.#upstream[into] |= this.#upstream[from];
    if (offered < 0 || offered === held) return;
    if (held >= 0 && !this.#isOneRow(held, offered)) this.#upstream[into] |= SEVERAL;
    if (held < 0 || this.#isLarger(offered, held)) this.#largest[into] = offered;
  }

  /** A node counts once for all its periods, as far as the ids named can tell. */
  #unite(a: Members, b: Members): Members {
    if (this.#links.named.network.layout.periodCount === 1) return unite(a, b);
    const ids = b.ids.filter((id) => !a.ids.includes(id));
    const count = b.count - b.ids.length + ids.length;
    return ids.length > 0 ? unite(a, { count, ids }) : { count: a.count + count, ids: a.ids };
  }

  #isOneRow(a: number, b: number): boolean {
    const { periodCount, nodeCopies } = this.#links.named.network.layout;
    return Math.max(a, b) < nodeCopies && Math.floor(a / periodCount) === Math.floor(b / periodCount);
  }

  /** Ids break a tie, so that the order of the rows does not. */
  #isLarger(a: number, b: number): boolean {
    const { peaks } = this.#view;
    const { named } = this.#links;
    return peaks[a] === peaks[b] ? nodeText(named, a, "id") < nodeText(named, b, "id") : peaks[a] > peaks[b];
  }
}

/** One node, or nobody for -1. */
export function onlyNode(named: NamedNetwork, node: number): Members {
  return node < 0 ? NOBODY : { count: 1, ids: [nameNodeRow(named, node)] };
}

function unite(a: Members, b: Members): Members {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  // A large pool's first ids are seldom displaced.
  if (a.ids.length === IDS_NAMED && a.ids[IDS_NAMED - 1] < b.ids[0]) return { count, ids: a.ids };
  const ids = new Array<string>(Math.min(count, IDS_NAMED));
  for (let inA = 0, inB = 0; inA + inB < ids.length; ) {
    const isFromA = inB === b.ids.length || (inA < a.ids.length && a.ids[inA] < b.ids[inB]);
    ids[inA + inB] = isFromA ? a.ids[inA++] : b.ids[inB++];
  }
  return { count, ids };
}
