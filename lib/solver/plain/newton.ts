// The plain exact method. Split the graph at a minimum cut. Then, in each component, raise a floor under the fair arcs
// until a cut goes tight, and split there. The tight cut is found by Newton steps from above: a floor that is too high
// leaves some cut short, and the next floor tried is the highest that this cut allows. Each step is an exact max-flow.
import { add, compare, type Fraction, inLowestTerms, lcm, subtract, whole, ZERO } from "../../market/fraction.ts";
import { levelOf } from "../exact/sort-levels.ts";
import type { Hierarchy } from "../hierarchy.ts";
import type { Graph } from "./graph.ts";

interface Block {
  readonly nodes: number[];
  readonly arcs: number[];
}

export function plainHierarchy(graph: Graph, scale: bigint): Hierarchy {
  const { tail, head, capacity, isFair, source, sink } = graph;
  const excess: Fraction[] = Array.from({ length: graph.nodeCount }, () => ZERO);
  const floorOf = (arc: number, level: Fraction): Fraction => {
    if (!isFair[arc]) return ZERO;
    return compare(whole(capacity[arc]), level) < 0 ? whole(capacity[arc]) : level;
  };

  /** The nodes that cannot get rid of their excess when every arc carries at least its floor. */
  function stuckNodes({ nodes, arcs }: Block, level: Fraction): Set<number> {
    const unit = nodes.reduce((common, node) => lcm(common, excess[node].denominator), level.denominator);
    const inUnits = (amount: Fraction): bigint => (amount.numerator * unit) / amount.denominator;
    const excess = new Map(nodes.map((node) => [node, inUnits(excess[node])]));
    const exits = new Map(nodes.map((node): [number, number[]] => [node, []]));
    const residual: bigint[] = [];
    const target: number[] = [];
    const move = (node: number, amount: bigint): unknown => excess.set(node, (excess.get(node) ?? 0n) + amount);
    for (const arc of arcs) {
      const floor = inUnits(floorOf(arc, level));
      move(tail[arc], -floor);
      move(head[arc], floor);
      exits.get(tail[arc])?.push(residual.length);
      exits.get(head[arc])?.push(residual.length + 1);
      residual.push(capacity[arc] * unit - floor, 0n);
      target.push(head[arc], tail[arc]);
    }
    for (;;) {
      const cameBy = new Map(nodes.filter((node) => (excess.get(node) ?? 0n) > 0n).map((node) => [node, -1]));
      let moved = false;
      for (const [node] of cameBy) {
        for (const exit of exits.get(node) ?? []) {
          if (residual[exit] > 0n && !cameBy.has(target[exit])) cameBy.set(target[exit], exit);
        }
      }
      for (const [end] of cameBy) {
        let amount = -(excess.get(end) ?? 0n);
        if (amount <= 0n) continue;
        const path: number[] = [];
        let start = end;
        for (let exit = cameBy.get(start) ?? -1; exit >= 0; exit = cameBy.get(start) ?? -1) {
          path.push(exit);
          start = target[exit ^ 1];
        }
        for (const bound of [excess.get(start) ?? 0n, ...path.map((exit) => residual[exit])]) {
          if (bound < amount) amount = bound;
        }
        for (const exit of path) {
          residual[exit] -= amount;
          residual[exit ^ 1] += amount;
        }
        move(start, -amount);
        move(end, amount);
        moved = true;
      }
      if (!moved) return new Set(cameBy.keys());
    }
  }

  /** The highest floor at which `side` can still pass on all that it is given. */
  function highestFloor({ arcs }: Block, side: Set<number>): Fraction {
    let spare = [...side].reduce((sum, node) => subtract(sum, excess[node]), ZERO);
    const entering: bigint[] = [];
    for (const arc of arcs) {
      if (side.has(tail[arc]) && !side.has(head[arc])) spare = add(spare, whole(capacity[arc]));
      if (!side.has(tail[arc]) && side.has(head[arc]) && isFair[arc]) entering.push(capacity[arc]);
    }
    entering.sort((a, b) => (a < b ? 1 : a > b ? -1 : 0));
    for (;;) {
      const share = inLowestTerms({ ...spare, denominator: spare.denominator * BigInt(entering.length) });
      const smallest = whole(entering.pop() ?? 0n);
      if (compare(share, smallest) < 0) return share;
      spare = subtract(spare, smallest);
    }
  }

  function split({ nodes, arcs }: Block, lower: Set<number>, level: Fraction): (Block | Fraction)[] {
    for (const arc of arcs) {
      if (lower.has(tail[arc]) === lower.has(head[arc])) continue;
      const flow = lower.has(tail[arc]) ? whole(capacity[arc]) : floorOf(arc, level);
      excess[tail[arc]] = subtract(excess[tail[arc]], flow);
      excess[head[arc]] = add(excess[head[arc]], flow);
    }
    const part = (inLower: boolean): Block => ({
      nodes: nodes.filter((node) => lower.has(node) === inLower),
      arcs: arcs.filter((arc) => lower.has(tail[arc]) === inLower && lower.has(head[arc]) === inLower),
    });
    return [part(false), level, part(true)];
  }

  const everything = { nodes: [...excess.keys()], arcs: [...tail.keys()] };
  const tooMuch = whole(capacity.reduce((sum, amount) => sum + amount, 1n));
  [excess[source], excess[sink]] = [tooMuch, subtract(ZERO, tooMuch)];
  const sourceSide = stuckNodes(everything, ZERO);
  const pending = split(everything, sourceSide, ZERO);
  // The source gives, and the sink takes, just what balances its own side of the cut.
  for (const end of [source, sink]) {
    const side = everything.nodes.filter((node) => sourceSide.has(node) === sourceSide.has(end));
    excess[end] = side.reduce((rest, node) => subtract(rest, excess[node]), excess[end]);
  }

  const rank = new Int32Array(graph.nodeCount);
  const gaps: Fraction[] = [];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if ("numerator" in next) {
      gaps.push(inLowestTerms({ numerator: next.numerator, denominator: next.denominator * scale }));
      continue;
    }
    let level = tooMuch;
    let tight: Set<number> | undefined;
    for (let stuck = stuckNodes(next, level); stuck.size > 0; stuck = stuckNodes(next, level)) {
      tight = stuck;
      level = highestFloor(next, stuck);
    }
    if (tight === undefined) for (const node of next.nodes) rank[node] = gaps.length;
    else pending.push(...split(next, tight, level));
  }
  return { rank, gaps: Int32Array.from(gaps, (_, gap) => gap + 1), levels: [ZERO, ...gaps].map(levelOf) };
}
