import type { Page } from "../../lib/api/common.ts";
import type { Range } from "../../lib/service/ports.ts";
import { refuse } from "../../lib/support/input-error.ts";

/** The default page sizes, for a market's rows and for the table's items. */
export const USUAL_PAGE = { rows: 1000, items: 100 } as const;
/** Escaping a body into Lambda's answer can double it. */
const PAGE_BYTES = 2.5 * 2 ** 20;
/** How many rows one request looks through for a search. */
const ROWS_SEARCHED = 50_000;

export function badCursor(): never {
  refuse("cursor", "is not one that this list gave");
}

export function checkedCursor(cursor: string | undefined, pattern: RegExp): string | undefined {
  return cursor === undefined || pattern.test(cursor) ? cursor : badCursor();
}

/** How many of the items fit in one answer. The first always does. */
function countThatFit(items: readonly unknown[]): number {
  let bytes = 0;
  const over = items.findIndex((item) => {
    bytes += Buffer.byteLength(JSON.stringify(item));
    return bytes > PAGE_BYTES;
  });
  return over < 0 ? items.length : Math.max(1, over);
}

/** A page of what a scan finds. It reads one item more, to tell whether this page is the last. */
export async function scannedPage<Found>(
  scan: AsyncIterable<Found>,
  limit: number,
  toCursor: (found: Found) => string,
  keep: (found: Found) => boolean = () => true,
): Promise<Page<Found>> {
  const items: Found[] = [];
  for await (const found of scan) {
    if (!keep(found)) continue;
    if (items.length === Math.min(limit, USUAL_PAGE.rows)) return { items, next: toCursor(items[items.length - 1]) };
    items.push(found);
  }
  return { items, next: null };
}

/** A cursor into a stored list names its version or round, so that all pages come from the same one. */
export function splitCursor(cursor: string | undefined): { of?: string; offset: number } {
  if (cursor === undefined) return { offset: 0 };
  const [, of, offset] = /^([\d-]+)_(\d{1,9})$/.exec(cursor) ?? badCursor();
  return { of, offset: Number(offset) };
}

export interface Listing<Row, Item> {
  readonly of: string;
  readonly range: Range;
  read(range: Range): Promise<Row[]>;
  idsOf(row: Row): readonly string[];
  present(rows: Row[]): Item[] | Promise<Item[]>;
}

export async function listedPage<Row, Item>(
  { cursor, limit = USUAL_PAGE.rows, search }: { cursor?: string; limit?: number; search?: string },
  { of, range, read, idsOf, present }: Listing<Row, Item>,
): Promise<Page<Item>> {
  const { of: source = of, offset } = splitCursor(cursor);
  if (source !== of) refuse("cursor", "is from another round or version of the market; begin again without it");
  const start = range.start + offset;
  const end = Math.min(range.end, start + (search ? ROWS_SEARCHED : limit));
  const rows = await read({ start, end });
  const text = search?.toLowerCase();
  const matches = [...rows.keys()].filter(
    (at) => !text || idsOf(rows[at]).some((id) => id.toLowerCase().includes(text)),
  );
  const all = await present(matches.slice(0, limit).map((at) => rows[at]));
  const items = all.slice(0, countThatFit(all));
  const next = items.length < matches.length ? start + matches[items.length] : end;
  return { items, next: next < range.end ? `${of}_${next - range.start}` : null };
}
