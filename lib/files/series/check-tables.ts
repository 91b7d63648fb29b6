// What must hold of the tables of links and nodes once the market has periods.
import { parsePeriodLength, toCalendar } from "../../market/periods.ts";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import type { ReadOptions } from "../options.ts";
import { nameCell, nameOrigin } from "../tables/cells.ts";
import type { Collector } from "../tables/collector.ts";
import { QUANTITIES } from "../tables/layouts.ts";
import type { SheetReader } from "../tables/sheet-reader.ts";
import { splitRemark } from "../tables/titles.ts";
import { claimByTitle } from "../tables/units.ts";
import { findSubject, refuseShapeless, type Timing } from "./load.ts";
import { ABOUT_SHEET } from "./stated.ts";

const AMOUNTS = [...QUANTITIES, "opening", "closing"] as const;

export function checkTimedTables(
  readers: readonly SheetReader[],
  tables: readonly Collector[],
  { periods, series, tableUnits }: Timing,
  options: ReadOptions,
): void {
  // A sheet that is neither a series nor a list must not be passed over in silence.
  for (const { origin, hasHeader, top } of readers) {
    const subject = findSubject(origin.sheet ?? "");
    if (hasHeader || top.length < 2 || origin.sheet === ABOUT_SHEET) continue;
    const place = nameOrigin(origin);
    if (subject !== undefined) refuseShapeless(place, subject.field);
    if (series.some((table) => table.place.endsWith(place))) continue;
    options.warn?.(`${place} is not read; if it is a time series, name it Capacity, Supply, Demand or Weight`);
  }
  const { unit, size } = toCalendar(periods).length;
  for (const { header, origin, headerRow } of tables) {
    for (const position of AMOUNTS.flatMap((field) => header.positions.get(field) ?? [])) {
      tableUnits.push(claimByTitle(nameCell(origin, headerRow, position), header.titles[position]));
    }
    for (const position of header.positions.get("delay") ?? []) {
      const title = header.titles[position];
      const stated = parsePeriodLength(`1 ${splitRemark(title).remark.replace(/^in /, "")}`);
      if (stated === undefined || (stated.unit === unit && stated.size === size)) continue;
      const fault = `${quote(title)} has a unit, but a delay counts periods of ${periods.length}; give it in those`;
      refuse(nameCell(origin, headerRow, position), fault);
    }
  }
}
