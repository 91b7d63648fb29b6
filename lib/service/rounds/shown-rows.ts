// A published round's rows as the API shows them: with figures cut back, reasons in words, and last round's figures.
import { linkSentence, nodeReason } from "../../analysis/sentences.ts";
import { cutFigure } from "../../api/figures.ts";
import { limits } from "../../limits.ts";
import type { TreeRow } from "../../signed/prove-rows.ts";
import { NOT_FOUND } from "../../support/text-index.ts";
import { hidesNodes } from "../access/viewers.ts";
import { CellFinder } from "../amounts/cells.ts";
import type { Range, StorageServices } from "../ports.ts";
import { unlessDamaged } from "../storage/damage.ts";
import { packRowKeys } from "../storage/market-rows.ts";
import { findSection, readRowKeys } from "../storage/read-version.ts";
import { findRoundBefore, type Publication, type PublishedRound } from "../storage/round-record.ts";
import { type RoundRow, readRoundRows } from "../storage/round-rows.ts";
import type { Section } from "../storage/row-layout.ts";

/** Rows further apart than this are read separately. */
const WIDEST_GAP = 4096;
const PROOF_FIELDS = new Set(["flow", "report", "supplyReport", "demandReport"]);
const FIGURES = new Set(["capacity", "allocation", "reversed", "supply", "shipped", "demand", "received"]);

/** A round of format 1 is shown as it always was. */
export function cutFigures<Row extends TreeRow>(row: Row, { places = limits.amountPlaces }: Publication): Row {
  if (row.kind === "link") return { ...row, allocation: cutFigure(row.allocation, row.capacity, places) };
  return {
    ...row,
    ...("shipped" in row && { shipped: cutFigure(row.shipped, row.supply, places) }),
    ...("received" in row && { received: cutFigure(row.received, row.demand, places) }),
  };
}

function pickFields(row: object, keep: (field: string) => boolean): object {
  return Object.fromEntries(Object.entries(row).filter(([field]) => keep(field)));
}

/** As in the result, with the kind of a node. */
export function showRow(row: TreeRow, publication: Publication): object {
  const isShown = (field: string) => (field === "kind" ? row.kind !== "link" : !PROOF_FIELDS.has(field));
  return pickFields(cutFigures(row, publication), isShown);
}

/** `seesAll` says whether the reader may know others' amounts. */
export function explainRow({ row, isAtPeak, cause }: RoundRow, publication: Publication, seesAll: boolean) {
  const { version } = publication;
  const wording = { rule: version.rule, unit: version.unit ?? undefined, hidesNodes: hidesNodes(seesAll, version) };
  const shown = cutFigures(row, publication);
  if (shown.kind === "link") return { reason: shown.reason, explanation: linkSentence(shown, cause, wording) };
  const { reason, sentence } = nodeReason(shown, isAtPeak === true, wording);
  return { reason, explanation: sentence };
}

export interface RowsInView {
  readonly market: string;
  readonly round: PublishedRound;
  readonly operator: string | undefined;
  readonly part: keyof Section;
  readonly rows: readonly RoundRow[];
}

/** For each row its figures in the round published before, or null unless it was in view there too. */
export async function findPreviousRows(services: StorageServices, view: RowsInView): Promise<(object | null)[]> {
  return (await unlessDamaged(services, view.market, readPreviousRows(services, view))) ?? view.rows.map(() => null);
}

async function readPreviousRows(services: StorageServices, view: RowsInView): Promise<(object | null)[] | undefined> {
  const { market, round, operator, part, rows } = view;
  const before = (await findRoundBefore(services, market, round.id))?.outcome;
  if (before === undefined || before.removed || rows.length === 0) return undefined;
  const places = await findPlaces(services, before, {
    ...view,
    range: (await findSection(services, before.version, operator))[part],
  });
  const byPlace = new Map<number, TreeRow>();
  for (const run of groupIntoRuns(places)) {
    for (const [at, { row }] of (await readRoundRows(services, before, run)).entries())
      byPlace.set(run.start + at, row);
  }
  return places.map((place) => {
    const row = byPlace.get(place);
    return row === undefined ? null : pickFields(cutFigures(row, before), (field) => FIGURES.has(field));
  });
}

async function findPlaces(services: StorageServices, before: Publication, view: RowsInView & { range: Range }) {
  const { round, operator, rows, range } = view;
  if (operator === undefined && before.version.folder === round.outcome.version.folder) {
    return rows.map(({ number }) => number);
  }
  const finder = new CellFinder(await readRowKeys(services, before.version, range));
  const keys = packRowKeys(rows.map(({ row: { kind, id } }) => ({ kind, id, operator: null })));
  return rows
    .map((_, at) => finder.findRow(keys, at))
    .map((found) => (found === NOT_FOUND ? found : range.start + found));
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
