// What a round would give without and with a change to its market.
import type { Preview } from "../../api/markets.ts";
import { limits } from "../../limits.ts";
import type { Market } from "../../market/market.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { clearMarket } from "../../solve.ts";
import { InputError } from "../../support/input-error.ts";
import { TextColumn } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";

/** Both markets have the amounts in effect. Throws an InputError where `after` meets a limit of the solver. */
export function previewRound(before: Market | undefined, after: Market): Preview {
  const fresh = clearExactly(after);
  const old = before && unlessTooLong(() => clearExactly(before));
  return { totalBefore: old?.total ?? null, total: fresh.total, moved: findMoves(old, fresh) };
}

/** Whole lots are left out: which links are rounded up depends on the round's id. */
function clearExactly(market: Market): Clearing {
  return clearMarket({ ...market, settings: { ...market.settings, lot: undefined } });
}

/** The change may be the very one that mends a market which cannot be cleared. */
function unlessTooLong(clear: () => Clearing): Clearing | undefined {
  try {
    return clear();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function signedAllocation(clearing: Clearing | undefined, link: number): string | null {
  if (clearing === undefined || link === NOT_FOUND) return null;
  const allocation = clearing.allocation.at(link);
  return clearing.flows.reversed[link] && allocation !== "0" ? `-${allocation}` : allocation;
}

function findMoves(old: Clearing | undefined, fresh: Clearing): Preview["moved"] {
  const moves: Preview["moved"]["rows"] = [];
  const note = (ids: TextColumn, row: number, from: string | null, to: string | null): void => {
    if ((from ?? "0") !== (to ?? "0")) moves.push({ link: ids.at(row), from, to });
  };
  const [oldIds, ids] = [old?.market.links.id ?? TextColumn.blank(0), fresh.market.links.id];
  const [oldIndex, index] = [new TextIndex(oldIds), new TextIndex(ids)];
  for (let link = 0; link < ids.length; link++) {
    note(ids, link, signedAllocation(old, oldIndex.findEntry(ids, link)), signedAllocation(fresh, link));
  }
  for (let link = 0; link < oldIds.length; link++) {
    if (index.findEntry(oldIds, link) === NOT_FOUND) note(oldIds, link, signedAllocation(old, link), null);
  }
  // Doubles only order the rows.
  const sizes = moves.map(({ from, to }) => Math.abs(Number(to) - Number(from)));
  const largest = [...moves.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, limits.changesShown);
  return { count: moves.length, rows: largest.map((move) => moves[move]) };
}
