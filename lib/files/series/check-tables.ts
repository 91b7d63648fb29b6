// What must hold of the tables of links and nodes once the market has periods.
import { parsePeriodLength, toCalendar } from "../../market/periods.ts";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { nameCell, nameOrigin } from "../tables/cells.ts";
import type { Collector } from "../tables/collector.ts";
import type { SheetReader } from "../tables/sheet-reader.ts";
import { splitRemark } from "../tables/titles.ts";
import { findSubject, refuseShapeless, type Timing } from "./load.ts";

export function checkTimedTables(
  readers: readonly SheetReader[],
  tables: readonly Collector[],
  { periods }: Timing,
): void {
  // A sheet with a field's name that is neither a series nor a list would be passed over in silence.
  for (const { origin, hasHeader, top } of readers) {
    const subject = findSubject(origin.sheet ?? "");
    if (subject !== undefined && !hasHeader && top.length > 1) refuseShapeless(nameOrigin(origin), subject.field);
  }
  const { unit, size } = toCalendar(periods).length;
  for (const { header, origin, headerRow } of tables) {
    for (const position of header.positions.get("delay") ?? []) {
      const title = header.titles[position];
      const stated = parsePeriodLength(`1 ${splitRemark(title).remark.replace(/^in /, "")}`);
      if (stated === undefined || (stated.unit === unit && stated.size === size)) continue;
      const fault = `${quote(title)} has a unit, but a delay counts periods of ${periods.length}; give it in those`;
      refuse(nameCell(origin, headerRow, position), fault);
    }
  }
}
