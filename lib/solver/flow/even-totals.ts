// A head start for the egalitarian rule's first sweep: makes the nodes' totals nearly as even as they can be, by divide
// and conquer (Fujishige, 1980). A sweep moves flow one tree path at a time, and push-relabel moves it in bulk.
//
// Each round gives a component's short nodes one target share, and moves what flow it can towards that. The nodes whose
// excess is stuck belong on one side of that share and the rest on the other, so the component is cut into two pieces.
// The flow stays a maximum flow, in whole units. That is all that the sweep needs, so a few rounds are enough. Each
// costs about one maximum flow.
import { asDoubles } from "../../market/wholes.ts";
import type { Components } from "../components.ts";
import { NONE } from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import { getLinkArcs, type NetworkGraph } from "../network-graph.ts";
import { PushRelabel } from "./push-relabel.ts";

const ROUNDS = 8;
/** A sweep is quick enough on a piece with fewer links. */
const LEAST_LINKS = 4096;

/** Changes the graph's flow, where that is in doubles. */
export function evenOutTotals(graph: NetworkGraph & FlowGraph, { componentOf }: Components): void {
  const { capacity, flow } = graph;
  if (!(capacity instanceof Float64Array && flow instanceof Float64Array) || graph.links.length < LEAST_LINKS) return;
  const pieces = new Pieces(graph, capacity, flow, componentOf);
  for (let round = 0; round < ROUNDS && pieces.closeSmallPieces(); round++) pieces.balanceAndCut();
}

class Pieces {
  private readonly graph: NetworkGraph;
  private readonly capacity: Float64Array;
  private readonly flow: Float64Array;
  private readonly weight: Float64Array;
  private readonly method: PushRelabel;
  /** By node, or NONE. Piece 0 is the source's component and 1 the sink's; each is cut into two of the same parity. */
  private readonly piece: Int32Array;
  private pieceCount = 2;
  /** The links' capacities and flows inside pieces, and 0 elsewhere. */
  private readonly openCapacity: Float64Array;
  private readonly openFlow: Float64Array;

  constructor(graph: NetworkGraph & FlowGraph, capacity: Float64Array, flow: Float64Array, componentOf: Int32Array) {
    const ends = componentOf.subarray(-2);
    this.graph = graph;
    this.capacity = capacity;
    this.flow = flow;
    this.weight = asDoubles(graph.weight);
    this.method = new PushRelabel(getLinkArcs(graph));
    this.piece = componentOf.map((component) => ends.indexOf(component));
    this.openCapacity = capacity.slice(0, graph.links.length);
    this.openFlow = flow.slice(0, graph.links.length);
  }

  /** Closes the small pieces, and the links between pieces. Tells whether any piece is left. */
  closeSmallPieces(): boolean {
    const { piece, openCapacity, openFlow } = this;
    const { tail, head } = this.graph;
    const linkCount = new Int32Array(this.pieceCount);
    for (let arc = 0; arc < openFlow.length; arc++) {
      if (piece[tail[arc]] !== NONE && piece[tail[arc]] === piece[head[arc]]) linkCount[piece[tail[arc]]]++;
      else openCapacity[arc] = openFlow[arc] = 0;
    }
    for (let node = 0; node < piece.length; node++) {
      if (piece[node] !== NONE && linkCount[piece[node]] < LEAST_LINKS) piece[node] = NONE;
    }
    return linkCount.some((count) => count >= LEAST_LINKS);
  }

  balanceAndCut(): void {
    const { piece, capacity, flow, weight, openCapacity, openFlow, method } = this;
    const rationed = this.listRationedArcs();
    const level = this.findLevels(rationed);
    const excess = new Float64Array(piece.length);
    for (const arc of rationed) {
      const node = this.getNode(arc);
      const target = Math.min(capacity[arc], weight[arc] * level[piece[node]]);
      // Rounded towards less excess, so that rounding alone leaves none stuck.
      excess[node] = piece[node] & 1 ? flow[arc] - Math.ceil(target) : Math.floor(target) - flow[arc];
    }
    const left = excess.slice();
    method.moveExcess(openCapacity, openFlow, left);
    for (let arc = 0; arc < openFlow.length; arc++) if (openCapacity[arc] > 0) flow[arc] = openFlow[arc];
    const isCut = new Uint8Array(this.pieceCount);
    for (const arc of rationed) {
      const node = this.getNode(arc);
      flow[arc] += piece[node] & 1 ? left[node] - excess[node] : excess[node] - left[node];
      if (left[node] > 0) isCut[piece[node]] = 1;
    }
    for (let node = 0; node < piece.length; node++) {
      if (piece[node] === NONE) continue;
      piece[node] = isCut[piece[node]] ? piece[node] + this.pieceCount * method.isStuck[node] : NONE;
    }
    this.pieceCount *= 2;
  }

  private getNode(arc: number): number {
    return this.graph.nodes[arc - this.graph.links.length];
  }

  /** The arcs that share a shortage: the source's into pieces on its side, and the sink's out of pieces on its side. */
  private listRationedArcs(): number[] {
    const { tail, links } = this.graph;
    const rationed: number[] = [];
    for (let arc = links.length; arc < tail.length; arc++) {
      const node = this.getNode(arc);
      if (this.piece[node] !== NONE && (this.piece[node] & 1) === (tail[arc] === node ? 1 : 0)) rationed.push(arc);
    }
    return rationed;
  }

  /**
   * By piece: the level at which its rationed arcs would carry what they do now in all. Newton's method, from below.
   */
  private findLevels(rationed: readonly number[]): Float64Array {
    const { piece, capacity, flow, weight } = this;
    const level = new Float64Array(this.pieceCount);
    for (let hasRisen = true; hasRisen; ) {
      const shared = new Float64Array(level.length);
      const sharing = new Float64Array(level.length);
      for (const arc of rationed) {
        const own = piece[this.getNode(arc)];
        const isFull = capacity[arc] <= weight[arc] * level[own];
        shared[own] += isFull ? flow[arc] - capacity[arc] : flow[arc];
        if (!isFull) sharing[own] += weight[arc];
      }
      hasRisen = false;
      for (let own = 0; own < level.length; own++) {
        if (sharing[own] === 0 || shared[own] / sharing[own] <= level[own]) continue;
        level[own] = shared[own] / sharing[own];
        hasRisen = true;
      }
    }
    return level;
  }
}
