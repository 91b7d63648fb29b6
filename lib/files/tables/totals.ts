// Rows of totals. A node may be called "Total", so the label alone does not make one.
import type { TextColumn } from "../../support/text-column.ts";
import type { Field } from "../options.ts";
import { NAMES, QUANTITIES } from "./layouts.ts";
import { isPlaceholder } from "./numbers.ts";
import { findIndexes, type Table } from "./table.ts";

const WORD =
  "(?:(?:grand |sub[- ]?)?(?:totals?|sum)|(?:zwischen|gesamt)?(?:summe|ergebnis)|gesamt|(?:sub)?totaal|totale)";
const TOTAL = new RegExp(`^${WORD}\\s*:?$`, "i");
/** As a spreadsheet labels its subtotals: "Antwerp Total", "Sum of rail". */
const SUBTOTAL = new RegExp(`^${WORD}(?:$|[\\s:(])|\\s(?:${WORD}|result)\\s*:?$`, "i");
const TOLERANCE = 1e-9;

const pack = (bytes: ArrayLike<number>, at: number): number =>
  (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2] | 0x202020;
const packAll = (text: string): Set<number> =>
  new Set(text.split(" ").map((letters) => pack(new TextEncoder().encode(letters), 0)));
const OPENINGS = packAll("tot sum sub gra ges zwi erg");
const ENDINGS = packAll("tal als sum mme nis aal ale ult");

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

/** Splits a table's rows of totals from the rest. `doubtful` rows are kept, though they are labelled as a total. */
export function findTotals(table: Table): { totals: number[]; doubtful: number[]; rest: Table } {
  const present = (fields: readonly Field[]): TextColumn[] => fields.flatMap((field) => table.columns.get(field) ?? []);
  const names = present(NAMES);
  const ends = table.kind === "reports" ? [] : present(["from", "to"]);
  const sums = present(table.has("capacity") ? ["capacity"] : QUANTITIES).map((column) => new RunningSums(column));
  const [totals, doubtful]: number[][] = [[], []];
  for (let index = 0; index < table.length; index++) {
    let isLabelled = false;
    for (const column of names) isLabelled ||= hasLabel(column, index);
    if (!isLabelled && index < table.length - 1) continue;
    const texts = names.map((column) => column.at(index)).filter((text) => text !== "" && !isPlaceholder(text));
    if (!isLabelled && texts.length > 0) continue;
    const isNoEnd = (column: TextColumn): boolean => /^(?:[-–—*]+|n\/a|all)$/i.test(column.at(index));
    const lacksAnEnd = ends.some(isNoEnd) || (ends.length > 0 && ends.every((column) => TOTAL.test(column.at(index))));
    // Where a link has two ends with names of their own, only the plain label counts: "Total Energies" is a supplier.
    const mayBeSum = !isLabelled || texts.some(isTotalLabel) || (texts.length === 1 && index > 0);
    const isSum = mayBeSum && sums.some((running) => running.holdsSum(index, 2));
    if ((isLabelled && lacksAnEnd) || isSum) {
      totals.push(index);
      for (const running of sums) running.skipTotal(index);
    } else if (index === table.length - 1 && texts.some(isTotalLabel)) doubtful.push(index);
  }
  if (totals.length === 0) return { totals, doubtful, rest: table };
  const dropped = new Set(totals);
  return { totals, doubtful, rest: table.select(findIndexes(table.length, (index) => !dropped.has(index))) };
}
