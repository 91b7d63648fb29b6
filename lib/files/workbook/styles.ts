import { limits } from "../../limits.ts";
import { describeExcess, refuse } from "../../support/input-error.ts";
import { type Archive, unescapeXml, type XmlVisitor } from "./archive.ts";
import { type NumberFormat, parseFormat } from "./number-cell.ts";
import { isStrike } from "./rich-text.ts";

/** What a cell's style does to its meaning. */
export interface Style {
  readonly format: NumberFormat;
  readonly isStruck: boolean;
}

/** Parsing a long number format takes about as long as reading so many bytes. */
const FORMAT_PARSING_BYTES = 16_384;

/** Returns a function that gives a style by its number. A number format is parsed only once a cell has it. */
export function readStyles(archive: Archive, path: string): (number: number) => Style {
  const codes = new Map<number, string>();
  const struckFonts: boolean[] = [];
  const cellStyles: { formatId: number; fontId: number }[] = [];
  let section = "";
  const open: XmlVisitor["open"] = (tag, attributes) => {
    if (tag === "numFmts" || tag === "fonts" || tag === "cellXfs") section = tag;
    else if (tag === "numFmt" && section === "numFmts") {
      const { numFmtId, formatCode = "" } = attributes();
      codes.set(Number(numFmtId), unescapeXml(formatCode));
    } else if (tag === "font" && section === "fonts") struckFonts.push(false);
    else if (tag === "strike" && section === "fonts") struckFonts[struckFonts.length - 1] = isStrike(attributes());
    else if (tag === "xf" && section === "cellXfs") {
      const { numFmtId = "0", fontId = "0" } = attributes();
      cellStyles.push({ formatId: Number(numFmtId), fontId: Number(fontId) });
    }
    if (Math.max(codes.size, struckFonts.length, cellStyles.length) > limits.workbookStyles) {
      refuse("", `${describeExcess(limits.workbookStyles, "styles")}; copy the table into a new workbook`);
    }
  };
  const close = (tag: string): void => {
    if (tag === section) section = "";
  };
  archive.visit(path, { open, close }, limits.workbookStyleBytes);

  const formats = new Map<number, NumberFormat>();
  const styles = new Map<number, Style>();
  const makeStyle = (number: number): Style => {
    const { formatId = 0, fontId = 0 } = cellStyles[number] ?? {};
    if (!formats.has(formatId)) archive.spend(FORMAT_PARSING_BYTES);
    const format = formats.get(formatId) ?? parseFormat(formatId, codes.get(formatId));
    formats.set(formatId, format);
    const style = { format, isStruck: struckFonts[fontId] ?? false };
    if (number < cellStyles.length) styles.set(number, style);
    return style;
  };
  return (number) => styles.get(number) ?? makeStyle(number);
}
