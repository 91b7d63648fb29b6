// Turns a time series in any layout into one shape: amounts, each with its id and its time.
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { type Grid, NO_CELL } from "../market/grid.ts";
import type { Field, ReadOptions, SeriesField } from "../options.ts";
import { nameCell, nameOrigin } from "../tables/cells.ts";
import { noteRows, readRawTables } from "../tables/finish-tables.ts";
import { findFormatUnits } from "../tables/formats.ts";
import type { ColumnChoice } from "../tables/header.ts";
import { QUANTITIES } from "../tables/layouts.ts";
import type { Table } from "../tables/table.ts";
import { toTitleKey } from "../tables/titles.ts";
import { isTotalLabel } from "../tables/totals.ts";
import { claimByCell, claimByTitle, recogniseUnit, type UnitClaim } from "../tables/units.ts";
import type { RawTable } from "../tables/values.ts";
import { findField, isDate, isScenarioRow, type Shape, toKey } from "./shapes.ts";

const END_TITLE =
  /^(?:(?:period|interval|hour|day|week|month|date|time|datum|zeit)(?:end|ending|ended|ende|bis)|end(?:of[a-z]+|date|time)?|ende|bis|until)(?:utc|local)?$/;
const CLOCK_TITLE = /^(?:(?:start)?time|hour(?:ending|beginning)?|he|uhrzeit|zeit|stunde|von|(?:settlement)?period)$/;
const FIELD_COLUMN = /^(?:variable|field|type|kind|attribute|parameter|series)$/;
export const ADVISE_STARTS = "a period goes by its start, so write the time at which each begins";

/** What a series gives. A weight may be a link's or a node's, so its kind may be open. */
export interface Subject {
  readonly field: SeriesField;
  readonly kind?: "link" | "node" | undefined;
}

export interface FoundSeries {
  /** The name of its sheet, in a workbook. */
  readonly sheet: string | undefined;
  readonly subject: Subject;
  readonly grid: Grid;
  readonly shape: Shape;
}

export interface SeriesTable extends Subject {
  readonly layout: Shape["layout"];
  /** Its file and sheet. */
  readonly place: string;
  /** Whether it is in the market's own workbook. */
  readonly isOwnSheet: boolean;
  /** The title over the times, which may name their zone. */
  readonly timeTitle: string;
  /** Tables of one column each: `effectiveAt`, `id`, and the field. In a long table they are all equally long. */
  readonly times: Table;
  readonly ids: Table;
  readonly amounts: Table;
  /** What it says of its unit, other than beside its ids. */
  readonly units: readonly UnitClaim[];
  /** The titles that the `column` option left out. */
  readonly ignored: readonly ColumnChoice[];
}

/** Which of a table's times, and which of its ids, an amount belongs to. */
export function locateAmount({ layout, times, ids }: SeriesTable, amount: number): [time: number, id: number] {
  if (layout === "long") return [amount, amount];
  const width = layout === "down" ? ids.length : times.length;
  const [row, column] = [Math.floor(amount / width), amount % width];
  return layout === "down" ? [row, column] : [column, row];
}

