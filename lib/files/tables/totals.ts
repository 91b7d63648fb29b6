// Rows of totals. A node may be called "Total", so the label alone does not make one.
import type { TextColumn } from "../../support/text-column.ts";
import type { Field } from "../options.ts";
import { NAMES, QUANTITIES } from "./layouts.ts";
import { isPlaceholder } from "./numbers.ts";
import { findIndexes, type Table } from "./table.ts";

const WORD =
  "(?:(?:grand |sub[- ]?)?(?:totals?|sum)|(?:zwischen|gesamt)?(?:summe|ergebnis)|gesamt|(?:sub)?totaal|totale)";
const TOTAL = new RegExp(`^${WORD}(?: (?:supply|demand|capacity|links|nodes)| ?\\(.*\\))?\\s*:?$`, "i");
/** As a spreadsheet labels its subtotals: "Antwerp Total", "Sum of rail". */
const ENDS_IN_TOTAL = new RegExp(`\\s(?:${WORD}|result)\\s*:?$`, "i");
const SUBTOTAL = new RegExp(`^${WORD}(?:$|[\\s:(])|${ENDS_IN_TOTAL.source}`, "i");
const NO_END = /^(?:[-–—*]+|n\/a|all)$/i;
const TOLERANCE = 1e-9;

const pack = (bytes: ArrayLike<number>, at: number): number =>
  (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2] | 0x202020;
const packAll = (text: string): Set<number> =>
  new Set(text.split(" ").map((letters) => pack(new TextEncoder().encode(letters), 0)));
const OPENINGS = packAll("tot sum sub gra ges zwi erg");
const ENDINGS = packAll("tal als sum mme nis aal ale ult al: um:");

export function isSubtotalLabel(text: string): boolean {
  return SUBTOTAL.test(text);
}

export function isTotalLabel(text: string): boolean {
  return TOTAL.test(text);
}

/** Looks at three letters at each end first, so that few names have to become strings. */
function hasLabel(column: TextColumn, index: number): boolean {
  const { bytes, starts } = column;
  if (starts[index + 1] - starts[index] < 3) return false;
  const mayBe = OPENINGS.has(pack(bytes, starts[index])) || ENDINGS.has(pack(bytes, starts[index + 1] - 3));
  return mayBe && SUBTOTAL.test(column.at(index));
}

/** Sums a column from the top, and from the last subtotal. The doubles only decide whether a row is a total. */
class RunningSums {
  readonly #column: TextColumn;
  #next = 0;
  readonly #sums = [
    { sum: 0, count: 0 },
    { sum: 0, count: 0 },
  ];

  constructor(column: TextColumn) {
    this.#column = column;
  }

  /** Whether a row holds the sum of at least `least` rows above it. */
  holdsSum(index: number, least: number): boolean {
    for (; this.#next < index; this.#next++) {
      for (const running of this.#sums) {
        running.sum += Number(this.#column.at(this.#next)) || 0;
        running.count++;
      }
    }
    const amount = Number(this.#column.at(index));
    return (
      amount > 0 && this.#sums.some(({ sum, count }) => count >= least && Math.abs(amount - sum) <= TOLERANCE * sum)
    );
  }

  skipTotal(index: number): void {
    this.holdsSum(index, 0);
    this.#next = index + 1;
    this.#sums[1] = { sum: 0, count: 0 };
  }
}

/** Splits a table's rows of totals from the rest. A `doubtful` row is kept, though it is labelled as a total. */
export function findTotals(table: Table): { totals: number[]; doubtful: number | undefined; rest: Table } {
  const names = listColumns(table, NAMES);
  const isCandidate = (index: number): boolean => {
    for (const column of names) if (hasLabel(column, index)) return true;
    return index === table.length - 1 && readNames(table, index).length === 0;
  };
  const candidates = [...findIndexes(table.length, isCandidate)];
  // A row that repeats the one above it is a subtotal only in a table that is seen to have others.
  const totals = pickTotals(table, candidates, 2).length > 0 ? pickTotals(table, candidates, 1) : [];
  const dropped = new Set(totals);
  const doubtful = candidates.find((index) => !dropped.has(index) && readNames(table, index).some(isTotalLabel));
  const rest = totals.length === 0 ? table : table.select(findIndexes(table.length, (index) => !dropped.has(index)));
  return { totals, doubtful, rest };
}

function listColumns(table: Table, fields: readonly Field[]): TextColumn[] {
  return fields.flatMap((field) => table.columns.get(field) ?? []);
}

function readNames(table: Table, index: number): string[] {
  return listColumns(table, NAMES)
    .map((column) => column.at(index))
    .filter((text) => text !== "" && !isPlaceholder(text));
}

/** The rows that have a dash for one end, or that hold the sum of at least `least` rows. */
function pickTotals(table: Table, candidates: readonly number[], least: number): number[] {
  const ends = table.kind === "reports" ? [] : listColumns(table, ["from", "to"]);
  const sums = listColumns(table, QUANTITIES).map((column) => new RunningSums(column));
  return candidates.filter((index) => {
    const names = readNames(table, index);
    const endNames = ends.map((column) => column.at(index));
    const lacksAnEnd =
      endNames.some((name) => NO_END.test(name)) || (index > 0 && ends.length > 0 && endNames.every(isTotalLabel));
    // A name that only starts with the word is a firm's, such as "Total Energies".
    const mayBeSum = names.length === 0 || names.some((name) => TOTAL.test(name) || ENDS_IN_TOTAL.test(name));
    const deciding = table.column("capacity").has(index) ? sums.slice(0, 1) : sums;
    const isTotal =
      (names.length > 0 && lacksAnEnd) || (mayBeSum && deciding.some((running) => running.holdsSum(index, least)));
    if (isTotal) for (const running of sums) running.skipTotal(index);
    return isTotal;
  });
}
