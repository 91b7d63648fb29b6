import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { counted, printable, quote } from "../../support/text.ts";
import { type ReadOptions, spellOption } from "../options.ts";
import { Collector } from "../tables/collector.ts";
import type { Layout } from "../tables/header.ts";
import { type Cell, cellPlace, type Table } from "../tables/table.ts";
import { refuseDamaged } from "./archive.ts";
import { numberCell } from "./number-cell.ts";
import { cellText, openWorkbook, type Sheet, type Workbook } from "./workbook.ts";

const NOT_CALCULATED = { fault: "is a formula that was never calculated; open the workbook, and save it again" };

/** Reads the sheet that is named or, of those that are not hidden, the only one with the layout's header. */
export function collectWorkbook(bytes: Uint8Array, layout: Layout, options: ReadOptions): Collector {
  const workbook = openWorkbook(bytes);
  const wanted = options.sheet?.trim().toLowerCase();
  const sheets = workbook.sheets.filter(({ name, isHidden }) =>
    wanted === undefined ? !isHidden : name.trim().toLowerCase() === wanted,
  );
  if (sheets.length === 0) {
    const names = workbook.sheets.map(({ name }) => quote(name)).join(", ");
    refuse("", `has no ${wanted === undefined ? "visible sheet" : `sheet ${quote(wanted)}`}; its sheets are ${names}`);
  }
  const collectors = sheets.map((sheet) => collectSheet(workbook, sheet, layout));
  const filled = collectors.filter(({ table }) => table !== undefined && table.rows.length > 0);
  if (filled.length > 1) {
    const choices = filled.map(({ table }) => spellOption(options, "sheet", quote(table?.sheet ?? "")));
    refuse("", `has ${filled.length} sheets that could be meant; set ${choices.join(" or ")}`);
  }
  return (
    filled[0] ??
    collectors.find(({ table }) => table !== undefined) ??
    collectors.reduce((best, other) => (other.closest.found > best.closest.found ? other : best))
  );
}

/** The column of a reference such as "AB12", from 0. */
function positionOf(reference: string): number {
  let position = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) position = position * 26 + (reference.charCodeAt(at) & 31);
  return position >= 1 && position <= limits.tableColumns ? position - 1 : refuseDamaged();
}

function collectSheet(workbook: Workbook, { name, path }: Sheet, layout: Layout): Collector {
  const collector = new Collector(layout, workbook.sheets.length > 1 ? name : undefined);
  let cells: Cell[] = [];
  let cell: Record<string, string | undefined> = {};
  let [row, position, hiddenRows, stored] = [0, -1, 0, ""];
  let [isHidden, isFormula, isValue, isPronunciation, isWhole] = [false, false, false, false, false];
  workbook.archive.visit(path, {
    open(tag, attributes) {
      isValue = (tag === "v" || tag === "t") && !isPronunciation;
      if (tag === "c") {
        cell = attributes();
        position = cell.r === undefined ? position + 1 : positionOf(cell.r);
        stored = "";
        isFormula = false;
      } else if (tag === "row") {
        const { r, hidden } = attributes();
        [cells, row, position, isHidden] = [[], Number(r ?? row + 1), -1, hidden === "1" || hidden === "true"];
      } else if (tag === "f") isFormula = true;
      else if (tag === "rPh") isPronunciation = true;
      else if (tag === "mergeCell" && collector.table) spreadMerged(collector.table, attributes().ref ?? "");
    },
    text(text) {
      if (isValue) stored += text;
    },
    close(tag) {
      isValue = false;
      if (tag === "c") {
        if (position >= limits.tableColumns) refuseDamaged();
        if (stored !== "") cells[position] = cellOf(workbook, cell, stored, isFormula);
        else if (isFormula && cell.t !== "str") cells[position] = NOT_CALCULATED;
      } else if (tag === "row") hiddenRows += Number(collector.add(cells, row) && isHidden);
      else if (tag === "rPh") isPronunciation = false;
      else if (tag === "worksheet") isWhole = true;
    },
    isDone: () => collector.gaveUp,
  });
  if (!isWhole && !collector.gaveUp) refuseDamaged();
  if (hiddenRows > 0) collector.warnings.push(`read with the rest: ${counted(hiddenRows, "hidden row")}`);
  return collector;
}

function cellOf(
  { strings, formats }: Workbook,
  { t: type = "n", s: style = "0" }: Record<string, string | undefined>,
  stored: string,
  isFormula: boolean,
): Cell {
  if (type === "s") return strings[Number(stored)] ?? refuseDamaged();
  if (type === "n") return numberCell(stored.trim(), formats[Number(style)] ?? "plain", isFormula);
  if (type === "d") return numberCell(stored, "date", isFormula);
  if (type === "b") return stored === "0" ? "FALSE" : "TRUE";
  if (type === "e") return { fault: `holds the error ${printable(stored)}; mend its formula` };
  return cellText(stored);
}

/** A cell that is merged down over several rows is stored in the first, and meant for all. */
function spreadMerged(table: Table, range: string): void {
  const [, first, top, bottom] = /^([A-Z]+(\d+)):[A-Z]+(\d+)$/.exec(range) ?? [];
  if (first === undefined) return;
  const { rows, columns } = table;
  const [field, column] = [...columns].find(([, { position }]) => position === positionOf(first)) ?? [];
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle] < Number(top)) low = middle + 1;
    else high = middle;
  }
  if (column === undefined || rows[low] !== Number(top)) return;
  for (let index = low + 1; rows[index] <= Number(bottom); index++) {
    if (field === "capacity") {
      refuse(cellPlace(table, low, field), "is merged over several links; give each link a capacity of its own");
    }
    column.cells[index] = column.cells[low];
  }
}
