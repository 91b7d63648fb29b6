// Tables of what moves between two outcomes.

import type { Change, Move, Moves, RowSums } from "../../lib/analysis/moves.ts";
import { findStart, nameKey } from "../../lib/analysis/names.ts";
import { GROUPS } from "../../lib/analysis/outcome.ts";
import type { Market } from "../../lib/market/market.ts";
import { namePeriod } from "../../lib/market/unroll.ts";
import { counted } from "../../lib/support/text.ts";
import { type Column, shorten } from "../terminal/table.ts";
import { figureColumn, idColumn, section, signed, turnsColumn } from "./lines.ts";
import { nameRun } from "./spans.ts";

export const ROWS_SHOWN = 20;

/** A line for each row and period. */
export function* writeMoves(market: Market, moves: Moves, most?: number): Generator<string> {
  for (const group of GROUPS) {
    const columns: Column<Move>[] = [
      { ...idColumn(group), cell: (move) => nameKey(market, move) },
      figureColumn("before", ({ before }) => before),
      figureColumn("after", ({ after }) => after),
      figureColumn("change", ({ change, gains }) => signed(change, gains)),
      ...turnsColumn(moves[group]),
    ];
    yield* section(columns, moves[group], most);
  }
}

/** A line for each row, with the periods in which it moves. Of many rows, it shows those that move most. */
export function* writeSums(market: Market, sums: RowSums, moves: Moves): Generator<string> {
  // The doubles only put lines in order.
  const size = ({ change }: Change): number => Math.abs(Number(change));
  for (const group of GROUPS.toReversed()) {
    const movesOf = new Map(sums[group].map(({ id }): [string, Move[]] => [id, []]));
    for (const move of moves[group]) if (move.stock === undefined) movesOf.get(move.id)?.push(move);
    const rows = sums[group].map((sum) => {
      const own = movesOf.get(sum.id) ?? [];
      return { ...sum, own, largest: own.reduce((most, move) => (size(move) > size(most) ? move : most)) };
    });
    if (rows.length > ROWS_SHOWN) rows.sort((a, b) => size(b) - size(a) || size(b.largest) - size(a.largest));
    const columns: Column<(typeof rows)[number]>[] = [
      idColumn(group),
      figureColumn("before", ({ before }) => shorten(before)),
      figureColumn("after", ({ after }) => shorten(after)),
      figureColumn("change", ({ change }) => (change === "0" ? change : signed(shorten(change), true))),
      { title: "moves in", cell: ({ own }) => describePeriods(market, own) },
      { title: "most", cell: ({ own, largest }) => describeMove(market, largest, own.length > 1) },
    ];
    yield* section(columns, rows, ROWS_SHOWN);
  }
}

function describePeriods(market: Market, moves: readonly Move[]): string {
  const run = nameRun(market, { period: moves[0].period, lastPeriod: moves[moves.length - 1].period });
  return moves.length === 1 ? run : `${counted(moves.length, "period")}, ${run}`;
}

function describeMove(market: Market, { change, gains, turns, period = "" }: Move, namesPeriod: boolean): string {
  const when = namesPeriod ? namePeriod(market, findStart(market, period)) : "";
  return `${signed(shorten(change), gains)}${when}${turns ? ", the other way" : ""}`;
}
