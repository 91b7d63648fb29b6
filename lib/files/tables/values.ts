// Cells become values as JSON would have them: ids as a person sees them, and amounts with a decimal point.

import { limits } from "../../limits.ts";
import { describeExcess, Faults } from "../../support/input-error.ts";
import { type Phrase, phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import type { TextColumn } from "../../support/text-column.ts";
import type { DecimalMark, Field, ReadOptions, TableKind } from "../options.ts";
import { HEAP_OF_ACCENTS, SHORTENED_ID, SPREADSHEET_ERROR, tidyText } from "../spreadsheet-text.ts";
import type { Cell } from "./cells.ts";
import { NUMBERS } from "./layouts.ts";
import { isPlaceholder, MarkFinder, numberText } from "./numbers.ts";
import { type Locator, replaceEntries, Table } from "./table.ts";

/** A table's cells as they stand in the file. */
export interface RawTable {
  readonly kind: TableKind;
  readonly length: number;
  readonly columns: readonly RawColumn[];
  readonly place: Locator;
}

export interface RawColumn {
  readonly field: Field;
  readonly texts: TextColumn;
  /** By index, the cells that stand in place of their entry in `texts`. */
  readonly others: ReadonlyMap<number, Cell>;
}

type Reading = string | { readonly fault: Phrase };

/** Stands between the amounts of a list in one cell. */
export const LIST_SEPARATOR = "|";

export function isList(field: Field, text: string): boolean {
  return field === "opening" && text.includes(LIST_SEPARATOR);
}

const RETYPE = "format the column as text, and type it again";
const DIGITS_A_SPREADSHEET_KEEPS = 15;
const NO_LIMIT = /^\+?(?:inf|infinity|infinite|∞|no limit|unbounded|uncapacitated)$/i;
/** Fields in which a placeholder such as "NA" can only mean that there is nothing. */
const MAY_BE_NOTHING: readonly Field[] = ["supply", "demand", "balance", "amount", "lon", "lat"];
const [SPACE, HASH, APOSTROPHE, PLUS, POINT, DIGIT_0, DIGIT_9, EQUALS, CAPITAL_E, TILDE] = [..." #'+.09=E~"].map(
  (mark) => mark.charCodeAt(0),
);

/** Whether an entry is printable ASCII that needs no second look. */
function isPlainText({ bytes, starts }: TextColumn, index: number): boolean {
  const start = starts[index];
  const end = starts[index + 1];
  if (start === end) return true;
  const first = bytes[start];
  if (first === SPACE || first === APOSTROPHE || first === EQUALS || first === HASH) return false;
  if (bytes[end - 1] === SPACE || (first === CAPITAL_E && end - start === "Err:502".length)) return false;
  for (let at = start; at < end; at++) if (bytes[at] < SPACE || bytes[at] > TILDE || bytes[at] === PLUS) return false;
  return true;
}

/** Whether an entry has only digits, and at most `points` points between them. */
function isPlainNumber({ bytes, starts }: TextColumn, index: number, points: number): boolean {
  let seen = 0;
  for (let at = starts[index]; at < starts[index + 1]; at++) {
    if (bytes[at] >= DIGIT_0 && bytes[at] <= DIGIT_9) continue;
    if (bytes[at] !== POINT || ++seen > points || at === starts[index]) return false;
  }
  return true;
}

function readTyped(text: string): Reading {
  if (HEAP_OF_ACCENTS.test(text)) return { fault: describeExcess(limits.accentsOnLetter, "accents on one letter") };
  return SPREADSHEET_ERROR.test(text.trim())
    ? { fault: `holds the error ${text.trim()}; mend its formula` }
    : tidyText(text);
}

/** `takesDates` says whether a workbook's date is what the column may be for. */
function readText(cell: Cell, takesDates: boolean): Reading {
  if (typeof cell === "string") {
    return SHORTENED_ID.test(cell)
      ? { fault: `${cell} is what a spreadsheet makes of a long id; ${RETYPE}` }
      : readTyped(cell);
  }
  if (cell.kind === "unusable") return cell;
  if (cell.kind === "date") return takesDates ? cell.value : describeDate(cell.shown);
  if (Math.abs(Number(cell.value)) < 10 ** DIGITS_A_SPREADSHEET_KEEPS) return cell.shown;
  return { fault: `${cell.value} is a number too long for a spreadsheet to keep; ${RETYPE}` };
}

function describeDate(shown: string): Reading {
  return { fault: `is a date or a time (${quote(shown)}), which is what a spreadsheet makes of 4/3 or 1-2; ${RETYPE}` };
}

/** Text that is not a number is passed on, for the amount's own schema to accept ("unlimited", "4/3") or refuse. */
function readNumber(cell: Cell, field: Field, mark: DecimalMark): Reading {
  if (typeof cell !== "string") {
    if (cell.kind === "date") return describeDate(cell.shown);
    return cell.kind === "number" ? cell.value : cell;
  }
  const text = readTyped(cell);
  if (typeof text !== "string") return text;
  if (isList(field, text)) {
    const items = text.split(LIST_SEPARATOR).map((item) => readNumber(item, field, mark));
    return items.find((item) => typeof item !== "string") ?? items.join(LIST_SEPARATOR);
  }
  const number = numberText(text, mark);
  if (number !== undefined) return number;
  if (field === "capacity" && NO_LIMIT.test(text)) return "unlimited";
  if (MAY_BE_NOTHING.includes(field) && isPlaceholder(text)) return "";
  if (numberText(text, mark === "point" ? "comma" : "point") === undefined) return text;
  return { fault: phrase`${quote(text)} is not a number under ${remedy("decimal", mark)}` };
}

/** Weighs the typed amounts of one file's tables. */
export function findDecimalMark(
  tables: readonly RawTable[],
  isCommaSeparated: boolean,
  options: ReadOptions,
): DecimalMark {
  if (options.decimal !== undefined) return options.decimal;
  const finder = new MarkFinder();
  for (const { columns, length, place } of tables) {
    for (const { field, texts, others } of columns.filter(({ field }) => NUMBERS.includes(field))) {
      for (let index = 0; index < length; index++) {
        if (!texts.has(index) || (others.size > 0 && others.has(index))) continue;
        if (isPlainNumber(texts, index, 0)) finder.hasWholeNumbers = true;
        else if (!finder.hasPoint || !isPlainNumber(texts, index, 1)) {
          const text = readTyped(texts.at(index));
          if (typeof text !== "string") continue;
          for (const item of isList(field, text) ? text.split(LIST_SEPARATOR) : [text]) {
            finder.see(item.trim(), () => place(index, field));
          }
        }
      }
    }
  }
  return finder.settle(isCommaSeparated, options);
}

export function readValues(raw: RawTable, mark: DecimalMark, options: ReadOptions): Table {
  const faults = new Faults();
  let placeholder: string | undefined;
  const points = mark === "point" ? 1 : 0;
  const columns = raw.columns.map(({ field, texts, others }): [Field, TextColumn] => {
    const isNumber = NUMBERS.includes(field);
    const takesDates =
      field === "effectiveAt" || (raw.kind === "reports" && ["expiresAt", "from", "to"].includes(field));
    const values = replaceEntries(texts, (index) => {
      const other = others.size > 0 ? others.get(index) : undefined;
      const isPlain = isNumber ? isPlainNumber(texts, index, points) : isPlainText(texts, index);
      if (other === undefined && isPlain) return undefined;
      const cell = other ?? texts.at(index);
      const value = isNumber ? readNumber(cell, field, mark) : readText(cell, takesDates);
      if (isNumber && value === "" && typeof cell === "string" && /\p{L}/u.test(cell)) {
        placeholder ??= `${raw.place(index, field)}: ${quote(cell)} and its like are read as empty cells`;
      }
      if (typeof value === "string") return other === undefined && value === cell ? undefined : value;
      faults.add(raw.place(index, field), value.fault);
      return "";
    });
    return [field, values];
  });
  faults.throwAny();
  if (placeholder !== undefined) options.warn?.(placeholder);
  return new Table(raw.kind, raw.length, new Map(columns), raw.place);
}
