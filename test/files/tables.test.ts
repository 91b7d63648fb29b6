import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withReports } from "../../lib/files/read-reports.ts";
import { limits } from "../../lib/limits.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { mention, phrase, word } from "../../lib/support/phrase.ts";
import { inCodePage, marketIn, refusalOf, reportsIn, withNotes } from "./support.ts";

const HEADER = "from,to,capacity,supply,demand";
const ROWS = [
  ["id", "from", "to", "capacity", "supply", "demand", "operator"],
  ["007", "Rotterdam", "Köln", "1500.5", "9000", "600", "bargeco"],
  ["7", "Rotterdam", "Zürich", "unlimited", "", "450.25", "railco"],
  ["1e5", "'s-Hertogenbosch", "Köln", "", "400", "600", ""],
];
const MARKET = {
  suppliers: [
    { id: "Rotterdam", supply: "9000" },
    { id: "'s-Hertogenbosch", supply: "400" },
  ],
  demanders: [
    { id: "Köln", demand: "600" },
    { id: "Zürich", demand: "450.25" },
  ],
  links: [
    { id: "007", from: "Rotterdam", to: "Köln", capacity: "1500.5", operator: "bargeco" },
    { id: "7", from: "Rotterdam", to: "Zürich", capacity: "unlimited", operator: "railco" },
    { id: "1e5", from: "'s-Hertogenbosch", to: "Köln" },
  ],
};

const join = (rows, separator = ",") => rows.map((row) => `${row.join(separator)}\n`).join("");
const quoted = ROWS.map((row) => row.map((cell) => `"${cell}"`));
const CSV = join(ROWS);
const european = (capacity, supply) =>
  join(ROWS, ";").replace("1500.5", capacity).replace("9000", supply).replace("450.25", "450,25");

const ENCODINGS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "windows-1252": (text) => inCodePage(text, "windows-1252"),
  "Windows line ends": (text) => text.replaceAll("\n", "\r\n"),
  "old Mac line ends": (text) => text.replaceAll("\n", "\r"),
  "mixed line ends": (text) => text.replace("\n", "\r\n"),
  "a code fence": (text) => `\`\`\`text\n${text}\n\`\`\`\n`,
};

describe.each(Object.entries(ENCODINGS))("%s", (_, save) => {
  test("in CSV", async () => expect(await marketIn(save(CSV))).toEqual(MARKET));
  test("in JSON", async () => expect(await marketIn(save(JSON.stringify(MARKET, undefined, 1)))).toEqual(MARKET));
});

test.each(
  Object.entries({
    tabs: join(ROWS, "\t"),
    semicolons: join(ROWS, ";"),
    "a sep= line": `sep=^\r\n${join(ROWS, "^")}`,
    "every cell in quotes": join(quoted),
    "spaces after the separator": join(ROWS, " , "),
    "spaces before quotes": join(quoted, ", "),
    "decimal commas": european("1500,5", "9000"),
    "thousands points": european("1.500,5", "9.000"),
    "thousands spaces": european("1\u00a0500,5", "9\u202f000"),
    "thousands commas": CSV.replace("1500.5", '"1,500.5"').replace("9000", '"9,000"'),
    "thousands apostrophes": CSV.replace("1500.5", "1’500.5"),
    "exponents and spare zeros": CSV.replace("9000", "9E+03").replace("600,barge", "600.00,barge"),
    "full-width digits": CSV.replace("9000", "９０００"),
    "other titles": CSV.replace(ROWS[0].join(), " Link ID ,FROM,To:,Capacity (t),supply [t],Demand,OPERATOR"),
    "a title and blank rows": `[Draft] Links, from May\n\n${CSV.replace("\n7", "\n  \n,,,,,,\n7")}\n,,,\n`,
    "extra columns in another order": join(ROWS.map((row, at) => [at ? "x" : "note", ...row.toReversed(), ""])),
    "a spare separator below the header only": join(ROWS.map((row, at) => (at ? [...row, ""] : row))),
    "a row of totals": `${CSV}Total,,,1500.5,9400,1050.25,\n`,
    "a separate accent": CSV.replace("Köln", "Köln".normalize("NFD")),
    "padding with NUL": CSV.replace("bargeco", "bargeco\0"),
  }),
)("a table with %s gives the clean file's market", async (_, file) => {
  expect(await marketIn(file)).toEqual(MARKET);
});

test("the CSV example is the JSON example", async () => {
  const { unit, ...market } = await marketIn(readFileSync("examples/rhine.json"));
  expect(await marketIn(readFileSync("examples/rhine.csv"))).toEqual(market);
});

