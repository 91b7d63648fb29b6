// In "from, to, capacity, supplier, supply, demander, demand" the last four columns may be lists of their own. They are
// not where `supplier` only repeats `from` row by row, or describes it in other words.
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import type { ReadOptions } from "../options.ts";
import type { Collector } from "../tables/collector.ts";
import { findIndexes, type Locator, type Table } from "../tables/table.ts";
import { SIDES } from "./node-rows.ts";

/** Gives the amounts of such columns back to the table of links, which comes first. */
export function absorbDescriptions(
  tables: readonly Table[],
  collectors: readonly Collector[],
  options: ReadOptions,
): Table[] {
  let [links] = tables;
  const lists = tables.slice(1).filter((list, at) => {
    const side = SIDES.find(({ kind }) => kind === list.kind);
    if (side === undefined || list.length !== links.length || !adjoins(collectors[at + 1], collectors[0])) return true;
    const [names, ends] = [list.column("node"), links.column(side.end)];
    const index = new TextIndex(ends);
    const repeats = findIndexes(list.length, (row) => names.equals(row, ends, row)).length === list.length;
    const describes = findIndexes(list.length, (row) => index.findEntry(names, row) !== NOT_FOUND).length === 0;
    if (!repeats && !describes) return true;
    if (!repeats)
      options.warn?.(
        `no name under ${side.kind.slice(0, -1)} is a link's end, so each ${side.amount} is that of its row's "${side.end}"`,
      );
    const [ofLinks, ofList] = [links.place, list.place];
    const locate: Locator = (row, field) => (field === side.amount ? ofList : ofLinks)(row, field);
    links = links.withColumns([[side.amount, list.column(side.amount)]], locate);
    return false;
  });
  return [links, ...lists];
}

/** Whether a list has the very rows of the links, and no gap to its left. */
function adjoins({ origin, header, rows }: Collector, links: Collector): boolean {
  const hasSameRows = origin === links.origin && rows.every((row, index) => row === links.rows[index]);
  return hasSameRows && header.titles[header.start - 1] !== "";
}
