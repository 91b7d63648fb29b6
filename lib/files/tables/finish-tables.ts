// Checks the tables that were picked, tells the user what was left out, and turns their cells into values.
import { refuse } from "../../support/input-error.ts";
import { type Phrase, phrase } from "../../support/phrase.ts";
import { counted, quote } from "../../support/text.ts";
import { type Field, type ReadOptions, readColumnAs } from "../options.ts";
import { columnLetters, nameCell, nameOrigin, nameRow, type Origin } from "./cells.ts";
import type { Collector, Finding } from "./collector.ts";
import { dropCurrency, findFormatUnits, noteDoubts } from "./formats.ts";
import { findUnread } from "./header.ts";
import { QUANTITIES, TIME_TERMS } from "./layouts.ts";
import { spreadMerges } from "./merges.ts";
import { findIndexes, type Locator, type Table } from "./table.ts";
import { quoteTitles, splitRemark, toTitleKey } from "./titles.ts";
import { findTotals } from "./totals.ts";
import { checkUnits, claimByTitle } from "./units.ts";
import { findDecimalMark, type RawTable, readValues } from "./values.ts";

const ROWS_NAMED = 5;

export interface PickedFile {
  readonly tables: readonly Collector[];
  readonly isCommaSeparated: boolean;
}

/** Each file has its own decimal mark, but all have one unit. The tables come in the order given. */
export function finishTables(files: readonly PickedFile[], options: ReadOptions): Table[] {
  const collectors = files.flatMap(({ tables }) => tables);
  for (const table of collectors) checkHeader(table, options);
  const raws = files.map(({ tables }) => tables.map((table) => toRawTable(table, options)));
  const claims = [
    ...collectors.flatMap(findTitleUnits),
    ...raws.flat().flatMap((raw) => findFormatUnits(raw, QUANTITIES)),
  ];
  checkUnits(claims, options);
  const tables = files.flatMap(({ isCommaSeparated }, file) => readRawTables(raws[file], isCommaSeparated, options));
  return tables.map((table, at) => {
    const { totals, doubtful, rest } = findTotals(collectors[at].endsInCaption ? dropLastRow(table) : table);
    const { origin, rows, noted } = collectors[at];
    noted.totals.push(...totals.slice(0, ROWS_NAMED + 1).map((index) => rows[index]));
    noteRows(collectors[at], options);
    if (doubtful !== undefined) {
      options.warn?.(
        `${nameRow(origin, rows[doubtful])} is labelled as a total, but is not the sum: read like the rest`,
      );
    }
    return rest;
  });
}

function dropLastRow(table: Table): Table {
  return table.select(findIndexes(table.length - 1, () => true));
}

/** The tables of one file. */
export function readRawTables(given: readonly RawTable[], isCommaSeparated: boolean, options: ReadOptions): Table[] {
  const raws = given.map((raw) => dropCurrency(raw, options));
  const mark = findDecimalMark(raws, isCommaSeparated, options);
  return raws.map((raw) => {
    noteDoubts(raw, options);
    return readValues(raw, mark, options);
  });
}

function toRawTable(table: Collector, { nameField = String }: ReadOptions): RawTable {
  spreadMerges(table);
  const { header, origin, length, rows } = table;
  const columns = table.columns.map(({ field, cells }) => ({
    field,
    texts: cells.texts.finish(),
    others: cells.others,
  }));
  return {
    kind: header.layout.kind,
    length,
    columns,
    place: makeLocator(origin, Int32Array.from(rows), header.positions, nameField),
  };
}

/** A function of its own, so that the closure keeps no cells in memory. */
function makeLocator(
  origin: Origin,
  rows: Int32Array,
  positions: ReadonlyMap<Field, readonly number[]>,
  nameField: (field: Field) => string,
): Locator {
  return (index, field) => {
    const position = field && positions.get(field)?.[0];
    return field === undefined || position === undefined
      ? nameRow(origin, rows[index])
      : nameCell(origin, rows[index], position, nameField(field));
  };
}

function findTitleUnits({ columns, header, origin, headerRow }: Collector): ReturnType<typeof claimByTitle>[] {
  const quantities = columns.filter(({ field }) => QUANTITIES.includes(field));
  return quantities.map(({ position }) => claimByTitle(nameRow(origin, headerRow), header.titles[position]));
}

