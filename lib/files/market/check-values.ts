// Checks a table's values against the fields' schemas, and puts its amounts in canonical form.

import { type FieldDefinition, type FieldTable, ROW_FIELDS } from "../../market/fields.ts";
import { Faults } from "../../support/input-error.ts";
import { toEntryText } from "../../support/list-format.ts";
import { quote } from "../../support/text.ts";
import type { TextColumn } from "../../support/text-column.ts";
import type { Field } from "../options.ts";
import { holdsLinks } from "../tables/header.ts";
import { replaceEntries, type Table } from "../tables/table.ts";
import { isList, LIST_SEPARATOR } from "../tables/values.ts";

const { id: node, operator } = ROW_FIELDS.node;
const NODE_COLUMNS: FieldTable = { ...ROW_FIELDS.node, node };
/** A table of links may also hold the amounts and operators of their ends. */
const LINK_COLUMNS: FieldTable = {
  ...NODE_COLUMNS,
  ...ROW_FIELDS.link,
  supplierOperator: operator,
  demanderOperator: operator,
};

const YES = /^(?:1|y|yes|true|x|✓|✔|ja|oui|wahr|both|two[ -]?way)$/i;
const NO = /^(?:0|n|no|false|-|nein|nee|non|falsch|one[ -]?way)$/i;

export function checkValues(table: Table): Table {
  const faults = new Faults();
  const columns = [...table.columns].map(([field, column]): [Field, TextColumn] => {
    const fail = (index: number, message: string): string => {
      faults.add(table.place(index, field), message);
      return "";
    };
    const definition = (holdsLinks(table) ? LINK_COLUMNS : NODE_COLUMNS)[field];
    if (definition === undefined) return [field, column];
    return [field, definition.type === "flag" ? readFlags(column, fail) : checkColumn(column, field, definition, fail)];
  });
  faults.throwAny();
  return table.withColumns(columns);
}

type Fail = (index: number, message: string) => string;

function checkColumn(column: TextColumn, field: Field, { isPlain, inMarket }: FieldDefinition, fail: Fail): TextColumn {
  const { bytes, starts } = column;
  return replaceEntries(column, (index) => {
    if (!column.has(index) || isPlain(bytes, starts[index], starts[index + 1], true)) return undefined;
    const text = column.at(index);
    const parsed = inMarket.safeParse(isList(field, text) ? text.split(LIST_SEPARATOR) : text);
    return parsed.success ? toEntryText(parsed.data) : fail(index, parsed.error.issues[0].message);
  });
}

/** A no becomes blank. */
function readFlags(column: TextColumn, fail: Fail): TextColumn {
  return replaceEntries(column, (index) => {
    const text = column.at(index);
    if (text === "") return undefined;
    if (YES.test(text)) return "true";
    return NO.test(text) ? "" : fail(index, `${quote(text)} is neither yes nor no`);
  });
}