test("no digit is lost", async () => {
  const amount = "123456789012345678901234.123456789012345678901234";
  const { links, suppliers } = await marketIn(`${HEADER}\na,b,${amount},4/3,1`);
  expect([links[0].capacity, suppliers[0].supply]).toEqual([amount, "4/3"]);
});

test("a row may hold a node alone, and a node its operator", async () => {
  const file = `${HEADER},supplier operator\na,b,1,,,\na,,,5,,mine\n,b,,,6,\n,c,,,7,`;
  expect(await marketIn(file)).toEqual({
    suppliers: [{ id: "a", supply: "5", operator: "mine" }],
    demanders: [
      { id: "b", demand: "6" },
      { id: "c", demand: "7" },
    ],
    links: [{ id: "a->b", from: "a", to: "b", capacity: "1" }],
  });
});

describe("code pages", () => {
  const file = (name, encoding) => inCodePage(`link,capacity\n${name},1\n`, encoding);

  test.each([
    ["Genève – Œuvre €", "windows-1252"],
    ["São Paulo A Coruña Århus Tromsø", "windows-1252"],
    ["Łódź Gdańsk", "windows-1250"],
    ["České Budějovice", "windows-1250"],
    ["Москва", "windows-1251"],
  ])("%s is found to be %s, and the user is told", async (name, encoding) => {
    const notes = [];
    const reports = await reportsIn(file(name, encoding), { warn: (note) => notes.push(word(note)) });
    expect(reports[0].link).toBe(name);
    expect(notes).toEqual([expect.stringContaining(`read as ${encoding}`)]);
  });

  test("an unclear one is refused with the choices, and the option settles it", async () => {
    const greek = file("Πειραιάς", "windows-1253");
    expect(await refusalOf(reportsIn(greek))).toMatch(/^line 2: .*encoding=windows-1253 for "Πειραιάς"/);
    expect((await reportsIn(greek, { encoding: "windows-1253" }))[0].link).toBe("Πειραιάς");
    expect(await refusalOf(reportsIn(greek, { encoding: "klingon" }))).toContain('"klingon" is unknown');
  });

  test("a stray byte among UTF-8 is placed", async () => {
    const mixed = Buffer.concat([Buffer.from("link,capacity\nKöln,1\n"), inCodePage("Zürich,2", "windows-1252")]);
    expect(await refusalOf(reportsIn(mixed))).toMatch(/^line 3: .*not utf-8/);
  });
});

describe("decimal marks", () => {
  test.each([
    ['link,capacity\na,"1,500"', {}, undefined],
    ["link;capacity\na;1,500", {}, undefined],
    ["link;capacity\na;1.500", {}, undefined],
    ["link\tcapacity\na\t1.125", {}, undefined],
    ["link,capacity\na,1.500\nb,20", {}, undefined],
    ["link;capacity\na;1,500", { decimal: "comma" }, "1.5"],
    ["link;capacity\na;1,500", { decimal: "point" }, "1500"],
    ["link;capacity\na;1,500\nb;2,5", {}, "1.5"],
    ["link;capacity\na;1,500\nb;2.5", {}, "1500"],
    ["link;capacity\na;1,500\nb;1,000,000", {}, "1500"],
    ["link;capacity\na;0,500", {}, "0.5"],
    ["link;capacity\na;12,34,567", {}, "1234567"],
    ["link,capacity\na,1.125\nb,20", {}, "1.125"],
    ["link,capacity\na,1.500\nb,20.000", {}, "1.5"],
  ])("%j with %j gives %s", async (file, options, capacity) => {
    const reading = reportsIn(file, options);
    if (capacity !== undefined) expect((await reading)[0].capacity).toBe(capacity);
    else expect(await refusalOf(reading)).toMatch(/^row 2, column B \(capacity\): .*decimal=point.*decimal=comma/);
  });
});

