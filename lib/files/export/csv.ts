// CSV for Excel, as bytes.
import { ByteWriter } from "../../support/byte-writer.ts";
import { TextColumn } from "../../support/text-column.ts";
import type { DecimalMark } from "../options.ts";
import { guardText } from "../spreadsheet-text.ts";
import { replaceEntries } from "../tables/table.ts";
import { ABOUT_FIELDS, type About, type ExportColumn, type ExportTable } from "./tables.ts";

interface CsvOptions {
  /** With "comma" the separator is a semicolon, as Excel expects wherever it writes 7,5. */
  readonly decimal?: DecimalMark;
  /** Its fields become the last columns. */
  readonly about?: About;
}

/** Without it Excel reads the file in the machine's code page. */
const BYTE_ORDER_MARK = "\uFEFF";
const CHUNK_BYTES = 1 << 16;
const NEEDS_QUOTES = /[",;]/;
const DECIMAL = /^-?[\d.]+$/;
const [POINT, DIGIT_0, DIGIT_9] = [...".09"].map((mark) => mark.charCodeAt(0));

/** The rows of several tables follow each other under one header, which has the columns of all. */
export function* writeCsv(
  tables: readonly ExportTable[],
  { decimal = "point", about = {} }: CsvOptions = {},
): Generator<Uint8Array> {
  const separator = decimal === "comma" ? ";" : ",";
  const shown = tables.map(({ columns }) => columns.filter(({ isForWorkbook }) => !isForWorkbook));
  const titles = [...new Set(shown.flat().map(({ title }) => title))];
  const stated = ABOUT_FIELDS.filter((field) => about[field] && !titles.includes(field));
  const ending = new TextEncoder().encode(
    `${stated.map((field) => separator + toField(about[field] as string)).join("")}\r\n`,
  );
  const writer = new ByteWriter();
  writer.write(`${BYTE_ORDER_MARK}${[...titles, ...stated].map(toField).join(separator)}\r\n`);
  for (const [at, { length }] of tables.entries()) {
    const fields = titles.map((wanted) => {
      const column = shown[at].find(({ title }) => title === wanted) ?? {
        title: wanted,
        texts: TextColumn.blank(length),
      };
      return { texts: toFields(column, decimal), entries: column.entries };
    });
    for (let row = 0; row < length; row++) {
      for (let field = 0; field < fields.length; field++) {
        const { texts, entries } = fields[field];
        const entry = entries === undefined ? row : entries[row];
        if (field > 0) writer.writeAscii(separator);
        writer.writeBytes(texts.bytes, texts.starts[entry], texts.starts[entry + 1]);
      }
      writer.writeBytes(ending);
      if (writer.length >= CHUNK_BYTES) yield writer.take();
    }
  }
  yield writer.take();
}

/** A round's id, or a time in UTC to the millisecond. A spreadsheet keeps both as text, and scripts need them bare. */
const ROUND_OR_GATE = /^(?:\d{8}-\d{6}-\d{3}|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z)$/;

function toField(value: string): string {
  const text = ROUND_OR_GATE.test(value) ? value : guardText(value);
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A column's entries as they stand in the file. */
function toFields({ texts, isAmount, isTime }: ExportColumn, decimal: DecimalMark): TextColumn {
  if (isTime) return texts;
  const { bytes, starts } = texts;
  const isPlainAmount = (entry: number): boolean => {
    for (let at = starts[entry]; at < starts[entry + 1]; at++) {
      if (bytes[at] === POINT ? decimal === "comma" : bytes[at] < DIGIT_0 || bytes[at] > DIGIT_9) return false;
    }
    return true;
  };
  return replaceEntries(texts, (entry) => {
    if (isAmount && isPlainAmount(entry)) return undefined;
    const value = texts.at(entry);
    if (!isAmount || !DECIMAL.test(value)) return toField(value);
    return decimal === "comma" ? value.replace(".", ",") : value;
  });
}
