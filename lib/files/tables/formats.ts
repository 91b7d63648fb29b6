// What is written beside a number, by its format or by hand, and what a format hides.
import { quote } from "../../support/text.ts";
import type { Field, ReadOptions } from "../options.ts";
import { NUMBERS } from "./layouts.ts";
import { replaceEntries } from "./table.ts";
import { checkUnits, claimByCell, type UnitClaim } from "./units.ts";
import type { RawTable } from "./values.ts";

const PRICE = /^\s*(?:(\p{Sc})\s?(\d[\d.,]*)|(\d[\d.,]*)\s?(\p{Sc}))\s*$/u;

/** The units that number formats give some fields: the first cell of each. */
export function findFormatUnits({ columns, place }: RawTable, fields: readonly Field[]): UnitClaim[] {
  const claims = new Map<string, UnitClaim>();
  for (const { field, others } of columns.filter(({ field }) => fields.includes(field))) {
    for (const [index, cell] of others) {
      if (typeof cell === "string" || cell.kind !== "number" || cell.unit === "" || claims.has(cell.unit)) continue;
      claims.set(cell.unit, claimByCell(place(index, field), cell.shown, cell.unit));
    }
  }
  return [...claims.values()];
}

/** Takes the sign off a cost such as $9, and refuses costs in two currencies. */
export function dropCurrency(raw: RawTable, options: ReadOptions): RawTable {
  const claims = new Map(findFormatUnits(raw, ["cost"]).map((claim) => [claim.unit, claim]));
  const columns = raw.columns.map((column) => {
    if (column.field !== "cost") return column;
    const texts = replaceEntries(column.texts, (index) => {
      const match = PRICE.exec(column.texts.at(index));
      if (match === null) return undefined;
      const sign = match[1] ?? match[4];
      if (!claims.has(sign)) claims.set(sign, claimByCell(raw.place(index, "cost"), match[0], sign));
      return match[2] ?? match[3];
    });
    return { ...column, texts };
  });
  checkUnits([...claims.values()], options);
  return { ...raw, columns };
}

/** Names the first amount of each kind that a person may see otherwise. */
export function noteDoubts({ columns, place }: RawTable, options: ReadOptions): void {
  const noted = new Set<string>();
  for (const { field, others } of columns.filter(({ field }) => NUMBERS.includes(field))) {
    for (const [index, cell] of others) {
      if (typeof cell === "string" || cell.kind !== "number" || cell.doubt === undefined || noted.has(cell.doubt))
        continue;
      noted.add(cell.doubt);
      const note =
        cell.doubt === "rounded"
          ? `shows ${quote(cell.shown)}, but holds ${cell.value}; amounts are read with all their decimals`
          : `is read as its formula's saved value, ${cell.value}, though the workbook asks to be recalculated`;
      options.warn?.(`${place(index, field)}: ${note}`);
    }
  }
}
