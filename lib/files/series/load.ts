// Finds a market's time series: in the files that were given, and on the sheets of its own workbook.
import type { Periods } from "../../market/periods.ts";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { Grid } from "../market/grid.ts";
import { openFile, withinFile } from "../open-file.ts";
import { MARKET_FIELDS, nameSeriesFiles, type ReadOptions, SERIES_FIELDS } from "../options.ts";
import { nameOrigin } from "../tables/cells.ts";
import { parseColumnChoices } from "../tables/header.ts";
import { openSheets, type SheetSource } from "../tables/read-sheets.ts";
import { quoteTitles } from "../tables/titles.ts";
import type { UnitClaim } from "../tables/units.ts";
import { type OwnCalendar, settleCalendar, type TimedSeries } from "./calendar.ts";
import { type FoundSeries, readSeriesTable, type SeriesTable, type Subject } from "./read-table.ts";
import { findShape, toKey } from "./shapes.ts";

const SUBJECTS = new Map<string, Subject>([
  ["capacity", { field: "capacity", kind: "link" }],
  ["supply", { field: "supply", kind: "node" }],
  ["demand", { field: "demand", kind: "node" }],
  ["weight", { field: "weight" }],
  ["linkweight", { field: "weight", kind: "link" }],
  ["nodeweight", { field: "weight", kind: "node" }],
]);

/** A market's calendar, with the tables that go by it. */
export interface Timing {
  readonly periods: Periods;
  readonly series: readonly TimedSeries[];
  /** What the tables of links and nodes say of their unit. It is filled as they are read. */
  readonly tableUnits: UnitClaim[];
}

export function findSubject(name: string): Subject | undefined {
  return SUBJECTS.get(toKey(name));
}

function readGrids(source: SheetSource, sheet: string | undefined): Grid[] {
  return source.read((origin, onlyCounts) => new Grid(origin, onlyCounts, "the series"), sheet);
}

/** The sheets that are named after a field and have periods. One named "Demand" may as well be a list of demanders. */
export function findSeriesSheets(source: SheetSource, fits: (subject: Subject) => boolean = () => true): FoundSeries[] {
  return source.visibleNames.flatMap((sheet) => {
    const subject = findSubject(sheet);
    if (subject === undefined || !fits(subject)) return [];
    const [top] = source.read((origin) => new Grid(origin, true), sheet);
    const shape = findShape(top, subject.field);
    return shape === undefined ? [] : { sheet, subject, grid: readGrids(source, sheet)[0], shape };
  });
}

export function refuseShapeless(place: string, field: string): never {
  const layouts = `dates or numbers down its first column and ids across the top, the other way round, or the columns id, period and ${field}`;
  return refuse(place, `is no time series; it needs ${layouts}`);
}

/** `own` is the calendar that the market's file states, and `sheets` are those of its workbook. */
export async function readTiming(
  own: OwnCalendar | undefined,
  sheets: readonly FoundSeries[],
  given: ReadOptions,
): Promise<Timing> {
  const choices = parseColumnChoices(given, MARKET_FIELDS);
  const tables: SeriesTable[] = sheets.map((found) =>
    readSeriesTable(found, { isCommaSeparated: false, isOwnSheet: true, choices }, given),
  );
  const files = given.series ?? [];
  const names = nameSeriesFiles(files);
  for (const [at, { field, bytes }] of files.entries()) {
    const subject =
      findSubject(field) ??
      refuse("", `${quote(field)} has no time series; the fields are ${SERIES_FIELDS.join(", ")}`);
    await withinFile(names[at], given, async (options) => {
      const file = await openFile(bytes, options);
      if (file.kind === "json" || file.kind === "dimacs") refuse("", "is not CSV or xlsx");
      const source = await openSheets(file, "links", options, names[at]);
      for (const found of findInFile(source, subject)) {
        const { isCommaSeparated } = source;
        tables.push(readSeriesTable(found, { isCommaSeparated, isOwnSheet: false, choices }, options));
      }
    });
  }
  return { ...settleCalendar(tables, own, given), tableUnits: [] };
}

/** In a workbook, the sheets that are named after the field, or else the only one with periods. */
function findInFile(source: SheetSource, subject: Subject): FoundSeries[] {
  const fits = ({ field, kind }: Subject): boolean =>
    field === subject.field && (kind ?? subject.kind) === (subject.kind ?? kind);
  const named = findSeriesSheets(source, fits);
  if (named.length > 0) return named.map((found) => (subject.kind === undefined ? found : { ...found, subject }));
  const grids = readGrids(source, undefined).filter(({ origin }) => findSubject(origin.sheet ?? "") === undefined);
  const found = grids.flatMap((grid) => {
    const shape = findShape(grid, subject.field);
    return shape === undefined ? [] : { sheet: grid.origin.sheet, subject, grid, shape };
  });
  if (found.length === 0) refuseShapeless(grids.length === 1 ? nameOrigin(grids[0].origin) : "", subject.field);
  if (found.length === 1) return found;
  const sheets = quoteTitles(found.map(({ sheet = "" }) => sheet));
  return refuse("", `the sheets ${sheets} could each be meant; name one ${quote(subject.field)}`);
}
