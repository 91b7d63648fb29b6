// Makes a document of reports out of tables. One row reports a link or, where it names none, a node.
import { defaultLinkId } from "../../market/fields.ts";
import { Faults, type Restater, relocate } from "../../support/input-error.ts";
import type { OpenFile } from "../open-file.ts";
import { type Field, REPORT_FIELDS, type ReadOptions } from "../options.ts";
import { findTables, pickOne, refuseHeaderless, refuseIdleChoices } from "../tables/find-tables.ts";
import { finishTables } from "../tables/finish-tables.ts";
import { HeaderMatcher, parseColumnChoices } from "../tables/header.ts";
import { REPORT_LAYOUTS } from "../tables/layouts.ts";
import { openSheets } from "../tables/read-sheets.ts";
import type { Locator, Table } from "../tables/table.ts";
import { readCalendar } from "./calendar.ts";

const NEEDS = "a report needs the columns link and capacity; or node, supplier or demander, with supply or demand";

/** Rows as JSON would have them, and where each came from. */
class ReportRows {
  readonly rows: Record<string, string>[] = [];
  readonly sources: { place: Locator; index: number }[] = [];
  readonly faults = new Faults();

  add(table: Table, index: number, agent: Field, id: string, field: Field): void {
    const amount = table.column(field).at(index);
    if (id === "" && amount === "") return;
    if (id === "") this.faults.add(table.place(index, agent), `is empty; say which ${agent} this ${field} is for`);
    else if (amount === "") {
      this.faults.add(
        table.place(index, field),
        `is empty; write 0 for no ${field}, or remove the row to leave it as it is`,
      );
    } else {
      const row = { [agent]: id, [field]: amount };
      for (const date of ["effectiveAt", "expiresAt"] as const) {
        if (table.column(date).has(index)) row[date] = table.column(date).at(index);
      }
      this.rows.push(row);
      this.sources.push({ place: table.place, index });
    }
  }

  addTable(table: Table, options: ReadOptions): void {
    const namesNodes = (["node", "supplier", "demander"] as const).some((field) => !table.column(field).isBlank);
    let hasWarned = false;
    for (let index = 0; index < table.length; index++) {
      const read = (field: Field): string => table.column(field).at(index);
      const [from, to] = [read("from"), read("to")];
      const link = read("link") || (from && to && defaultLinkId(from, to));
      if (table.has("capacity") && (link || from || to || read("capacity") || !namesNodes)) {
        this.add(table, index, "link", link, "capacity");
        if (hasWarned || !(read("supply") || read("demand")) || !namesNodes) continue;
        options.warn?.(`${table.place(index)} reports a link, so its supply and demand are not read`);
        hasWarned = true;
      } else if (read("node") !== "" && read("supplier") === "" && read("demander") === "") {
        const fields = (["supply", "demand"] as const).filter((field) => read(field) !== "");
        if (fields.length === 0) fields.push(table.has("supply") ? "supply" : "demand");
        for (const field of fields) this.add(table, index, "node", read("node"), field);
      } else {
        this.add(table, index, table.has("supplier") ? "supplier" : "node", read("supplier"), "supply");
        this.add(table, index, table.has("demander") ? "demander" : "node", read("demander"), "demand");
      }
    }
  }
}

export async function loadReportTables(
  file: OpenFile,
  options: ReadOptions,
): Promise<{ document: unknown; restate: Restater }> {
  const choices = parseColumnChoices(options, REPORT_FIELDS);
  const matcher = new HeaderMatcher(REPORT_LAYOUTS, choices);
  const source = await openSheets(file, "links", options);
  const readers = findTables(source, matcher, options.sheet, options);
  const filled = readers.flatMap(({ tables }) => tables).filter(({ length }) => length > 0);
  // A workbook may have a sheet for the links, and one for the nodes or for each kind of them.
  const findAgent = ({ header }: (typeof filled)[number]): Field | undefined =>
    (["capacity", "node", "supplier", "demander"] as const).find((field) => header.positions.has(field));
  const picked = [...new Set(filled.map(findAgent))].flatMap(
    (agent) =>
      pickOne(
        filled.filter((table) => findAgent(table) === agent),
        "reports",
      ) ?? [],
  );
  if (picked.length === 0) refuseHeaderless(readers, matcher, { fits: () => true, needs: NEEDS });
  refuseIdleChoices(picked, matcher);

  const tables = finishTables([{ tables: picked, isCommaSeparated: source.isCommaSeparated }], options);
  const reports = new ReportRows();
  for (const [at, table] of tables.entries())
    reports.addTable(readCalendar(table, picked[at].header, options), options);
  reports.faults.throwAny();
  return { document: { reports: reports.rows }, restate: makeRestater(reports.sources) };
}

function makeRestater(sources: ReportRows["sources"]): Restater {
  return relocate(([list, row, field]) => {
    const source = list === "reports" ? sources[row as number] : undefined;
    return source?.place(source.index, field as Field | undefined);
  });
}
