import type { Market } from "../legacy/market/market.ts";
import type { Fraction } from "../market/fraction.ts";
import { differenceText, figure, flowOf, linkMoves, nodeMoves, type Outcome, totalOf } from "./outcome.ts";

/** An amount that differs between two outcomes. The figures are rounded down, as in a result. */
export interface Move {
  readonly id: string;
  readonly before: string;
  readonly after: string;
  /** `after` less `before`. It is "0" for a move too small to show. */
  readonly change: string;
  readonly gains: boolean;
}

/** Everything that differs exactly, in the market's order. */
export interface Moves {
  readonly links: readonly Move[];
  readonly suppliers: readonly Move[];
  readonly demanders: readonly Move[];
}

export function movesBetween({ links, suppliers, demanders }: Market, first: Outcome, second: Outcome): Moves {
  // Links share their levels, and a long one is slow to divide out.
  const figures = new Map<Fraction, string>();
  for (const { network, levels } of [first, second])
    for (const level of levels) figures.set(level, figure(network, level));

  function moveOf(sign: number, amountIn: (outcome: Outcome) => Fraction): Omit<Move, "id"> {
    const [before, after] = [first, second].map((outcome) => {
      const amount = amountIn(outcome);
      return figures.get(amount) ?? figure(outcome.network, amount);
    });
    return { before, after, change: differenceText(before, after), gains: sign > 0 };
  }

  const [linkSigns, nodeSigns] = [linkMoves(first, second), nodeMoves(first, second)];
  const movedNodes = (nodes: readonly { id: string }[], offset: number): Move[] =>
    nodes.flatMap(({ id }, index) => {
      const node = offset + index;
      return nodeSigns[node] === 0 ? [] : { id, ...moveOf(nodeSigns[node], (outcome) => totalOf(outcome, node)) };
    });
  return {
    links: links.flatMap(({ id }, link) =>
      linkSigns[link] === 0 ? [] : { id, ...moveOf(linkSigns[link], (outcome) => flowOf(outcome, link)) },
    ),
    suppliers: movedNodes(suppliers, 0),
    demanders: movedNodes(demanders, suppliers.length),
  };
}
