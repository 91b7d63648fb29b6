import { strToU8, zipSync } from "fflate";
import { readMarket } from "../../lib/files/read-market.ts";
import { withReports } from "../../lib/files/read-reports.ts";
import { writeMarketJson } from "../../lib/market/write-market.ts";
import { listFaults } from "../../lib/support/input-error.ts";
import { word } from "../../lib/support/phrase.ts";

const toDocument = (market) => JSON.parse(Buffer.concat([...writeMarketJson(market)]));

export const bytesOf = (file) => (typeof file === "string" ? Buffer.from(file) : file);
export const reportsIn = (file, options?) => withReports(bytesOf(file), options ?? {}, ({ reports }) => reports);

export async function marketIn(file, { nodes, ...options } = {}) {
  const market = await readMarket(bytesOf(file), { ...options, nodes: nodes && bytesOf(nodes) });
  const { format, ...document } = toDocument(market);
  return document;
}

/** What a reading gives, and the notes that it makes on the way. */
export async function withNotes(read, file, { wording, ...options } = {}) {
  const notes = [];
  return { read: await read(file, { ...options, warn: (note) => notes.push(word(note, wording)) }), notes };
}

/** The message with which a reading is refused. */
export const refusalOf = (reading, wording?) =>
  reading.then(
    (read) => Promise.reject(new Error(`was read as ${JSON.stringify(read)}`)),
    (error) => (error.name === "InputError" ? listFaults(error.details, wording) : Promise.reject(error)),
  );

/** Text in a single-byte code page. */
export function inCodePage(text, encoding) {
  const page = new TextDecoder(encoding).decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
    { stream: true },
  );
  return Uint8Array.from(text, (character) => page.indexOf(character));
}

const escaped = (text) => text.replace(/[&<>"]|[^\0-~]/gu, (mark) => `&#${mark.codePointAt(0)};`);

/**
 * A workbook from rows by sheet name. A cell is text, a number, null, or `{ v, f, t, format, runs, isStruck }` as the XML has it.
 * `after` is XML to follow the rows.
 */
export function workbook(sheets, { hidden = [], after = "", edit = (parts) => parts } = {}) {
  const cellStyles = [{ format: 0 }];
  const cellXml = (cell, place) => {
    if (cell === null) return "";
    if (typeof cell === "string") return `<c r="${place}" t="inlineStr"><is><t>${escaped(cell)}</t></is></c>`;
    const { v, f, t = "n", format = 0, runs, isStruck } = typeof cell === "number" ? { v: cell } : cell;
    const style = cellStyles.push({ format, isStruck }) - 1;
    if (runs !== undefined) return `<c r="${place}" t="inlineStr" s="${style}"><is>${runs}</is></c>`;
    return `<c r="${place}" t="${t}" s="${style}">${f ? `<f>${f}</f>` : ""}${v === undefined ? "" : `<v>${v}</v>`}</c>`;
  };
  const rowXml = (cells, row) =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellXml(cell, "ABCDEFGHIJ"[at] + (row + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const each = (list, xml) => list.map(xml).join("");
  const parts = {
    "xl/workbook.xml": `<workbook><sheets>${each(names, (name, at) => `<sheet name="${escaped(name)}" state="${hidden.includes(name) ? "hidden" : "visible"}" r:id="r${at}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each(names, (_, at) => `<Relationship Id="r${at}" Type="x/worksheet" Target="s${at}.xml"/>`)}</Relationships>`,
  };
  names.forEach((name, at) => {
    parts[`xl/s${at}.xml`] = `<worksheet><sheetData>${each(sheets[name], rowXml)}</sheetData>${after}</worksheet>`;
  });
  const codes = each(cellStyles, ({ format: code }, at) =>
    typeof code === "string" ? `<numFmt numFmtId="${200 + at}" formatCode="${escaped(code)}"/>` : "",
  );
  const styles = each(
    cellStyles,
    ({ format, isStruck }, at) =>
      `<xf numFmtId="${typeof format === "string" ? 200 + at : format}" fontId="${isStruck ? 1 : 0}"/>`,
  );
  parts["xl/styles.xml"] =
    `<styleSheet><numFmts>${codes}</numFmts><fonts><font/><font><strike/></font></fonts><cellXfs>${styles}</cellXfs></styleSheet>`;
  return zipSync(Object.fromEntries(Object.entries(edit(parts)).map(([path, xml]) => [path, strToU8(xml)])));
}
