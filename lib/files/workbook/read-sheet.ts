// Streams one sheet's rows to a sink.
import { limits } from "../../limits.ts";
import { printable } from "../../support/text.ts";
import { type Cell, type CellColumn, type CellRange, type Row, TOO_LONG, unusable } from "../tables/cells.ts";
import type { RowSink } from "../tables/sheet-reader.ts";
import { type Attributes, isOn, type XmlVisitor } from "./archive.ts";
import { type NumberFormat, readIsoDateCell, readNumberCell, readTextCell } from "./number-cell.ts";
import { type RichText, RichTextReader, unescapeCellText } from "./rich-text.ts";
import type { Style } from "./styles.ts";
import type { Sheet, Workbook } from "./workbook.ts";
import { refuseDamaged } from "./zip.ts";

// Saving alone is not enough: LibreOffice keeps the placeholder.
const NOT_CALCULATED = unusable(
  "=",
  "is a formula that was never calculated; open the workbook, recalculate it in full " +
    "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it",
);
/** A sum or product of positive numbers, which shows a placeholder even after the workbook was saved again. */
const NEVER_ZERO = /^[ (]*[1-9][\d.]*(?:[ )]*[+*/][ (]*[1-9][\d.]*){0,50}[ )]*$/;
/** Showing a number in its format takes about as long as unpacking and parsing so many bytes. */
const FORMATTING_BYTES = 64;

export function readSheet(workbook: Workbook, { path }: Sheet, sink: RowSink): void {
  const visitor = new SheetVisitor(workbook, sink);
  workbook.archive.visit(path, visitor);
  if (!visitor.isWhole && !sink.isDone) refuseDamaged();
}

/** The column of a reference such as "AB12", from 0. */
function parsePosition(reference: string): number {
  let position = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) position = position * 26 + (reference.charCodeAt(at) & 31);
  return position >= 1 && position <= limits.tableColumns ? position - 1 : refuseDamaged();
}

function parseRange(reference: string): CellRange | undefined {
  const [, first, top, last, bottom] = /^([A-Z]+)(\d+):([A-Z]+)(\d+)$/.exec(reference) ?? [];
  if (first === undefined) return undefined;
  return { top: Number(top), bottom: Number(bottom), left: parsePosition(first), right: parsePosition(last) };
}

class SheetRow implements Row {
  number = 0;
  isHidden = false;
  cells: (Cell | undefined)[] = [];
  readonly struck = new Set<number>();
  readonly hiddenColumns = new Uint8Array(limits.tableColumns);

  get width(): number {
    return this.cells.length;
  }

  cell(position: number): Cell {
    return this.cells[position] ?? "";
  }

  isBlank(position: number): boolean {
    return this.cells[position] === undefined;
  }

  isNumeric(position: number): boolean {
    const cell = this.cell(position);
    return typeof cell === "string" ? /^\s*\d/.test(cell) : cell.kind === "number";
  }

  isStruck(position: number): boolean {
    return this.struck.has(position);
  }

  isColumnHidden(position: number): boolean {
    return this.hiddenColumns[position] === 1;
  }

  copyCell(position: number, column: CellColumn): void {
    column.push(this.cell(position));
  }
}

class SheetVisitor implements XmlVisitor {
  isWhole = false;
  readonly #workbook: Workbook;
  readonly #sink: RowSink;
  readonly #row = new SheetRow();
  readonly #inline = new RichTextReader();
  #position = -1;
  #attributes: Attributes = {};
  #stored = "";
  #isValue = false;
  #isInline = false;
  #hasInline = false;
  #formula: string | undefined;
  #isInFormula = false;

  constructor(workbook: Workbook, sink: RowSink) {
    this.#workbook = workbook;
    this.#sink = sink;
  }

  isDone(): boolean {
    return this.#sink.isDone;
  }