test.each([
  [`${HEADER}\na,b,1,5,2\na,c,1,6,2`, /^row 3, column D \(supply\): "a" has the supply "6" here, but "5" in row 2/],
  [`${HEADER}\n\na,b,1,,2`, /^row 3, column D \(supply\): "a" has no supply/],
  [`${HEADER}\na,b,1,,2\na,c,1,x,2`, /^row 3, column D \(supply\): "x" is not an amount/],
  [`Title\n${HEADER}\na,b,-1,5,2`, /^row 3, column C \(capacity\): "-1" is negative/],
  [`${HEADER}\na,b,10²,5,2`, /^row 2, column C \(capacity\): "10²" is not an amount/],
  [`${HEADER}\na,b,1 50,5,2`, /^row 2, column C \(capacity\): "1 50" is not an amount/],
  [`${HEADER}\na,b,1,5,2\na,b,1,5,2`, /^row 3: "a->b" is repeated: row 2 has it too/],
  [`${HEADER}\na,,1,5,2`, /^row 2, column B \(to\): is empty/],
  [`${HEADER}\nBasel,b,1,5,2\nBASEL,c,1,5,2`, /^row 3, column A \(from\): "BASEL" looks like "Basel" in row 2/],
  [`${HEADER}\na,b,1,500,5,2`, /^row 2, column F: "2" lies past the header's end/],
  [`${HEADER}\na,b,1,,2\na,c,1,500,5,`, /^row 3: has more cells than the header; if 1,500 is one number/],
  [`${HEADER}\n"a,b,1,5,2\nc,d,1,5,2`, /^row 2: a quotation mark is not closed/],
  [`${HEADER}\na,b,"1,5",2.5,2`, /^row 2, column C .* a decimal comma, but "2.5" in row 2, column D/],
  [`${HEADER},Capacity\na,b,1,5,2,3`, /^row 1: columns C and F could both be the capacity/],
  ["from,to,capacity (t),supply (kt),demand\na,b,1,5,2", /^row 1: .* different units/],
  ["from;to;capacty;supply;demand\na;b;1;5;2", /^row 1: the header has no column "capacity", only .*"capacty"/],
  [HEADER, /no rows below it/],
  [" \n", /^is empty/],
  ["<html></html>", /^no row is a header/],
  ['{"links": [1,]}', /^line 1, column 14: broken JSON/],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old or password-protected Excel file/],
])("the market %j is refused", async (file, message) => {
  expect(await refusalOf(marketIn(file))).toMatch(message);
});

test("limits stop the reading", async () => {
  expect(await refusalOf(marketIn(`${HEADER}\n${",".repeat(limits.tableColumns)}`))).toMatch(
    /^row 2: .*16,384 columns/,
  );
  const faults = (await refusalOf(marketIn(`${HEADER}\n${"a,b,x,1,1\n".repeat(100)}`))).split("\n");
  expect([faults.length, faults.at(-1)]).toEqual([limits.faultsShown + 1, "and more"]);
});

describe("reports", () => {
  test("name links by id or by their ends, or name nodes", async () => {
    expect(await reportsIn("Link;Capacity\n007;7,5")).toEqual([{ link: "007", capacity: "7.5" }]);
    expect(await reportsIn("from,to,capacity\na,b,2")).toEqual([{ link: "a->b", capacity: "2" }]);
    expect(await reportsIn("supplier,supply,demander,demand\na,1,,\n,,b,2")).toEqual([
      { supplier: "a", supply: "1" },
      { demander: "b", demand: "2" },
    ]);
  });

  test("an empty capacity or a row's own date is not guessed at", async () => {
    expect(await refusalOf(reportsIn("link,capacity\na,"))).toMatch(/^row 2, column B \(capacity\): is empty; write 0/);
    expect(await refusalOf(reportsIn("link,capacity,Valid from\na,0,May"))).toMatch(
      /^row 2, column C .*"May" is not a date/,
    );
  });

  test("a fault found later is placed in the file", async () => {
    const use = () => refuse(["reports", 1, "link"], phrase`${mention(["reports", 0])} has it too`);
    const reading = withReports(Buffer.from("capacity,link\n1,a\n\n2,b"), {}, use);
    expect(await refusalOf(reading)).toBe("row 4, column B (link): row 2 has it too");
  });
});

test.each(["RAILCO", "railco.", "ｒａｉｌｃｏ"])(
  "the operator %s beside railco is not taken for a second one",
  async (twin) => {
    const file = `from,to,capacity,supply,demand,operator\na,b,1,5,5,railco\na,c,1,,5,${twin}\n`;
    expect(await refusalOf(marketIn(file))).toContain(
      `row 3, column F (operator): "${twin}" looks like "railco" in row 2`,
    );
  },
);

test("nodes that look alike are two where each has its own amount, with a warning", async () => {
  const { read, notes } = await withNotes(marketIn, `${HEADER}\nPort,Basel,1,5,7\nPORT,BASEL,1,6,8\n`);
  expect(read.suppliers.map(({ id }) => id)).toEqual(["Port", "PORT"]);
  expect(notes).toContainEqual(expect.stringMatching(/"PORT" looks like "Port".*its own supply: read as two/));
});