export function readSeriesTable(
  { grid, shape, subject }: FoundSeries,
  file: { readonly isCommaSeparated: boolean; readonly isOwnSheet: boolean; readonly choices: readonly ColumnChoice[] },
  options: ReadOptions,
): SeriesTable {
  const { field } = subject;
  const titles = grid.showRow(shape.row);
  const side = shape.layout === "across" ? shape.id : shape.time;
  const keys = titles.map(toTitleKey);
  const ignored = file.choices.filter(({ field, title }) => field === "ignore" && keys.includes(toTitleKey(title)));
  const isRead = (cell: number): boolean => {
    const position = grid.position(cell);
    if (position === side || ignored.some(({ title }) => toTitleKey(title) === keys[position])) return false;
    return shape.layout !== "across" || (position > side && !isTotalLabel(titles[position]));
  };
  const headerRow = grid.rowNumber(grid.listCells(shape.row)[0]);
  if (END_TITLE.test(toKey(titles[side] ?? ""))) {
    refuse(
      nameCell(grid.origin, headerRow, side),
      `${quote(titles[side])} names the periods by their ends; ${ADVISE_STARTS}`,
    );
  }
  const heads = grid.listCells(shape.row).filter(isRead);
  const positions = shape.layout === "long" ? [shape.value] : heads.map((cell) => grid.position(cell));
  if (shape.layout !== "long") grid.refuseMerges(shape.row, side);

  const units: UnitClaim[] = [];
  const unitsAt = shape.layout === "long" ? keys.findIndex((key) => /^(?:units?|uom)$/.test(key)) : -1;
  // A long table may keep several fields under "value", and name each row's field.
  const fieldsAt =
    shape.layout === "long" && findField(titles[shape.value]) === undefined
      ? keys.findIndex((key, position) => position !== shape.id && FIELD_COLUMN.test(key))
      : -1;
  const unitTexts = new Set<string>();
  const claimUnit = (cell: number): void => {
    const text = grid.show(cell);
    if (!unitTexts.has(text) && recogniseUnit(text) !== "") units.push(claimByCell(grid.place(cell), text, text));
    unitTexts.add(text);
  };
  const rowNumbers: number[] = [];
  const [sides, longIds, amounts]: number[][] = [[], [], []];
  const byPosition = new Int32Array(Math.max(titles.length, side + 1));
  for (let row = shape.row + 1; row < grid.rowCount; row++) {
    const cells = grid.listCells(row);
    byPosition.fill(NO_CELL);
    for (const cell of cells) byPosition[grid.position(cell)] = cell;
    const number = grid.rowNumber(cells[0]);
    const omission = findOmission(grid, shape, row, cells, byPosition[side]);
    if (omission !== undefined) {
      grid.noted[omission].push(number);
      if (row === shape.row + 1) cells.forEach(claimUnit);
      continue;
    }
    if (
      fieldsAt >= 0 &&
      byPosition[fieldsAt] !== NO_CELL &&
      (findField(grid.show(byPosition[fieldsAt])) ?? field) !== field
    )
      continue;
    const stray = cells.find((cell) => grid.position(cell) > side && !titles[grid.position(cell)]);
    if (stray !== undefined && (shape.layout !== "long" || grid.position(stray) >= titles.length)) {
      const advice = "give the column a title, or put quotes around an amount that holds the separator";
      refuse(grid.place(stray), `${quote(grid.show(stray))} has no title above it; ${advice}`);
    }
    if (unitsAt >= 0 && byPosition[unitsAt] !== NO_CELL && byPosition[positions[0]] !== NO_CELL)
      claimUnit(byPosition[unitsAt]);
    rowNumbers.push(number);
    sides.push(byPosition[side]);
    if (shape.layout === "long") longIds.push(byPosition[shape.id]);
    for (const position of positions) amounts.push(byPosition[position]);
  }
  if (amounts.length === 0) refuse(nameOrigin(grid.origin), "has a header, but no amounts below it");
  noteRows(grid, options);
  const clock = keys.findIndex((key, position) => position !== side && CLOCK_TITLE.test(key));
  // Down the rows a date repeats for each hour. In a long table, it may do so only for each id.
  const isSame = (cells: readonly number[]): boolean => grid.show(cells[0]) === grid.show(cells[1]);
  if (
    clock >= 0 &&
    shape.layout !== "across" &&
    sides.length > 1 &&
    !sides.includes(NO_CELL) &&
    !longIds.includes(NO_CELL) &&
    isSame(sides) &&
    (shape.layout === "down" || isSame(longIds))
  ) {
    const advice = "put each period's date and starting time in one cell, as in 2030-05-01 06:00";
    refuse(nameCell(grid.origin, headerRow, clock), `${quote(titles[clock])} stands apart from the dates; ${advice}`);
  }

  type Picked = readonly [cells: readonly number[], place: (index: number) => string];
  const pickColumns = (cells: readonly number[], at: readonly number[], name?: string): Picked => [
    cells,
    (index) => nameCell(grid.origin, rowNumbers[Math.floor(index / at.length)], at[index % at.length], name),
  ];
  const toRaw = (name: Field, [cells, place]: Picked): RawTable => ({
    kind: subject.kind === "node" ? "nodes" : "links",
    length: cells.length,
    columns: [{ field: name, ...grid.pick(cells) }],
    place,
  });
  const down = pickColumns(sides, [side]);
  const other: Picked =
    shape.layout === "long" ? pickColumns(longIds, [shape.id]) : [heads, (index) => grid.place(heads[index])];
  const raws = [
    toRaw("effectiveAt", shape.layout === "across" ? other : down),
    toRaw("id", shape.layout === "across" ? down : other),
    toRaw(field, pickColumns(amounts, positions, field)),
  ];
  units.push(...findFormatUnits(raws[2], QUANTITIES));
  if (shape.layout === "long") {
    units.push(claimByTitle(nameCell(grid.origin, headerRow, shape.value), titles[shape.value]));
  }
  const [times, ids, values] = readRawTables(raws, file.isCommaSeparated, options);
  const idTitle = shape.layout === "down" ? "" : toKey(titles[shape.id] ?? "");
  return {
    field,
    kind: subject.kind ?? (["link", "node"] as const).find((kind) => idTitle.startsWith(kind)),
    layout: shape.layout,
    place: nameOrigin(grid.origin),
    timeTitle: (titles[side] ?? "") + findZoneRemark(grid, shape, keys.indexOf("timezone")),
    times,
    ids,
    amounts: values,
    units: field === "weight" ? [] : units,
    ignored,
    isOwnSheet: file.isOwnSheet,
  };
}

/** A long table may name its zone in a column, as an export does. That counts as a remark in the title of its times. */
function findZoneRemark(grid: Grid, shape: Shape, position: number): string {
  if (shape.layout !== "long" || position < 0) return "";
  let zone: string | undefined;
  for (let row = shape.row + 1; row < grid.rowCount; row++) {
    const cell = grid.listCells(row).find((cell) => grid.position(cell) === position);
    if (cell === undefined) continue;
    zone ??= grid.show(cell);
    if (grid.show(cell) !== zone)
      refuse(grid.place(cell), `is not ${quote(zone)}, as above; give all times in one zone`);
  }
  return zone === undefined ? "" : ` (${zone})`;
}

/** A row of totals, a remark or a row of units has no period. Across, a row of totals is known only by the market's ids. */
function findOmission(
  grid: Grid,
  shape: Shape,
  row: number,
  cells: readonly number[],
  name: number,
): "totals" | "notes" | undefined {
  if (name !== NO_CELL && shape.layout !== "across" && /^\d/.test(grid.show(name))) return undefined;
  if (shape.layout === "across")
    return cells.length === 1 && /\s.*\s|:/.test(grid.show(cells[0])) ? "notes" : undefined;
  if (name !== NO_CELL && isDate(grid, name)) return undefined;
  if (isTotalLabel(grid.show(cells[0]))) return "totals";
  if (row === shape.row + 1 && isScenarioRow(grid, cells)) return "notes";
  const hasWordsOnly = !cells.some((cell) => grid.isNumeric(cell));
  return hasWordsOnly && (cells.length === 1 || row === shape.row + 1) ? "notes" : undefined;
}
