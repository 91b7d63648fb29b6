// What an exported workbook says of its market, on the sheet About.
import { type Settings, settingsSchema } from "../../market/market-schema.ts";
import { periodsSchema, toCalendar } from "../../market/periods.ts";
import { parseWith, relocate, restating } from "../../support/input-error.ts";
import { Grid } from "../market/grid.ts";
import { tidyText } from "../spreadsheet-text.ts";
import type { SheetSource } from "../tables/read-sheets.ts";

export const ABOUT_SHEET = "About";

/** The name of each setting's row. */
const ROWS = {
  start: "start",
  length: "period length",
  count: "periods",
  timeZone: "time zone",
  rule: "rule",
  unit: "unit",
  lot: "lot",
};

/** Undefined unless the workbook states a calendar, or format 3. The exports of earlier formats are read as any table is. */
export async function readStated(source: SheetSource): Promise<Settings | undefined> {
  if (!source.names.includes(ABOUT_SHEET)) return undefined;
  const [grid] = source.read((origin) => new Grid(origin, true), ABOUT_SHEET);
  const rows = Array.from({ length: grid.rowCount }, (_, row) => grid.listCells(row));
  const find = (name: string): number | undefined => rows.find(([first]) => grid.show(first) === name)?.[1];
  if (find("about") === undefined || (find(ROWS.length) ?? find("format")) === undefined) return undefined;
  const cells = new Map(Object.entries(ROWS).map(([setting, name]) => [setting, find(name)]));
  const values = [...cells].flatMap(([setting, at]) => {
    if (at === undefined) return [];
    const cell = grid.cell(at);
    return [[setting, typeof cell !== "string" && "value" in cell ? cell.value : tidyText(grid.show(at))]];
  });
  const { start, length, count, timeZone, ...settings } = Object.fromEntries(values);
  const locate = relocate((path) => {
    const at = cells.get(String(path.at(-1)));
    return at === undefined ? `sheet ${ABOUT_SHEET}, ${Reflect.get(ROWS, String(path.at(-1)))}` : grid.place(at);
  });
  return restating(locate, () => {
    if (length === undefined) return parseWith(settingsSchema, settings);
    const zone = timeZone === undefined || timeZone === "UTC" ? {} : { timeZone };
    const periods = parseWith(periodsSchema, { start, length, count: Number(count), ...zone });
    toCalendar(periods);
    return { ...parseWith(settingsSchema, settings), periods };
  });
}
