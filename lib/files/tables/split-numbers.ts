// In a comma-separated file, 1,500 without quotes is the two cells 1 and 500. These are the signs that give it away.
import { refuse } from "../../support/input-error.ts";
import { phrase } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import { readColumnAs } from "../options.ts";
import { nameCell, nameRow, showCell } from "./cells.ts";
import type { Collector } from "./collector.ts";
import { isIgnored } from "./header.ts";
import { NAMES, NUMBERS } from "./layouts.ts";
import { isPlaceholder } from "./numbers.ts";
import type { CsvScanner } from "./scan-csv.ts";
import { toTitleKey } from "./titles.ts";

const THOUSANDS = /^[1-9]\d{0,2},\d{3}(?:\.\d+)?$/;
const DECIMALS = /^\d+,\d{1,2}$/;
const FREE_TEXT = /^(?:notes?|comments?|remarks?|reason|description|info|text|)$/;

interface Suspect {
  readonly row: number;
  readonly number: string;
}

/** A column of amounts that is followed by one of something else. */
interface Neighbours {
  readonly position: number;
  readonly field: string;
  readonly isNextRead: boolean;
  /** Whether the next column seems not to be for numbers. */
  holdsText: boolean;
  suspect?: Suspect;
}

export class SplitNumberWatch {
  readonly tables: readonly Collector[];
  readonly #titles: readonly string[];
  readonly #amounts: readonly number[];
  readonly #neighbours: readonly Neighbours[];
  #narrowest = Number.POSITIVE_INFINITY;
  #tooWide: Suspect | undefined;

  constructor(tables: readonly Collector[]) {
    this.tables = tables;
    this.#titles = tables[0].header.titles;
    const columns = tables.flatMap(({ columns }) => columns);
    const amounts = columns.filter(({ field }) => NUMBERS.includes(field));
    this.#amounts = amounts.map(({ position }) => position);
    this.#neighbours = amounts.flatMap(({ position, field }): Neighbours[] => {
      const next = columns.find((column) => column.position === position + 1);
      const title = this.#titles[position + 1];
      if (title === undefined || (next && [...NUMBERS, ...NAMES].includes(next.field))) return [];
      return [{ position, field, isNextRead: next !== undefined, holdsText: FREE_TEXT.test(toTitleKey(title)) }];
    });
  }

  see(row: CsvScanner): void {
    this.#narrowest = Math.min(this.#narrowest, row.width);
    if (row.width > this.#titles.length && this.#tooWide === undefined) {
      const number = this.#amounts.map((at) => joinCells(row, at)).find((text) => /^[\d.]+,[\d.]+$/.test(text));
      if (number !== undefined) this.#tooWide = { row: row.number, number };
    }
    for (const pair of this.#neighbours) {
      const next = pair.position + 1;
      if (!row.isNumeric(next)) {
        pair.holdsText ||= next >= row.width || (!row.isBlank(next) && isWord(showCell(row.cell(next))));
      } else if (pair.suspect === undefined) {
        const number = joinCells(row, pair.position);
        const isSuspect = THOUSANDS.test(number) || (!pair.isNextRead && DECIMALS.test(number));
        if (isSuspect) pair.suspect = { row: row.number, number };
      }
    }
  }

  refuseAny(): void {
    const { origin, header } = this.tables[0];
    // A spare comma on every row is a habit of the program that wrote them. On some rows only, it may split a number.
    if (this.#tooWide !== undefined && this.#narrowest <= this.#titles.length) {
      const advice = `if ${this.#tooWide.number} is one number, put quotes around it; if not, remove the last comma`;
      refuse(nameRow(origin, this.#tooWide.row), `has more cells than the header; ${advice}`);
    }
    for (const { position, field, isNextRead, holdsText, suspect } of this.#neighbours) {
      const title = this.#titles[position + 1];
      if (suspect === undefined || !holdsText || isIgnored(header, position + 1)) continue;
      const [whole, rest] = suspect.number.split(",");
      const way =
        isNextRead || title === "" ? `put quotes around ${rest}` : phrase`set ${readColumnAs(["ignore", title])}`;
      const question = `is ${suspect.number} one number, or ${whole} with ${quote(rest)} in the next column?`;
      refuse(
        nameCell(origin, suspect.row, position, field),
        phrase`${question} If one, put quotes around it; if two, ${way}`,
      );
    }
  }
}

function isWord(text: string): boolean {
  return /\p{L}/u.test(text) && !isPlaceholder(text);
}

/** A cell and the next as they stand in the file. Quotes around either settle the matter. */
function joinCells(row: CsvScanner, position: number): string {
  const [first, second] = [row.cell(position), row.cell(position + 1)];
  if (row.isQuoted(position) || row.isQuoted(position + 1) || typeof second !== "string") return "";
  return `${showCell(first)},${second.trimEnd()}`;
}
