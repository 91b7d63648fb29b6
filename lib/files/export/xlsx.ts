// A workbook with a sheet for each table: ids as text, amounts as numbers, times as dates, and a frozen header.
import writeExcelFile, { type Cell, type CellObject } from "write-excel-file/universal";
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";
import { guardWorkbookText } from "../spreadsheet-text.ts";
import { ABOUT_FIELDS, type About, type ExportColumn, type ExportTable, readCell, tabulate } from "./tables.ts";

const DIGITS_A_SPREADSHEET_KEEPS = 15;
const DECIMAL = /^-?\d+(?:\.\d+)?$/;
/** Spreadsheets disagree about earlier days. */
const FIRST_DATE = "1900-03-01";
const WIDTHS = { least: 12, most: 80 };
const ROWS_TO_MEASURE = 200;

/** `about` becomes a last sheet, after the fields of any `summary`. */
export async function writeXlsx(
  tables: readonly ExportTable[],
  about: About = {},
  summary: Readonly<Record<string, string | undefined>> = {},
): Promise<Uint8Array> {
  const long = tables.find(({ length }) => length > limits.sheetRows);
  if (long !== undefined) {
    refuse(
      "",
      `${withCommas(long.length)} rows are more than the limit of ${withCommas(limits.sheetRows)} for a sheet; use CSV`,
    );
  }
  const facts = [...ABOUT_FIELDS.map((field) => [field, about[field]]), ...Object.entries(summary)].filter(
    ([, value]) => value,
  );
  const aboutTable = tabulate("About", facts, [
    { title: "about", cell: ([name]) => name },
    { title: "this export", cell: ([, value]) => value },
  ]);
  const sheets = [...tables, ...(facts.length > 0 ? [aboutTable] : [])].map(({ name, length, columns, isGrid }) => {
    const header = columns.map(
      ({ title, isAmount, hasTimeTitle }): Cell => ({
        ...(hasTimeTitle ? toDate(title) : toText(title)),
        fontWeight: "bold",
        align: isAmount ? "right" : "left",
      }),
    );
    const rows = Array.from({ length }, (_, row) => columns.map((column) => toCell(column, row)));
    return {
      sheet: name,
      data: [header, ...rows],
      columns: columns.map((column) => ({ width: measure(column, length) })),
      stickyRowsCount: 1,
      stickyColumnsCount: isGrid ? 1 : undefined,
    };
  });
  return new Uint8Array(await (await writeExcelFile(sheets).toBlob()).arrayBuffer());
}

function measure(column: ExportColumn, length: number): number {
  const lengths = Array.from({ length: Math.min(length, ROWS_TO_MEASURE) }, (_, row) => readCell(column, row).length);
  // A date that does not fit shows as ####, so there is room for an offset in any row.
  if (column.isTime && lengths[0] > FIRST_DATE.length) lengths.push("2027-10-31 02:00+02:00".length);
  return Math.min(WIDTHS.most, Math.max(WIDTHS.least, column.title.length, ...lengths) + 2);
}

function toCell(column: ExportColumn, row: number): Cell {
  const text = readCell(column, row);
  if (text === "") return null;
  // An amount that stays text gets no text format, so that a number typed over it is a number.
  if (column.isAmount)
    return toNumber(text, column.isRounded ?? false) ?? { value: guardWorkbookText(text), align: "right" };
  return column.isTime ? toDate(text) : toText(text);
}

/** A spreadsheet's date has no zone, so where the clock shows a time twice, its format adds the offset from UTC. */
function toDate(label: string): CellObject {
  if (label < FIRST_DATE) return toText(label);
  const [date, time, offset] = [label.slice(0, 10), label.slice(11, 16), label.slice(16)];
  const format = `yyyy-mm-dd${time && " hh:mm"}${offset && `"${offset}"`}`;
  return { value: new Date(`${date}T${time || "00:00"}Z`), type: Date, format, align: "left" };
}

function toText(text: string): CellObject {
  // The format keeps an id text when it is edited, too.
  return { value: guardWorkbookText(text).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_"), type: String, format: "@" };
}

/** Undefined for an amount that a spreadsheet's number would change. */
function toNumber(text: string, mayCutDecimals: boolean): number | undefined {
  if (!DECIMAL.test(text)) return undefined;
  const spare = text.replace(/^[-0.]+|\./g, "").length - DIGITS_A_SPREADSHEET_KEEPS;
  if (spare <= 0) return Number(text);
  const places = text.includes(".") ? text.length - text.indexOf(".") - 1 : 0;
  return mayCutDecimals && spare <= places ? Number(text.slice(0, -spare)) : undefined;
}