function checkHeader(table: Collector, options: ReadOptions): void {
  const { header, origin, headerRow } = table;
  const { nameField = String } = options;
  for (const [field, positions] of header.positions) {
    if (positions.length === 1) continue;
    const [first, second] = positions.map(columnLetters);
    refuse(
      nameRow(origin, headerRow),
      `columns ${first} and ${second} could both be the ${nameField(field)}; rename or remove one`,
    );
  }
  for (const finding of table.findings) {
    refuse(nameCell(origin, finding.row, finding.position), describeFinding(finding, table));
  }

  const warn = makeWarner(origin, options);
  const unread = findUnread(header);
  const titles = unread.map((position) => header.titles[position]);
  if (titles.length > 0) warn(`columns not read: ${quoteTitles(titles)}`);
  for (const [field, keys] of Object.entries(header.layout.onRequest ?? {}) as [Field, string[]][]) {
    const title = titles.find((title) => keys.includes(toTitleKey(splitRemark(title).name)));
    if (title === undefined || header.positions.has(field)) continue;
    if (TIME_TERMS.includes(field)) {
      warn(`${quote(title)} is read only in a market with periods, which come from a time series`);
      continue;
    }
    const when = field === "priority" ? " in a market without periods" : "";
    warn(phrase`to read ${quote(title)} as the ${nameField(field)}${when}, set ${readColumnAs([field, title])}`);
  }
  for (const { position, field } of table.hiddenColumns)
    warn(`column ${columnLetters(position)} is hidden, and read as the ${nameField(field)}`);
}

function describeFinding({ hazard, position, shown }: Finding, { header }: Collector): Phrase {
  const title = header.titles[position];
  const found = `${quote(title)} is ${quote(shown)} here`;
  const otherwise = phrase`If the column is something else, set ${readColumnAs(["ignore", title])}`;
  const reason = "one report could then leave a round with no answer";
  if (hazard === "lower bound")
    return phrase`${found}, and a lower bound (a minimum flow) is not offered: ${reason}. ${otherwise}`;
  if (hazard === "loss") return phrase`${found}, and losses are not offered: ${reason}. ${otherwise}`;
  if (hazard === "second unit") return phrase`${found}, but another unit above; give all amounts in one. ${otherwise}`;
  if (hazard === "date") {
    const [start, end] = (["effectiveAt", "expiresAt"] as const).map((field) => readColumnAs([field, title]));
    return phrase`${found}, which looks like a date or a time; for a row's start set ${start}, and for its end ${end}, each with its date and time in one cell. ${otherwise}`;
  }
  const way = header.positions.has("node")
    ? "only links have a capacity or a cost, so make such a node two nodes and a link"
    : "a link has one capacity and one cost for each unit, so two directions need two links";
  return phrase`${found}, which would change the answer; ${way}. ${otherwise}`;
}

function makeWarner(origin: Origin, options: ReadOptions): (message: Phrase) => void {
  const name = nameOrigin(origin);
  return (message) => options.warn?.(name === "" ? message : phrase`${name}: ${message}`);
}

function listRows(rows: readonly number[]): string {
  const named = [...rows].sort((first, second) => first - second).slice(0, ROWS_NAMED);
  return `row${rows.length > 1 ? "s" : ""} ${named.join(", ")}${rows.length > ROWS_NAMED ? " and more" : ""}`;
}

export function noteRows({ origin, noted }: Pick<Collector, "origin" | "noted">, options: ReadOptions): void {
  const warn = makeWarner(origin, options);
  const leaveOut = (rows: readonly number[], one: string, several: string): void => {
    if (rows.length > 0)
      warn(`${listRows(rows)} ${rows.length > 1 ? `are left out as ${several}` : `is left out as ${one}`}`);
  };
  leaveOut(noted.totals, "a row of totals", "rows of totals");
  leaveOut(noted.notes, "a remark", "remarks");
  for (const [rows, noun] of [
    [noted.hidden, "hidden row"],
    [noted.struck, "struck-through row"],
  ] as const) {
    if (rows.length > 0)
      warn(`read with the rest: ${counted(rows.length, noun)} (${listRows(rows)}); delete a row that should not count`);
  }
}
