import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { marketIn, refusalOf, reportsIn, workbook } from "./support.ts";

const HEADER = ["link", "capacity"];
const MARKET_HEADER = ["from", "to", "capacity", "supply", "demand"];
const withRow = (link, capacity, options?) => workbook({ Reports: [HEADER, [link, capacity]] }, options);

test("the example, as LibreOffice saved it, is the CSV's market", async () => {
  expect(await marketIn(readFileSync("examples/rhine.xlsx"))).toEqual(
    await marketIn(readFileSync("examples/rhine.csv")),
  );
});

test.each([
  [{ v: "1.1000000000000001" }, "1.1"],
  [{ v: "7.0000000000000007E-2" }, "0.07"],
  [{ v: "114.99999999999999" }, "115"],
  [{ v: "0.30000000000000004", f: "0.1+0.2" }, "0.3"],
  [{ v: "9007199254740993" }, "9007199254740993"],
  [{ v: "0.123456789012345678901" }, "0.123456789012345678901"],
  [{ v: "1.125" }, "1.125"],
  [{ v: "1234.567", format: '#,##0 "days"' }, "1234.567"],
  [{ v: "unlimited", f: "A1", t: "str" }, "unlimited"],
  ["1.234,5", "1234.5"],
])("the amount %j is %s", async (cell, capacity) => {
  expect(await reportsIn(withRow("a", cell))).toEqual([{ link: "a", capacity }]);
});

test.each([
  ["007", "007"],
  [7, "7"],
  [{ v: 7, format: "000" }, "007"],
  [{ v: 12345, format: "000" }, "12345"],
  [{ v: 1203, format: '"L"\\-000-00' }, "L-012-03"],
  [{ v: "1.1000000000000001" }, "1.1"],
  ["R&D <🚢> a_x000D_b", "R&D <🚢> a\rb"],
])("the id %j is %s", async (cell, link) => {
  expect(await reportsIn(withRow(cell, 1))).toEqual([{ link, capacity: "1" }]);
});

