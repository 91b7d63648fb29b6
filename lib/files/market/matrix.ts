// The textbook layout: a row for each supplier, a column for each demander, the supplies at the side and the demands
// below. A cell holds a link's cost or its capacity.

import { limits } from "../../limits.ts";
import { describeExcess, refuse } from "../../support/input-error.ts";
import { joinPhrases, phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import type { Field, ReadOptions, TableKind } from "../options.ts";
import { nameCell, nameOrigin, nameRow } from "../tables/cells.ts";
import { PREVIEW_ROWS } from "../tables/collector.ts";
import { noteRows, readRawTables } from "../tables/finish-tables.ts";
import { findFormatUnits } from "../tables/formats.ts";
import { DEMAND_TITLES, QUANTITIES, SUPPLY_TITLES } from "../tables/layouts.ts";
import { isPlaceholder } from "../tables/numbers.ts";
import type { SheetSource } from "../tables/read-sheets.ts";
import type { TopRow } from "../tables/sheet-reader.ts";
import { findIndexes, type Table } from "../tables/table.ts";
import { splitRemark, toTitleKey } from "../tables/titles.ts";
import { isTotalLabel } from "../tables/totals.ts";
import { checkUnits, claimByTitle } from "../tables/units.ts";
import type { RawTable } from "../tables/values.ts";
import { Grid, NO_CELL } from "./grid.ts";

type Role = "supply" | "demand" | "total" | "node";

/** A row or a column: the cell that names it, and the one that holds its node's amount. */
interface Line {
  readonly name: number;
  readonly role: Role;
  amount: number;
}

/** Textbooks write a forbidden route as a big M, or as an infinite cost. */
const NO_ROUTE = { cost: /^(?:x|×|m|inf|infinity|∞)$/i, capacity: /^(?:x|×)$/i };

function findRole(title: string): Role {
  const key = toTitleKey(splitRemark(title).name).replace(/^total(?=.)/, "");
  if ([...SUPPLY_TITLES, "available", "availability", "capacity"].includes(key)) return "supply";
  if ([...DEMAND_TITLES, "required"].includes(key)) return "demand";
  return isTotalLabel(title) ? "total" : "node";
}

/** The first row of what may be a matrix: one with a blank corner, or with the title of just one margin. */
export function findMatrixTop(rows: readonly TopRow[]): TopRow | undefined {
  const isMargin = (title: string): boolean => ["supply", "demand"].includes(findRole(title));
  const hasMarginRow = rows.some(({ texts }) => isMargin(texts.find((text) => text !== "") ?? ""));
  return rows.find(({ texts }) => {
    const titles = texts.filter((text) => text !== "");
    const margins = titles.filter(isMargin);
    if (margins.length === 0) return texts[0] === "" && titles.length === texts.length - 1 && titles.length > 1;
    const endsInMargin = margins[0] === titles.at(-1) && titles.length > (texts[0] === "" ? 1 : 2);
    return margins.length === 1 && titles.length > 1 && (endsInMargin || hasMarginRow);
  });
}

/** The table of links, and those of suppliers and demanders where the matrix has margins. */
export function readMatrix(source: SheetSource, content: "cost" | "capacity", options: ReadOptions): Table[] {
  const grid = pickGrid(source.read((origin, onlyCounts) => new Grid(origin, onlyCounts), options.sheet));
  const { row: headerRow, namePosition, titles } = grid.findHeader() ?? refuseShapeless(grid);
  const top = Array.from({ length: Math.min(PREVIEW_ROWS + 1, grid.rowCount - headerRow) }, (_, at) =>
    grid.showRow(headerRow + at),
  );
  options.onTable?.({
    kind: "matrix",
    ...grid.origin,
    sheets: source.names,
    titles: top[0],
    fields: [],
    rows: top.slice(1),
  });
  grid.refuseMerges(headerRow, namePosition);

  const toLine = (name: number): Line => ({ name, role: findRole(grid.show(name)), amount: NO_CELL });
  const columns = new Map([...titles].map(([position, name]) => [position, toLine(name)]));
  const rows: Line[] = [];
  const links = { row: [] as number[], column: [] as number[], cell: [] as number[] };
  for (let row = 0; row < grid.rowCount; row++) {
    const [name, ...cells] = grid.listCells(row).filter((cell) => grid.position(cell) >= namePosition);
    const line = name === undefined ? undefined : toLine(name);
    const isMargin = line?.role === "supply" || line?.role === "demand";
    if (line === undefined || row === headerRow || (row < headerRow && !isMargin)) continue;
    const givesUnits = row === headerRow + 1 && ![name, ...cells].some((cell) => grid.isNumeric(cell));
    if (grid.position(name) > namePosition && givesUnits) {
      grid.noted.notes.push(grid.rowNumber(name));
      continue;
    }
    if (grid.position(name) > namePosition) refuse(grid.place(name), "the row has no name in its first column");
    if (line.role === "total" || cells.length === 0) {
      grid.noted[line.role === "total" ? "totals" : "notes"].push(grid.rowNumber(name));
      continue;
    }
    rows.push(line);
    for (const cell of cells) {
      const column = columns.get(grid.position(cell)) ?? refuse(grid.place(cell), "the column has no name above it");
      if (column.role === "total" || (isMargin && column.role !== "node")) continue;
      if (isMargin) setAmount(grid, column, cell);
      else if (column.role !== "node") setAmount(grid, line, cell);
      else if (grid.isNumeric(cell) || !(isPlaceholder(grid.show(cell)) || NO_ROUTE[content].test(grid.show(cell)))) {
        links.row.push(name);
        links.column.push(column.name);
        links.cell.push(cell);
      }
    }
  }
  if (links.cell.length === 0) refuseShapeless(grid);
  if (links.cell.length > limits.links) refuse("", describeExcess(limits.links, "links"));
  noteRows(grid, options);

  const sides = [rows, [...columns.values()]];
  // Rows are suppliers, unless the margins say otherwise.
  const isTurned = rows.some(({ role }) => role === "supply");
  const [from, to] = isTurned ? [links.column, links.row] : [links.row, links.column];
  const raws = [
    pickTable(grid, "links", [
      ["from", from],
      ["to", to],
      [content, links.cell],
    ]),
  ];
  const [suppliers, demanders] = (isTurned ? sides.reverse() : sides).map((lines) =>
    lines.filter(({ role }) => role === "node"),
  );
  const margins = sides.flat().filter(({ role }) => role === "supply" || role === "demand");
  for (const [kind, field, lines] of [
    ["suppliers", "supply", suppliers],
    ["demanders", "demand", demanders],
  ] as const) {
    if (margins.some(({ role }) => role === field)) {
      raws.push(
        pickTable(grid, kind, [
          ["node", lines.map(({ name }) => name)],
          [field, lines.map(({ amount }) => amount)],
        ]),
      );
    } else if (options.nodes === undefined) refuseShapeless(grid);
  }
  const claims = margins.map(({ name }) => claimByTitle(grid.place(name), grid.show(name)));
  checkUnits([...claims, ...raws.flatMap((raw) => findFormatUnits(raw, QUANTITIES))], options);
  const [linkTable, ...nodeTables] = readRawTables(raws, source.isCommaSeparated, options);
  return [options.transit || options.nodes ? dropDiagonal(linkTable, content) : linkTable, ...nodeTables];
}

function pickGrid(grids: readonly Grid[]): Grid {
  const shaped = grids.filter((grid) => grid.findHeader() !== undefined);
  if (shaped.length <= 1) return shaped[0] ?? grids[0];
  const choices = shaped.slice(0, limits.faultsShown).map(({ origin }) => remedy("sheet", origin.sheet ?? ""));
  return refuse("", phrase`has ${shaped.length} sheets that could be meant; set ${joinPhrases(choices, " or ")}`);
}

function refuseShapeless({ origin }: Grid): never {
  const shape = 'the demanders and "Supply" in its top row, and the suppliers and "Demand" in its first column';
  return refuse(nameOrigin(origin), `a matrix needs ${shape}`);
}

function setAmount(grid: Grid, line: Line, cell: number): void {
  if (line.amount !== NO_CELL)
    refuse(grid.place(cell), `${quote(grid.show(line.name))} has an amount in ${grid.place(line.amount)} too`);
  line.amount = cell;
}

function pickTable(grid: Grid, kind: TableKind, picks: readonly (readonly [Field, readonly number[]])[]): RawTable {
  const cells = new Map(picks);
  const [first, last] = [picks[0][1], picks[picks.length - 1][1]];
  const place: RawTable["place"] = (index, field) => {
    const cell = ((field && cells.get(field)) ?? last)[index];
    if (cell === NO_CELL) return grid.place(first[index]);
    const row = grid.rowNumber(cell);
    return field === undefined && kind !== "links"
      ? nameRow(grid.origin, row)
      : nameCell(grid.origin, row, grid.position(cell), field);
  };
  return {
    kind,
    length: first.length,
    columns: picks.map(([field, indexes]) => ({ field, ...grid.pick(indexes) })),
    place,
  };
}

/** A network's matrix has 0 from a node to itself. */
function dropDiagonal(links: Table, content: Field): Table {
  const [from, to, cells] = [links.column("from"), links.column("to"), links.column(content)];
  return links.select(
    findIndexes(links.length, (link) => !from.equals(link, to, link) || Number(cells.at(link)) !== 0),
  );
}
