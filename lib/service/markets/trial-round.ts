// Solving a new version ahead of its first round, to see whether it can be cleared and what it would give.
import type { Preview } from "../../api/markets.ts";
import { limits } from "../../limits.ts";
import { type Market, withoutLots } from "../../market/market.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { clearMarket } from "../../solve.ts";
import { forecastLongLevels } from "../../solver/forecast.ts";
import type { Progress } from "../../solver/split-components.ts";
import { InputError } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";
import { TextColumn } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import { UPLOAD_SECONDS } from "../timing.ts";

/** Well inside the time that each may take in all. */
const TRIAL_SECONDS = { request: 10, upload: UPLOAD_SECONDS / 3 };

interface Versions {
  readonly before?: Market;
  readonly after: Market;
}

export interface TrialOptions {
  readonly preview: boolean | undefined;
  /** An upload has minutes, and a request has seconds. */
  readonly isUpload: boolean;
  readonly now: () => number;
}

/** Thrown from the solver's report of progress, to stop it. */
class OutOfTime extends Error {}

/** `inEffect` has the reported amounts. */
export function runTrial(
  next: Market,
  inEffect: Versions = { after: next },
  { preview, isUpload, now }: TrialOptions,
): { readonly preview?: Preview; readonly warnings: string[] } {
  const hasWeights = !next.links.weight.isBlank || !next.nodes.weight.isBlank;
  const links = Math.max(next.links.id.length, inEffect.before?.links.id.length ?? 0);
  if (links > limits.previewLinks && !isUpload) {
    const advice = `over ${withCommas(limits.previewLinks)} links, that is done only for a file that is uploaded in parts`;
    return { warnings: preview || hasWeights ? [`no trial round was run: ${advice}`] : [] };
  }
  const seconds = isUpload ? TRIAL_SECONDS.upload : TRIAL_SECONDS.request;
  const deadline = now() + seconds * 1000;
  const progress = (): void => {
    if (now() > deadline) throw new OutOfTime();
  };
  try {
    const tooLong = forecastLongLevels(next, next.settings.rule ?? "edge-fair", progress);
    const warnings = tooLong === undefined ? [] : [tooLong];
    return preview ? { preview: previewRound(inEffect, progress), warnings } : { warnings };
  } catch (error) {
    if (error instanceof InputError) return { warnings: [`the next round would be blocked: ${error.message}`] };
    if (!(error instanceof OutOfTime)) throw error;
    const advice = hasWeights ? "; rounds are quicker where weights have fewer digits" : "";
    return { warnings: [`a trial round was stopped after ${seconds} s${advice}`] };
  }
}

function previewRound({ before, after }: Versions, progress: Progress): Preview {
  const fresh = clearExactly(after, progress);
  const old = before && unlessTooLong(() => clearExactly(before, progress));
  return { totalBefore: old?.total ?? null, total: fresh.total, moved: findMoves(old, fresh) };
}

/** Whole lots are left out: which links are rounded up depends on the round's id. */
function clearExactly(market: Market, progress: Progress): Clearing {
  return clearMarket(withoutLots(market), { progress });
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
