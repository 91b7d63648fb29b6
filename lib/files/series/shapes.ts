// The three layouts of a time series: periods down the rows, periods across, and one row for each id and period.
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import type { Grid } from "../market/grid.ts";
import type { SeriesField } from "../options.ts";
import { nameRow } from "../tables/cells.ts";
import { looksLikeDate, parsePeriodNumber, parsePeriodStart, parseSerialDate } from "../tables/dates.ts";
import { CAPACITY_TITLES, DEMAND_TITLES, SUPPLY_TITLES } from "../tables/layouts.ts";
import { isPlaceholder } from "../tables/numbers.ts";
import { quoteTitles, splitRemark, toTitleKey } from "../tables/titles.ts";

const TIME_TITLE =
  /^(?:(?:period|interval|delivery|local|utc)?(?:start)?(?:date|day|time|datetime|timestamp|hour)?(?:start|utc|local)?|periods|snapshots?|(?:time)?step|week|month|t|datum|zeit|tag|(?:date|time|datum|zeit)(?:from|von))$/;
const ID_TITLES = [
  ...["id", "link", "linkid", "node", "nodeid", "supplier", "demander"],
  ...["variable", "name", "bus", "site", "location", "place"],
];
const FIELD_TITLES: Readonly<Record<SeriesField, readonly string[]>> = {
  capacity: CAPACITY_TITLES,
  supply: SUPPLY_TITLES,
  demand: DEMAND_TITLES,
  weight: ["weight"],
};
const VALUE_TITLES = ["value", "amount", "quantity", "volume", "0"];

/** `row` is the header, counted among the rows that hold something. The other numbers are positions. */
export type Shape = { readonly row: number } & (
  | { readonly layout: "down"; readonly time: number }
  | { readonly layout: "across"; readonly id: number }
  | { readonly layout: "long"; readonly time: number; readonly id: number; readonly value: number }
);

export const toKey = (title: string): string => toTitleKey(splitRemark(title).name);
const isTimeTitle = (title: string): boolean => toKey(title) !== "" && TIME_TITLE.test(toKey(title));
const isFirstNumber = (text: string): boolean => parsePeriodNumber(text) <= 1;

/** The field that a word such as "Supply" stands for. */
export function findField(text: string): string | undefined {
  return Object.entries(FIELD_TITLES).find(([, keys]) => keys.includes(toKey(text)))?.[0];
}

export function isDate(grid: Grid, cell: number): boolean {
  const text = grid.show(cell);
  return (looksLikeDate(grid.cell(cell)) && /\d/.test(text)) || parsePeriodStart(text) !== undefined;
}

/** Whether a cell holds an amount, or what programs write in place of one. */
function isAmount(grid: Grid, cell: number): boolean {
  const text = grid.show(cell);
  return (/^[-+.,]?\d|^(?:unlimited|inf|infinity)$/i.test(text) && !isDate(grid, cell)) || isPlaceholder(text);
}

/** Below the ids, Pywr numbers the scenarios. Where there is only one, the row says nothing. */
export function isScenarioRow(grid: Grid, [first, ...rest]: readonly number[]): boolean {
  return /^(?:default|scenario)$/i.test(grid.show(first)) && rest.every((cell) => grid.show(cell) === "0");
}

export function findShape(grid: Grid, field: SeriesField): Shape | undefined {
  for (let row = 0; row < Math.min(grid.rowCount - 1, limits.rowsAboveHeader); row++) {
    const [first, second] = grid.listCells(row);
    // This is a period's row, so no header can follow.
    if (second !== undefined && isDate(grid, first) && isAmount(grid, second)) return undefined;
    const titles = grid.showRow(row);
    const shape = findLong(grid, row, titles, field) ?? findDown(grid, row, titles) ?? findAcross(grid, row, titles);
    if (shape !== undefined) return shape;
  }
  return undefined;
}

