// Cuts UTF-8 into rows and cells as RFC 4180 does, with any line ending and with spaces around quotes. It works on the
// bytes, since a parser that makes a string of each cell takes several times as long.
import { limits } from "../../limits.ts";
import { decodeUtf8 } from "../../support/byte-writer.ts";
import { type Cell, type CellColumn, type Row, TOO_LONG } from "./cells.ts";

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, DIGIT_0, DIGIT_9] = [...'\t\n\r "09'].map((mark) => mark.charCodeAt(0));
/** The first bytes of Unicode's spaces beyond ASCII. */
const MAY_OPEN_A_SPACE = new Set([0xc2, 0xe1, 0xe2, 0xe3, 0xef]);

const [BARE, QUOTED, ESCAPED] = [0, 1, 2];

/** The scanner is also the row that it last read. */
export class CsvScanner implements Row {
  number = 0;
  width = 0;
  readonly isHidden = false;
  /** What is wrong with the row, whose cells then stop at the fault. */
  fault: "open quote" | "too wide" | undefined;

  private readonly bytes: Uint8Array;
  private readonly separator: number;
  private at: number;
  private readonly starts = new Int32Array(limits.tableColumns);
  private readonly ends = new Int32Array(limits.tableColumns);
  private readonly forms = new Uint8Array(limits.tableColumns);

  constructor(bytes: Uint8Array, separator: string) {
    this.bytes = bytes;
    this.separator = separator.charCodeAt(0);
    this.at = 0;
  }

  /** Reads the next row, and says whether there was one. */
  next(): boolean {
    const { bytes, separator, starts, ends, forms } = this;
    const { length } = bytes;
    let at = this.at;
    if (at >= length || this.fault !== undefined) return false;
    this.number++;
    for (let width = 0; ; at++) {
      const start = at;
      while (at < length && bytes[at] === SPACE && separator !== SPACE) at++;
      if (at < length && bytes[at] === QUOTE) at = this.readQuoted(at + 1, width);
      else {
        for (; at < length; at++) {
          const byte = bytes[at];
          if (byte === separator || byte === LINE_FEED || byte === RETURN) break;
        }
        starts[width] = start;
        ends[width] = at;
        forms[width] = BARE;
      }
      this.width = ++width;
      if (at >= length || bytes[at] !== separator) break;
      if (width === limits.tableColumns) {
        this.fault = "too wide";
        break;
      }
    }
    this.at = at + 1 < length && bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? at + 2 : at + 1;
    return true;
  }

  /** Returns where the cell ends. */
  private readQuoted(start: number, position: number): number {
    const { bytes, separator } = this;
    let form = QUOTED;
    let at = start;
    for (; at < bytes.length; at++) {
      if (bytes[at] === RETURN) form = ESCAPED;
      if (bytes[at] !== QUOTE) continue;
      if (bytes[at + 1] !== QUOTE) break;
      form = ESCAPED;
      at++;
    }
    this.starts[position] = start;
    this.ends[position] = at;
    this.forms[position] = form;
    const isClosed = at++ < bytes.length;
    while (at < bytes.length && bytes[at] !== separator && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
    const isAtEnd = at >= bytes.length || bytes[at] === separator || bytes[at] === LINE_FEED || bytes[at] === RETURN;
    if (!isClosed || !isAtEnd) this.fault = "open quote";
    return at;
  }

  cell(position: number): Cell {
    if (position >= this.width) return "";
    if (this.ends[position] - this.starts[position] > limits.cellBytes) return TOO_LONG;
    const text = decodeUtf8(this.bytes, this.starts[position], this.ends[position]);
    return this.forms[position] === ESCAPED ? text.replaceAll('""', '"').replace(/\r\n?/g, "\n") : text;
  }

  isBlank(position: number): boolean {
    if (position >= this.width || this.starts[position] === this.ends[position]) return true;
    const first = this.bytes[this.starts[position]];
    if (first > SPACE && (first < 0x80 || !MAY_OPEN_A_SPACE.has(first))) return false;
    return decodeUtf8(this.bytes, this.starts[position], this.ends[position]).trim() === "";
  }

  isNumeric(position: number): boolean {
    if (position >= this.width) return false;
    let at = this.starts[position];
    while (at < this.ends[position] && this.bytes[at] === SPACE) at++;
    return at < this.ends[position] && this.bytes[at] >= DIGIT_0 && this.bytes[at] <= DIGIT_9;
  }

  isQuoted(position: number): boolean {
    return position < this.width && this.forms[position] !== BARE;
  }

  isColumnHidden(): boolean {
    return false;
  }

  isStruck(): boolean {
    return false;
  }

  copyCell(position: number, column: CellColumn): void {
    const start = this.starts[position];
    const end = this.ends[position];
    if (position >= this.width) column.texts.endEntry();
    else if (this.forms[position] === ESCAPED || end - start > limits.cellBytes) column.push(this.cell(position));
    else column.texts.pushBytes(this.bytes, start, end);
  }
}