  open(tag: string, attributes: () => Attributes): void {
    this.#isValue = tag === "v";
    this.#isInFormula = tag === "f";
    if (this.#isInline) this.#inline.open(tag, attributes);
    else if (tag === "c") this.#openCell(attributes());
    else if (tag === "row") this.#openRow(attributes());
    else if (tag === "is") this.#isInline = this.#hasInline = true;
    else if (tag === "f") this.#formula = "";
    else if (tag === "col") this.#openColumns(attributes());
    else if (tag === "mergeCell") {
      const range = parseRange(attributes().ref ?? "");
      if (range !== undefined) this.#sink.merge(range);
    }
  }

  text(text: string): void {
    if (this.#isInline) this.#inline.text(text);
    else if (this.#isValue && this.#stored.length <= limits.cellBytes) this.#stored += text;
    else if (this.#isInFormula) this.#formula = text;
  }

  close(tag: string): void {
    this.#isValue = this.#isInFormula = false;
    if (tag === "is") this.#isInline = false;
    else if (this.#isInline) this.#inline.close(tag);
    else if (tag === "c") this.#closeCell();
    else if (tag === "row") {
      this.#workbook.archive.spend(this.#row.width);
      this.#sink.add(this.#row);
    } else if (tag === "worksheet") this.isWhole = true;
  }

  #openColumns({ min, max, hidden }: Attributes): void {
    if (isOn(hidden)) this.#row.hiddenColumns.fill(1, Number(min) - 1, Number(max));
  }

  #openRow({ r: number, hidden, ht: height }: Attributes): void {
    const row = this.#row;
    row.number = number === undefined ? row.number + 1 : Number(number);
    if (!Number.isSafeInteger(row.number)) refuseDamaged();
    row.isHidden = isOn(hidden) || height === "0";
    row.cells = [];
    if (row.struck.size > 0) row.struck.clear();
    this.#position = -1;
  }

  #openCell(attributes: Attributes): void {
    this.#attributes = attributes;
    this.#position = attributes.r === undefined ? this.#position + 1 : parsePosition(attributes.r);
    if (this.#position >= limits.tableColumns) refuseDamaged();
    this.#stored = "";
    this.#formula = undefined;
    this.#hasInline = false;
  }

  #closeCell(): void {
    if (this.#stored === "" && !this.#hasInline && this.#formula === undefined) return;
    const style = this.#workbook.style(Number(this.#attributes.s ?? 0));
    if (style.format.kind !== "general") this.#workbook.archive.spend(FORMATTING_BYTES + style.format.code.length);
    const content = this.#readContent(style);
    const isText = typeof content === "string" || !("kind" in content);
    const { cell, isStruck } = isText ? resolveFonts(content, style) : { cell: content, isStruck: style.isStruck };
    if (typeof cell === "string" && cell.trim() === "") return;
    this.#row.cells[this.#position] = cell;
    if (isStruck) this.#row.struck.add(this.#position);
  }

  #readContent({ format }: Style): Cell | RichText {
    const { t: type = "n" } = this.#attributes;
    const stored = this.#stored;
    const withFormat = (text: string | RichText): Cell | RichText =>
      typeof text === "string" && text.length <= limits.cellBytes ? readTextCell(text, format) : text;
    if (this.#hasInline) return withFormat(this.#inline.take());
    if (this.#formula !== undefined && this.#isPlaceholder(type)) return NOT_CALCULATED;
    if (type === "s") return withFormat(this.#workbook.sharedString(Number(stored)));
    if (type === "n") return this.#readNumber(stored.trim(), format);
    if (type === "d") return readIsoDateCell(stored.slice(0, 40), format);
    if (type === "b") return stored === "0" || stored === "false" ? "FALSE" : "TRUE";
    if (type !== "e") return withFormat(unescapeCellText(stored));
    const error = printable(stored.slice(0, 40));
    return unusable(error, `holds the error ${error}; mend its formula`);
  }

  #readNumber(stored: string, format: NumberFormat): Cell {
    const cell = stored === "" ? "" : readNumberCell(stored, format, this.#workbook.is1904);
    if (this.#formula === undefined || !this.#workbook.awaitsCalculation) return cell;
    if (typeof cell === "string") return { kind: "number", value: cell, shown: cell, unit: "", doubt: "stale" };
    return cell.kind === "number" ? { ...cell, doubt: "stale" } : cell;
  }

  /** Programs that write formulas but cannot calculate them store nothing, or 0. */
  #isPlaceholder(type: string): boolean {
    if (this.#workbook.awaitsCalculation || NEVER_ZERO.test(this.#formula ?? "")) return Number(this.#stored) === 0;
    return this.#stored === "" && type !== "str";
  }
}

/** Struck runs are left out of a text. One that is all struck stays, as a struck cell. */
function resolveFonts(text: string | RichText, { isStruck }: Style): { cell: Cell; isStruck: boolean } {
  const whole = typeof text === "string" ? text : text.whole;
  if (whole.length > limits.cellBytes) return { cell: TOO_LONG, isStruck: false };
  if (typeof text === "string") return { cell: text, isStruck };
  const standing = isStruck ? text.inStruckCell : text.inPlainCell;
  return standing.trim() === "" ? { cell: whole, isStruck: true } : { cell: standing, isStruck: false };
}
