// A merged cell is stored in its first row and column, and is seen in all of them.
import { refuse } from "../../support/input-error.ts";
import type { TextColumn } from "../../support/text-column.ts";
import type { Field } from "../options.ts";
import { type Cell, nameCell, showCell } from "./cells.ts";
import type { CollectedColumn, Collector } from "./collector.ts";
import { holdsLinks } from "./header.ts";
import { QUANTITIES } from "./layouts.ts";
import { countBelow } from "./table.ts";

/** Fills the rows below a merged cell with it, and refuses an amount that would then count twice. */
export function spreadMerges(table: Collector): void {
  if (table.merges.length === 0) return;
  const texts = new Map(table.columns.map((column) => [column, column.cells.texts.finish()]));
  const readCell = (column: CollectedColumn, index: number): Cell =>
    column.cells.others.get(index) ?? (texts.get(column) as TextColumn).at(index);
  // Names come first, since an amount may be merged over just the rows of its node.
  const isAmount = ({ field }: CollectedColumn): number => Number(QUANTITIES.includes(field));
  for (const column of [...table.columns].sort((first, second) => isAmount(first) - isAmount(second))) {
    const owner = table.columns.find(({ field }) => field === findOwnerField(table, column.field));
    const ranges = table.merges.filter(({ left, right }) => left <= column.position && column.position <= right);
    let bottom = 0;
    for (const range of ranges.sort((first, second) => first.top - second.top)) {
      const place = nameCell(table.origin, range.top, column.position, column.field);
      if (range.top <= bottom) refuse(place, "lies in two merged ranges; open the workbook and save it again");
      bottom = range.bottom;
      const [start, end] = [countBelow(table.rows, range.top), countBelow(table.rows, range.bottom + 1)];
      if (start === end) continue;
      if (range.left < column.position)
        refuse(place, "is merged with the cell to its left; give each column its own cell");
      if (table.rows[start] !== range.top) continue;
      const cell = readCell(column, start);
      for (let index = start + 1; index < end; index++) {
        const isOneNode = owner !== undefined && showCell(readCell(owner, index)) === showCell(readCell(owner, start));
        if (isAmount(column) && cell !== "" && !isOneNode) {
          const thing = column.field === "capacity" ? "link" : "node";
          refuse(place, `is merged over several ${thing}s; give each ${thing} a ${column.field} of its own`);
        }
        column.cells.others.set(index, cell);
      }
    }
  }
}

/** The field that names whose amount this is. A capacity may be merged over no rows at all. */
function findOwnerField({ header }: Collector, field: Field): Field | undefined {
  if (field === "capacity") return undefined;
  if (holdsLinks(header.layout)) return field === "supply" ? "from" : "to";
  if (header.positions.has("node")) return "node";
  return field === "supply" ? "supplier" : "demander";
}