/** A long table is known by its titles, or by a first row of a date, a word and an amount. */
function findLong(grid: Grid, row: number, titles: readonly string[], field: SeriesField): Shape | undefined {
  const keys = titles.map(toKey);
  const find = (wanted: readonly string[]): number | undefined =>
    wanted.map((key) => keys.indexOf(key)).find((position) => position >= 0);
  const below = grid.listCells(row + 1);
  const findBelow = (test: (cell: number) => boolean): number[] =>
    below.filter(test).map((cell) => grid.position(cell));
  const dated = findBelow((cell) => isDate(grid, cell));
  const titled = [...titles.keys()].filter((position) => isTimeTitle(titles[position]));
  const time = titled.find((position) => dated.includes(position)) ?? titled[0] ?? dated[0];
  if (time === undefined || grid.listCells(row).some((cell) => isDate(grid, cell))) return undefined;
  const others = [...keys.keys()].filter((position) => keys[position] !== "" && position !== time);
  const words = findBelow((cell) => !isAmount(grid, cell) && /\p{L}/u.test(grid.show(cell)));
  const named = find([...FIELD_TITLES[field], ...VALUE_TITLES]);
  const further = grid.showRow(Math.min(row + 2, grid.rowCount - 1));
  const mayBeId =
    others.length === 2 &&
    !/^\d/.test(further[others[0]] ?? "") &&
    dated.length === 1 &&
    words.includes(others[0]) &&
    !words.includes(others[1]);
  const id = find(ID_TITLES) ?? (mayBeId ? others[0] : undefined);
  // A column of amounts may have an id such as "site" for its title.
  if (id === undefined || (named === undefined && !words.includes(id) && !/id$|link|node/.test(keys[id])))
    return undefined;
  const rest = others.filter((position) => position !== id);
  const isOfAField = findField(titles[rest[0]] ?? "") !== undefined;
  const value = named ?? (rest.length === 1 && !isOfAField ? rest[0] : undefined);
  const place = nameRow(grid.origin, grid.rowNumber(grid.listCells(row)[0]));
  if (value === undefined) {
    if (dated.length === 0 || !words.includes(id)) return undefined;
    refuse(place, `the header has no column "${field}", only ${quoteTitles(titles)}`);
  }
  if (keys.lastIndexOf(keys[value]) !== value) refuse(place, `two columns could be the ${field}; rename or remove one`);
  return { layout: "long", row, time, id, value };
}

function findDown(grid: Grid, row: number, titles: readonly string[]): Shape | undefined {
  const own = grid.listCells(row);
  // A row of units may follow the header, or one in which pandas names its index.
  const next = grid.listCells(row + 1);
  const isAside =
    isScenarioRow(grid, next) ||
    (!next.some((cell) => grid.isNumeric(cell) || isDate(grid, cell)) &&
      (next.length === 1 ||
        (isTimeTitle(grid.show(own[0])) && !isTimeTitle(grid.showRow(row + 1)[grid.position(own[0])] ?? ""))));
  const below = isAside && row + 2 < grid.rowCount ? grid.listCells(row + 2) : next;
  const first = below.find((cell) => isDate(grid, cell)) ?? below[0];
  const time = grid.position(first);
  const corner = titles[time] ?? "";
  // An id may look like a date, but only beside a titled column of dates.
  const hasTimesAcross =
    own.some((cell) => isDate(grid, cell)) && (isAside || !isTimeTitle(corner) || !isDate(grid, first));
  if (!own.some((cell) => grid.position(cell) !== time) || hasTimesAcross) return undefined;
  // The row below may be a line such as "Printed, 2027-01-05", or a header with the periods across.
  const isOfAmounts = (cell: number): boolean =>
    cell === first || isAmount(grid, cell) || (cell > first && !isDate(grid, cell));
  if (!isTimeTitle(corner) && !below.every(isOfAmounts)) return undefined;
  const text = grid.show(first);
  if (isDate(grid, first) || (isTimeTitle(corner) && /\d/.test(text))) return { layout: "down", row, time };
  if (corner !== "" || !(isFirstNumber(text) || parseSerialDate(text))) return undefined;
  if (countsUp(titles.slice(time + 1))) {
    const advice = 'title the first column "period" or "id"';
    refuse(grid.place(own[0]), `both the rows and the columns are numbered, so either could be the periods; ${advice}`);
  }
  return { layout: "down", row, time };
}

function findAcross(grid: Grid, row: number, titles: readonly string[]): Shape | undefined {
  const below = grid.listCells(row + 1);
  // Columns that describe the ids may stand before them.
  const firstDate = grid.listCells(row).find((cell) => isDate(grid, cell));
  const before = titles.slice(0, firstDate === undefined ? 0 : grid.position(firstDate)).map(toKey);
  const titled = before.findIndex((key) => /^(?:(?:link|node)(?:id)?|id)$/.test(key));
  const id = titled >= 0 ? titled : grid.position(below[0]);
  const times = grid.listCells(row).filter((cell) => grid.position(cell) > id);
  // A line such as "Printed, 2027-01-05" above the header has no amounts below it.
  const hasAmounts = below.slice(1).some((cell) => isAmount(grid, cell));
  if (times.length === 0 || !hasAmounts || below.some((cell) => cell !== below[0] && isDate(grid, cell)))
    return undefined;
  const isIdTitle = ID_TITLES.includes(toKey(titles[id] ?? ""));
  const isTimed =
    times.some((cell) => isDate(grid, cell)) ||
    (isIdTitle && parseSerialDate(grid.show(times[0])) !== undefined) ||
    // In a list of nodes, "Town, 1" is no header of one period.
    (countsUp(titles.slice(id + 1)) && (times.length > 1 || isIdTitle || !titles[id]));
  return isTimed ? { layout: "across", row, id } : undefined;
}

function countsUp([first, second]: readonly string[]): boolean {
  return isFirstNumber(first) && (second === undefined || parsePeriodNumber(second) === parsePeriodNumber(first) + 1);
}
