// What differs between two versions of a market. Rows are matched by their kind and id.

import type { Changes } from "../../api/markets.ts";
import { limits } from "../../limits.ts";
import type { RowKind } from "../../market/fields.ts";
import type { Market } from "../../market/market.ts";
import type { Settings } from "../../market/market-schema.ts";
import { listFields, listRows } from "../../market/write-market.ts";
import { TextColumn } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";

export type Columns = Readonly<Record<string, TextColumn>> & { readonly id: TextColumn };

export const ROW_KINDS: readonly RowKind[] = ["supplier", "demander", "node", "link"];
const NO_ROWS: Columns = { id: TextColumn.blank(0) };

export interface Sample<Row> {
  count: number;
  rows: Row[];
}

export function takeSample<Row>(all: readonly Row[]): Sample<Row> {
  return { count: all.length, rows: all.slice(0, limits.changesShown) };
}

function addTo<Row>(sample: Sample<Row>, describe: () => Row): void {
  if (sample.count < limits.changesShown) sample.rows.push(describe());
  sample.count++;
}

/** A market's rows of one kind, with every field as text. Undefined if the market has no such list. */
export function listColumns(market: Market, kind: RowKind): Columns | undefined {
  const rows = listRows(market).find((list) => list.kind === kind);
  if (rows === undefined) return undefined;
  const columns = listFields(market, kind).map(({ name, texts, entries }) => [
    name,
    entries === undefined ? texts.slice(rows.start, rows.end) : texts.pick(entries),
  ]);
  return Object.fromEntries(columns);
}

export interface Comparison {
  readonly changes: Changes;
  /** Whether some operator loses a row. */
  readonly dropsRows: boolean;
}

export function compareMarkets(before: Market, after: Market): Comparison {
  const changes: Changes = {
    settings: compareSettings(before.settings, after.settings),
    added: takeSample([]),
    removed: takeSample([]),
    changed: takeSample([]),
  };
  const drops = ROW_KINDS.map((kind) =>
    compareRows(kind, listColumns(before, kind) ?? NO_ROWS, listColumns(after, kind) ?? NO_ROWS, changes),
  );
  return { changes, dropsRows: drops.includes(true) };
}

/** Adds to `changes`, and returns whether an operator loses one of these rows. */
function compareRows(kind: RowKind, before: Columns, after: Columns, changes: Changes): boolean {
  const index = new TextIndex(before.id);
  const fields = Object.keys(after).filter(
    (field) => field !== "id" && !(before[field]?.isBlank && after[field].isBlank),
  );
  const isKept = new Uint8Array(before.id.length);
  let dropsRows = false;
  for (let row = 0; row < after.id.length; row++) {
    const old = index.findEntry(after.id, row);
    if (old === NOT_FOUND) {
      addTo(changes.added, () => ({ kind, id: after.id.at(row) }));
      continue;
    }
    isKept[old] = 1;
    for (const field of fields) {
      if (after[field].equals(row, before[field], old)) continue;
      dropsRows ||= field === "operator" && before.operator.has(old);
      addTo(changes.changed, () => {
        return {
          kind,
          id: after.id.at(row),
          field,
          from: before[field].at(old) || null,
          to: after[field].at(row) || null,
        };
      });
    }
  }
  for (let old = 0; old < isKept.length; old++) {
    if (isKept[old]) continue;
    dropsRows ||= before.operator.has(old);
    addTo(changes.removed, () => ({ kind, id: before.id.at(old) }));
  }
  return dropsRows;
}

function compareSettings(before: Settings, after: Settings): Changes["settings"] {
  const [old, fresh] = [spellSettings(before), spellSettings(after)];
  const fields = Object.keys(old).filter((field) => old[field] !== fresh[field]);
  return fields.map((field) => ({ field, from: old[field], to: fresh[field] }));
}

function spellSettings(settings: Settings): Record<string, string | null> {
  const { rule = "edge-fair", agents = "links", unit = null, lot = null, schedule, open = false } = settings;
  const { every, cron, timeZone = "UTC" } = schedule ?? {};
  const gates = every === undefined ? cron && `${cron} in ${timeZone}` : `every ${every}`;
  return { rule, agents, unit, lot, schedule: gates ?? null, open: `${open}` };
}
