// What a page of a round's rows had in the round published before.
import type { TreeRow } from "../../signed/prove-rows.ts";
import { NOT_FOUND } from "../../support/text-index.ts";
import { ArcFinder } from "../amounts/arc-finder.ts";
import type { Range, StorageServices } from "../ports.ts";
import { unlessDamaged } from "../storage/damage.ts";
import { packRowKeys } from "../storage/market-rows.ts";
import { openRound } from "../storage/read-round.ts";
import { openVersion } from "../storage/read-version.ts";
import type { PublishedRow } from "../storage/readers.ts";
import { findRoundBefore, type Publication, type PublishedRound } from "../storage/round-record.ts";
import type { Section } from "../storage/row-layout.ts";
import { showFigures } from "./shown-rows.ts";

/** Rows further apart than this are read separately. */
const WIDEST_GAP = 4096;

export interface RowsInView {
  readonly market: string;
  readonly round: PublishedRound;
  readonly operator: string | undefined;
  readonly part: keyof Section;
  readonly rows: readonly PublishedRow[];
}

/** For each row its figures in the round published before, or null unless it was in view there too. */
export async function findPreviousRows(services: StorageServices, view: RowsInView): Promise<(object | null)[]> {
  return (await unlessDamaged(services, view.market, readPreviousRows(services, view))) ?? view.rows.map(() => null);
}

async function readPreviousRows(services: StorageServices, view: RowsInView): Promise<(object | null)[] | undefined> {
  const before = (await findRoundBefore(services, view.market, view.round.id))?.outcome;
  if (before === undefined || before.removed || view.rows.length === 0) return undefined;
  const places = await findPlaces(services, before, view);
  const byPlace = new Map<number, TreeRow>();
  for (const run of groupIntoRuns(places)) {
    for (const { place, row } of await openRound(services, before).readRows(run)) byPlace.set(place, row);
  }
  return places.map((place) => {
    const row = byPlace.get(place);
    return row === undefined ? null : showFigures(row, before);
  });
}

async function findPlaces(services: StorageServices, { version }: Publication, view: RowsInView): Promise<number[]> {
  const { round, operator, part, rows } = view;
  if (version.folder === round.outcome.version.folder) return rows.map(({ place }) => place);
  const range = (await openVersion(services, version).findSection(operator))[part];
  const finder = new ArcFinder(await openVersion(services, version).readRowKeys(range));
  const keys = packRowKeys(rows.map(({ row: { kind, id } }) => ({ kind, id, operator: null })));
  return rows.map((_, at) => {
    const found = finder.findRow(keys, at);
    return found === NOT_FOUND ? NOT_FOUND : range.start + found;
  });
}

function groupIntoRuns(places: readonly number[]): Range[] {
  const runs: { start: number; end: number }[] = [];
  for (const place of places.filter((found) => found !== NOT_FOUND).sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last !== undefined && place - last.end < WIDEST_GAP) last.end = place + 1;
    else runs.push({ start: place, end: place + 1 });
  }
  return runs;
}
