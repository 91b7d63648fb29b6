// The three layouts of a time series: periods down the rows, periods across, and one row for each id and period.
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import type { Grid } from "../market/grid.ts";
import type { SeriesField } from "../options.ts";
import { looksLikeDate, parseSerialDate } from "../tables/dates.ts";
import { CAPACITY_TITLES, DEMAND_TITLES, SUPPLY_TITLES } from "../tables/layouts.ts";
import { splitRemark, toTitleKey } from "../tables/titles.ts";
import { parsePeriodStart } from "./times.ts";

const TIME_TITLE =
  /^(?:(?:period|interval|delivery|local|utc)?(?:start)?(?:date|day|time|datetime|timestamp|hour)?(?:start|utc|local)?|periods|snapshots?|(?:time)?step|week|month|t|datum|zeit|tag)$/;
const ID_TITLES = [
  ...["id", "link", "linkid", "node", "nodeid", "supplier", "demander"],
  ...["name", "bus", "site", "location", "place"],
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
const isFirstNumber = (text: string): boolean => text === "0" || text === "1";

export function isDate(grid: Grid, cell: number): boolean {
  const text = grid.show(cell);
  return (looksLikeDate(grid.cell(cell)) && /\d/.test(text)) || parsePeriodStart(text) !== undefined;
}

export function findShape(grid: Grid, field: SeriesField): Shape | undefined {
  for (let row = 0; row < Math.min(grid.rowCount - 1, limits.rowsAboveHeader); row++) {
    const titles = grid.showRow(row);
    const shape = findLong(grid, row, titles, field) ?? findDown(grid, row, titles) ?? findAcross(grid, row, titles);
    if (shape !== undefined) return shape;
  }
  return undefined;
}

function findLong(grid: Grid, row: number, titles: readonly string[], field: SeriesField): Shape | undefined {
  const keys = titles.map(toKey);
  const find = (wanted: readonly string[]): number | undefined =>
    wanted.map((key) => keys.indexOf(key)).find((position) => position >= 0);
  const id = find(ID_TITLES);
  if (id === undefined) return undefined;
  const dated = grid
    .listCells(row + 1)
    .filter((cell) => isDate(grid, cell) && grid.position(cell) !== id)
    .map((cell) => grid.position(cell));
  const titled = [...titles.keys()].filter((position) => isTimeTitle(titles[position]));
  const time = titled.find((position) => dated.includes(position)) ?? titled[0] ?? dated[0];
  if (time === undefined) return undefined;
  const others = [...keys.keys()].filter((position) => keys[position] !== "" && position !== id && position !== time);
  const isOfAnotherField = Object.values(FIELD_TITLES).some((list) => list.includes(keys[others[0]]));
  const only = others.length === 1 && !isOfAnotherField ? others[0] : undefined;
  const value = find([...FIELD_TITLES[field], ...VALUE_TITLES]) ?? only;
  // A column of amounts may have an id such as "site" for its title.
  const idCell = grid.listCells(row + 1).find((cell) => grid.position(cell) === id);
  const mayBeAmounts = idCell === undefined || grid.isNumeric(idCell);
  if (value === undefined || (value === only && mayBeAmounts && !/id$|link|node/.test(keys[id]))) return undefined;
  const twin = keys.lastIndexOf(keys[value]);
  if (twin !== value)
    refuse(grid.place(grid.listCells(row)[0]), `two columns could be the ${field}; rename or remove one`);
  return { layout: "long", row, time, id, value };
}

function findDown(grid: Grid, row: number, titles: readonly string[]): Shape | undefined {
  const own = grid.listCells(row);
  // A row of units may follow the header, or one in which pandas names its index.
  const next = grid.listCells(row + 1);
  const isAside =
    !next.some((cell) => grid.isNumeric(cell) || isDate(grid, cell)) &&
    (next.length === 1 || (isTimeTitle(grid.show(own[0])) && !isTimeTitle(grid.show(next[0]))));
  const below = isAside && row + 2 < grid.rowCount ? grid.listCells(row + 2) : next;
  const first = below.find((cell) => isDate(grid, cell)) ?? below[0];
  const time = grid.position(first);
  const corner = titles[time] ?? "";
  // An id may look like a date, but only beside a titled column of dates.
  const hasTimesAcross =
    own.some((cell) => isDate(grid, cell)) && (isAside || !isTimeTitle(corner) || !isDate(grid, first));
  if (!own.some((cell) => grid.position(cell) !== time) || hasTimesAcross) return undefined;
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
  const id = grid.position(below[0]);
  const times = grid.listCells(row).filter((cell) => grid.position(cell) > id);
  // A line such as "Printed, 2027-01-05" above the header has no amounts below it.
  const hasAmounts = below.slice(1).some((cell) => grid.isNumeric(cell) || /^(?:unlimited|inf)/i.test(grid.show(cell)));
  if (times.length === 0 || !hasAmounts || below.some((cell) => cell !== below[0] && isDate(grid, cell)))
    return undefined;
  const isTimed = times.some((cell) => isDate(grid, cell)) || countsUp(titles.slice(id + 1));
  return isTimed ? { layout: "across", row, id } : undefined;
}

function countsUp([first, second]: readonly string[]): boolean {
  return isFirstNumber(first) && (second === undefined || Number(second) === Number(first) + 1);
}