test.each([
  ["a", { v: 45385, format: 16 }, /^row 2, column B \(capacity\): is a date/],
  [{ v: 45385, format: "[$-407]d. mmm" }, 1, /^row 2, column A \(link\): is a date/],
  ["a", { v: 0.5, format: 9 }, /^row 2, column B .*percentage/],
  ["a", { v: "#N/A", t: "e" }, /^row 2, column B .*#N\/A/],
  ["a", { f: "1+1" }, /^row 2, column B .*never calculated/],
  ["a", "1,500", /^row 2, column B .*two ways/],
  [{ v: "1.23456789012345E+17" }, 1, /^row 2, column A .*too long/],
])("the row %j, %j is refused", async (link, capacity, message) => {
  expect(await refusalOf(reportsIn(withRow(link, capacity)))).toMatch(message);
});

test("dates and errors in other columns do no harm", async () => {
  const rows = [
    ["Week 12"],
    [],
    [null, ...HEADER, "updated"],
    [{ v: "#N/A", t: "e" }, "a", 1, { v: 45385, format: 14 }],
  ];
  expect(await reportsIn(workbook({ rows }))).toEqual([{ link: "a", capacity: "1" }]);
});

test("shared text is joined from its runs, without its pronunciation", async () => {
  const strings =
    "<x:sst><x:si><x:r><x:t>東</x:t></x:r><x:r><x:t>京</x:t></x:r><x:rPh><x:t>とう</x:t></x:rPh></x:si></x:sst>";
  const file = withRow({ v: 0, t: "s" }, 1, { edit: (parts) => ({ ...parts, "xl/sharedStrings.xml": strings }) });
  expect((await reportsIn(file))[0].link).toBe("東京");
});

test("the sheet is the only one that fits, or must be named", async () => {
  const sheets = { Notes: [["hello"]], May: [HEADER, ["a", 1]], June: [HEADER, ["a", 2], ["b", null]] };
  expect((await reportsIn(workbook(sheets, { hidden: ["June"] })))[0].capacity).toBe("1");
  expect((await reportsIn(workbook(sheets), { sheet: "may" }))[0].capacity).toBe("1");
  expect(await refusalOf(reportsIn(workbook(sheets)))).toContain('set sheet="May" or sheet="June"');
  expect(await refusalOf(reportsIn(workbook(sheets), { sheet: "June" }))).toMatch(/^sheet June, row 3, column B/);
  expect(await refusalOf(reportsIn(workbook(sheets), { sheet: "July" }))).toContain('"Notes", "May", "June"');
});

test("a merged node holds for all its rows, and a merged capacity is refused", async () => {
  const rows = [MARKET_HEADER, ["a", "b", 1, 5, 2], [null, "c", null, null, 3]];
  const merged = (ref) => workbook({ rows }, { after: `<mergeCells><mergeCell ref="${ref}"/></mergeCells>` });
  expect((await marketIn(merged("A2:A3"))).links.map(({ id }) => id)).toEqual(["a->b", "a->c"]);
  expect(await refusalOf(marketIn(merged("C2:C3")))).toMatch(/^row 2, column C \(capacity\): is merged/);
});

test("what is damaged, oversized or no workbook is refused", async () => {
  const sound = withRow("a", 1);
  const cut = withRow("a", 1, { edit: (parts) => ({ ...parts, "xl/s0.xml": parts["xl/s0.xml"].slice(0, -24) }) });
  expect(await refusalOf(reportsIn(sound.subarray(0, 300)))).toContain("damaged");
  expect(await refusalOf(reportsIn(cut))).toContain("damaged");
  expect(await refusalOf(reportsIn(zipSync({ "content.xml": new Uint8Array(1) })))).toContain("not an xlsx workbook");
  // Deflate packs at most about a thousandfold, so a part that states a gigabyte must take over a megabyte.
  const huge = Buffer.from(zipSync({ "xl/workbook.xml": randomBytes(1_100_000) }));
  const STATED_SIZE = 24;
  huge.writeUInt32LE(2 ** 30 + 1, huge.indexOf("PK\x01\x02", 0, "latin1") + STATED_SIZE);
  expect(await refusalOf(reportsIn(huge))).toContain("unpacks to more than the limit");
});

test.each(["libreoffice", "openpyxl", "xlsxwriter", "gnumeric"])(
  "a workbook that %s wrote gives the market of its CSV",
  async (writer) => {
    const fixture = (name) => readFileSync(new URL(`../fixtures/workbooks/${name}`, import.meta.url));
    const market = await marketIn(fixture(`${writer}.xlsx`));
    expect(market).toEqual(await marketIn(fixture("market.csv")));
    expect(market.links[0]).toEqual({
      id: "007",
      from: "Köln",
      to: "Zürich",
      capacity: "1500.5",
      operator: "Müller & Söhne",
    });
  },
);

/** The same archive, with its sizes and offsets in the fields of ZIP64, as streaming writers give them. */
function toZip64(archive) {
  const zip = Buffer.from(archive);
  const wide = (...numbers) => Buffer.from(BigUint64Array.from(numbers, BigInt).buffer);
  const hex = (text) => Buffer.from(text, "hex");
  const end = zip.subarray(-22);
  const start = end.readUInt32LE(16);
  const entries = [];
  for (let at = start; at < zip.length - end.length; ) {
    const entry = zip.subarray(at, at + 46 + zip.readUInt16LE(at + 28));
    const numbers = [24, 20, 42].map((offset) => entry.readUInt32LE(offset));
    entry.fill(0xff, 20, 28).fill(0xff, 42, 46).writeUInt16LE(28, 30);
    entries.push(Buffer.concat([entry, hex("01001800"), wide(...numbers)]));
    at += entry.length;
  }
  const directory = Buffer.concat(entries);
  const end64 = [
    hex("504b0606"),
    wide(44),
    hex("2d002d00"),
    wide(0, entries.length, entries.length, directory.length, start),
  ];
  const locator = [hex("504b060700000000"), wide(start + directory.length), hex("01000000")];
  return Buffer.concat([zip.subarray(0, start), directory, ...end64, ...locator, end.fill(0xff, 8, 20)]);
}

test("an archive in ZIP64, or with a comment, is read", async () => {
  const commented = Buffer.concat([withRow("a", 1).subarray(0, -2), Buffer.from("\x04\0note")]);
  for (const file of [toZip64(withRow("a", 1)), commented]) {
    expect(await reportsIn(file)).toEqual([{ link: "a", capacity: "1" }]);
  }
});

test.each([
  ["a sheet twice", (parts) => ({ ...parts, "XL/S0.xml": parts["xl/s0.xml"] })],
  ["a sheet cut short", (parts) => ({ ...parts, "xl/s0.xml": parts["xl/s0.xml"].split("</sheetData>")[0] })],
  ["a cell past the last column", (parts) => ({ ...parts, "xl/s0.xml": parts["xl/s0.xml"].replace("B2", "ZZZ2") })],
])("an archive with %s is damaged", async (_, edit) => {
  expect(await refusalOf(reportsIn(withRow("a", 1, { edit })))).toMatch(/damaged or incomplete workbook/);
});

test("a truth value is not taken for the number that stores it", async () => {
  expect(await refusalOf(reportsIn(withRow("a", { v: 1, t: "b" })))).toMatch(/^row 2, column B .*"TRUE"/);
  expect(await refusalOf(reportsIn(withRow("a", { v: 0, t: "b" })))).toMatch(/^row 2, column B .*"FALSE"/);
});

const LINKS = [
  ["from", "to", "capacity"],
  ["a", "b", 1],
];
const NODES = [
  ["node", "supply", "demand"],
  ["a", 1, null],
  ["b", null, 1],
];
const MATRIX = [
  [null, "x", "y", "supply"],
  ["a", 1, 2, 5],
  ["b", 3, 4, 5],
  ["demand", 5, 5],
];

test.each([
  [{ Links: LINKS, May: NODES, June: NODES }, "", /"May" and "June" could each hold the nodes/],
  [
    { Links: [...LINKS, [], ["to", "from", "capacity"], ["a", "b", 2]], Nodes: NODES },
    "",
    /row 4.*a second table of links starts here, after that in row 1/,
  ],
  [{ May: MATRIX, June: MATRIX }, "", /2 sheets that could be meant.*May.*June/, { matrix: "capacity" }],
  [
    { May: MATRIX },
    '<mergeCells><mergeCell ref="B2:C2"/></mergeCells>',
    /row 2, column B.*is merged/,
    { matrix: "capacity" },
  ],
])("a market that can be read in two ways is refused: %#", async (sheets, after, message, options = {}) => {
  expect(await refusalOf(marketIn(workbook(sheets, { after }), options))).toMatch(message);
});
