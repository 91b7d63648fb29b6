// Every layout says what it knows of nodes in rows of one shape, and these are gathered into one row a node.
import { fieldNames, ROW_FIELDS } from "../../market/fields.ts";
import { describeRepeat, Faults, refuse } from "../../support/input-error.ts";
import { joinPhrases, phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import type { TextColumn } from "../../support/text-column.ts";
import { TextIndex } from "../../support/text-index.ts";
import { type Field, POSITIVE_MEANINGS, type ReadOptions } from "../options.ts";
import { findIndexes, type Locator, replaceEntries, Table } from "../tables/table.ts";

/** The fields of a node's row, besides `node`. */
export const NODE_VALUES = fieldNames(ROW_FIELDS.node).filter((field) => field !== "id");

/** The two ends of a link, with the amount and the list of the nodes at each. */
export const SIDES = [
  { amount: "supply", end: "from", kind: "suppliers" },
  { amount: "demand", end: "to", kind: "demanders" },
] as const;

const END_FIELDS = {
  supply: { node: "from", supply: "supply", operator: "supplierOperator" },
  demand: { node: "to", demand: "demand", operator: "demanderOperator" },
} as const;

const MINUS = /^-(?=[\d.])/;
const TYPES = {
  supply: /^(?:supply|supplier|source|origin|producer|plant|s)$/i,
  demand: /^(?:demand|demander|sink|destination|consumer|customer|d)$/i,
};

/** What a table of links says of the nodes at one end. */
export function listLinkEnds(links: Table, side: "supply" | "demand"): Table {
  const fields: Partial<Record<Field, Field>> = END_FIELDS[side];
  const present = (Object.entries(fields) as [Field, Field][]).filter(([, own]) => links.has(own));
  const columns = new Map(present.map(([field, own]) => [field, links.column(own)]));
  return new Table("market", links.length, columns, renameFields(links.place, fields));
}

function renameFields(place: Locator, fields: Partial<Record<Field, Field>>): Locator {
  return (index, field) => place(index, field && (fields[field] ?? field));
}

/** Gives a table of nodes a `supply` and a `demand`, where it has a signed column or a type in their place. */
export function splitAmounts(table: Table, isOnlyTable: boolean, options: ReadOptions): Table {
  if (table.has("supply") && table.has("demand")) return table;
  if (table.has("type")) return splitByType(table);
  const field = (["balance", "supply", "demand"] as const).find((name) => table.has(name));
  if (field === undefined) return table;
  const amounts = table.column(field);
  const isNegative = (index: number): boolean => MINUS.test(amounts.at(index));
  const [firstNegative] = findIndexes(table.length, isNegative);
  if (field !== "balance" && (firstNegative === undefined || !isOnlyTable)) return table;
  if (options.positive === undefined) {
    const choices = joinPhrases(
      POSITIVE_MEANINGS.map((meaning) => remedy("positive", meaning)),
      " or ",
    );
    const question =
      "the nodes have one signed column, and sources disagree on its sign; say what a positive number is";
    refuse(table.place(firstNegative ?? 0, field), phrase`${question}: ${choices}`);
  }
  const keep = (wanted: boolean): TextColumn =>
    replaceEntries(amounts, (index) => {
      const isZero = Number(amounts.at(index)) === 0;
      return isNegative(index) === wanted && !isZero ? amounts.at(index).replace(MINUS, "") : "";
    });
  const isSupplyNegative = options.positive === "demand";
  return withAmounts(table, field, keep(isSupplyNegative), keep(!isSupplyNegative));
}

function splitByType(table: Table): Table {
  const [types, amounts] = [table.column("type"), table.column("amount")];
  const faults = new Faults();
  for (let index = 0; index < table.length; index++) {
    const type = types.at(index);
    if (Number(amounts.at(index)) === 0 || TYPES.supply.test(type) || TYPES.demand.test(type)) continue;
    faults.add(table.place(index, "type"), `${quote(type)} must be "supply" or "demand" where a node has an amount`);
  }
  faults.throwAny();
  const keep = (type: RegExp): TextColumn =>
    replaceEntries(amounts, (index) => (type.test(types.at(index)) ? undefined : ""));
  return withAmounts(table, "amount", keep(TYPES.supply), keep(TYPES.demand));
}

function withAmounts(table: Table, source: Field, supply: TextColumn, demand: TextColumn): Table {
  const columns = new Map([...table.columns, ["supply", supply], ["demand", demand]] as const);
  return new Table("nodes", table.length, columns, renameFields(table.place, { supply: source, demand: source }));
}

/** In a list of nodes, two amounts for one node could be meant to add up, so they are refused even if equal. */
export function checkNodeList(table: Table): void {
  const faults = new Faults();
  const ids = table.column("node");
  for (let index = 0; index < table.length; index++) {
    if (!ids.has(index)) faults.add(table.place(index, "node"), "is empty; say which node this row is for");
  }
  for (const amounts of [table.column("supply"), table.column("demand")]) {
    const given = new TextIndex(replaceEntries(ids, (index) => (amounts.has(index) ? undefined : "")));
    for (const index of given.repeats) {
      const first = table.place(given.findEntry(ids, index));
      faults.add(table.place(index, "node"), describeRepeat(ids.at(index), first));
    }
  }
  faults.throwAny();
}

export function joinRows(tables: readonly Table[]): Table {
  return tables.reduce((first, second) => {
    const fields = new Set([...first.columns.keys(), ...second.columns.keys()]);
    const columns = new Map([...fields].map((field) => [field, first.column(field).concat(second.column(field))]));
    return new Table(
      first.kind,
      first.length + second.length,
      columns,
      joinLocators(first.length, first.place, second.place),
    );
  });
}

function joinLocators(count: number, first: Locator, second: Locator): Locator {
  return (index, field) => (index < count ? first(index, field) : second(index - count, field));
}

/** One row a node, in the order in which they first appear. A value may stand on any of a node's rows. */
export function gatherNodes(rows: Table): Table {
  const ids = rows.column("node");
  const index = new TextIndex(ids);
  const nodeOfRow = new Int32Array(rows.length);
  const firstRows: number[] = [];
  for (let row = 0, repeat = 0; row < rows.length; row++) {
    if (row === index.repeats[repeat]) {
      nodeOfRow[row] = nodeOfRow[index.findEntry(ids, row)];
      repeat++;
    } else if (ids.has(row)) nodeOfRow[row] = firstRows.push(row) - 1;
  }

  const faults = new Faults();
  const sources = new Map<Field, Int32Array>([["node", Int32Array.from(firstRows)]]);
  for (const field of NODE_VALUES.filter((name) => rows.has(name))) {
    const values = rows.column(field);
    const source = new Int32Array(firstRows.length).fill(-1);
    for (let row = 0; row < rows.length; row++) {
      if (!values.has(row) || !ids.has(row)) continue;
      const first = source[nodeOfRow[row]];
      if (first < 0) source[nodeOfRow[row]] = row;
      else if (!values.equals(row, values, first)) {
        const clash = `${quote(ids.at(row))} has the ${field} ${quote(values.at(row))} here`;
        const advice = "make them equal, or leave all but one empty";
        faults.add(
          rows.place(row, field),
          `${clash}, but ${quote(values.at(first))} in ${rows.place(first)}; ${advice}`,
        );
      }
    }
    sources.set(field, source);
  }
  faults.throwAny();
  const columns = new Map([...sources].map(([field, source]) => [field, rows.column(field).pick(source)]));
  return new Table(rows.kind, firstRows.length, columns, locateSources(rows.place, sources));
}

function locateSources(place: Locator, sources: ReadonlyMap<Field, Int32Array>): Locator {
  return (node, field) => {
    const row = (field && sources.get(field)?.[node]) ?? -1;
    return place(row >= 0 ? row : (sources.get("node") as Int32Array)[node], field);
  };
}
