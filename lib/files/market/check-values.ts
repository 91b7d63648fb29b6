// Holds a table's values to the schemas of the market document, and brings its amounts to their one spelling.
import type * as z from "zod";
import { limits } from "../../limits.ts";
import { amountSchema, capacitySchema, costSchema, weightSchema } from "../../market/amount.ts";
import { idSchema, linkIdSchema, ROW_FIELDS } from "../../market/fields.ts";
import { isNeverPlain, isPlainAmount, isPlainCapacity, isPlainWeight, isTextUpTo } from "../../market/plain-values.ts";
import { Faults } from "../../support/input-error.ts";
import type { PlainTest } from "../../support/list-format.ts";
import { quote } from "../../support/text.ts";
import type { TextColumn } from "../../support/text-column.ts";
import type { Field } from "../options.ts";
import { replaceEntries, type Table } from "../tables/table.ts";

type Rule = readonly [isPlain: PlainTest, schema: z.ZodType<string>];

const ID: Rule = [isTextUpTo(limits.idLength), idSchema];
const AMOUNT: Rule = [isPlainAmount, amountSchema];
const RULES: Readonly<Partial<Record<Field, Rule>>> = {
  id: [ROW_FIELDS.link.id.isPlain, linkIdSchema],
  ...{ from: ID, to: ID, node: ID, operator: ID, supplierOperator: ID, demanderOperator: ID },
  ...{ supply: AMOUNT, demand: AMOUNT },
  capacity: [isPlainCapacity, capacitySchema],
  cost: [isPlainAmount, costSchema],
  weight: [isPlainWeight, weightSchema],
  lon: [isNeverPlain, ROW_FIELDS.node.lon.inResult.unwrap()],
  lat: [isNeverPlain, ROW_FIELDS.node.lat.inResult.unwrap()],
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
    if (field === "twoWay") return [field, readFlags(column, fail)];
    const rule = RULES[field];
    return [field, rule === undefined ? column : checkColumn(column, rule, fail)];
  });
  faults.throwAny();
  return table.withColumns(columns);
}

type Fail = (index: number, message: string) => string;

function checkColumn(column: TextColumn, [isPlain, schema]: Rule, fail: Fail): TextColumn {
  const { bytes, starts } = column;
  return replaceEntries(column, (index) => {
    if (!column.has(index) || isPlain(bytes, starts[index], starts[index + 1], true)) return undefined;
    const parsed = schema.safeParse(column.at(index));
    return parsed.success ? parsed.data : fail(index, parsed.error.issues[0].message);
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
