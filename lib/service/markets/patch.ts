// A market with a few settings or rows changed.

import type * as z from "zod";
import type { marketPatchSchema } from "../../api/markets.ts";
import { assembleMarket, type LinkColumns, type NodeLists } from "../../market/assemble.ts";
import type { RowKind } from "../../market/fields.ts";
import type { Market } from "../../market/market.ts";
import type { Settings } from "../../market/market-schema.ts";
import { refuse, relocate, restating } from "../../support/input-error.ts";
import { toEntryText } from "../../support/list-format.ts";
import { quote } from "../../support/text.ts";
import { TextColumnBuilder } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import { type Columns, listColumns, ROW_KINDS } from "./changes.ts";
import { refuseFormat3Terms } from "./format-3.ts";

export type Patch = z.output<typeof marketPatchSchema>;
type RowPatch = { readonly id: string; readonly add?: boolean; readonly remove?: boolean } & Record<string, unknown>;

/** Throws an InputError where the patch does not fit the market, or leaves it invalid. */
export function applyPatch(market: Market, patch: Patch): Promise<Market> {
  const { suppliers: _s, demanders: _d, nodes: _n, links: _l, ...named } = patch;
  const entries = Object.entries({ ...market.settings, ...named });
  const settings: Settings = Object.fromEntries(entries.filter(([, value]) => value != null));
  const lists: Record<string, Columns> = {};
  for (const kind of ROW_KINDS) {
    const [columns, rows] = [listColumns(market, kind), patch[`${kind}s`]];
    refuseFormat3Terms(`${kind}s`, rows ?? []);
    if (columns !== undefined) lists[`${kind}s`] = patchRows(kind, columns, rows ?? []);
    else if (rows !== undefined) {
      refuse([`${kind}s`], `this market has ${kind === "node" ? '"suppliers" and "demanders"' : '"nodes"'} instead`);
    }
  }
  const { links, ...nodes } = lists;
  // The sender has not seen the patched lists, so their rows go by id.
  const byId = relocate(([list, row, field]) => {
    if (typeof row !== "number") return undefined;
    return `${`${list}`.slice(0, -1)} ${quote(lists[list].id.at(row))}${field === undefined ? "" : `, ${field}`}`;
  });
  return restating(byId, () => assembleMarket(settings, nodes as NodeLists, links as unknown as LinkColumns));
}

function patchRows(kind: RowKind, columns: Columns, patches: readonly RowPatch[]): Columns {
  if (patches.length === 0) return columns;
  const { changed, added } = matchRows(kind, columns, patches);
  const patched = Object.entries(columns).map(([field, column]) => {
    const builder = new TextColumnBuilder(column.length + added.length);
    for (let row = 0; row < column.length; row++) {
      const patch = changed.get(row);
      if (patch?.remove) continue;
      if (patch?.[field] === undefined) builder.pushFrom(column, row);
      else builder.push(toEntryText(patch[field]));
    }
    for (const patch of added) builder.push(toEntryText(patch[field]));
    return [field, builder.finish()];
  });
  return Object.fromEntries(patched);
}

function matchRows(
  kind: RowKind,
  columns: Columns,
  patches: readonly RowPatch[],
): { changed: Map<number, RowPatch>; added: RowPatch[] } {
  const index = new TextIndex(columns.id);
  const changed = new Map<number, RowPatch>();
  const added: RowPatch[] = [];
  const seen = new Set<string>();
  for (const [at, patch] of patches.entries()) {
    const [place, name] = [[`${kind}s`, at], `${kind} ${quote(patch.id)}`];
    if (seen.has(patch.id)) refuse([...place, "id"], `${name} is named twice`);
    seen.add(patch.id);
    if (patch.add && patch.remove) refuse(place, 'give "add" or "remove", but not both');
    const row = index.find(patch.id);
    if (row !== NOT_FOUND) {
      if (patch.add) refuse([...place, "id"], `there is a ${name} already`);
      changed.set(row, patch);
      continue;
    }
    if (!patch.add) refuse([...place, "id"], `unknown ${name}${patch.remove ? "" : '; to add it, give "add": true'}`);
    for (const end of kind === "link" ? ["from", "to"] : []) {
      if (patch[end] === undefined) refuse([...place, end], "is missing");
    }
    added.push(patch);
  }
  return { changed, added };
}
