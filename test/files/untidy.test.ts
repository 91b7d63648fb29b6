// Where what a file stores and what a person sees in it could differ.
import { describe, expect, test } from "vitest";
import { inCodePage, marketIn, refusalOf, reportsIn, withNotes, workbook } from "./support.ts";

const HEADER = "from,to,capacity,supply,demand";
const ROWS = "A,X,10,100,80\nA,Y,20,,70\nB,X,30,50,\n";
const CLEAN = await marketIn(`${HEADER}\n${ROWS}`);

test.each(
  Object.entries({
    "a total with a word for an end": `${HEADER}\n${ROWS}Grand total,all,60,150,150`,
    "a total with a count for an end": `${HEADER}\n${ROWS}TOTAL:,3 links,60,150,150`,
    "a total without a label": `${HEADER}\n${ROWS},,60,150,150`,
    "a total at the top": `${HEADER}\nTotal,–,60,150,150\n${ROWS}`,
    "subtotals under the demanders": `${HEADER}\n${ROWS.replace("B,", "A,Total,30,100,150\nB,")}B,Total,30,50,80`,
    "subtotals by name": `${HEADER}\n${ROWS.replace("B,", "A Total,,30,,\nB,")}B Total,-,30,,`,
    "remarks in and below it": `${HEADER}\n${ROWS.replace("B,", "# by rail\nB,")}* estimated\n\nSource: own count, May\n\nInternal`,
    "a summary above it": `Supplier,Supply\nA,1\n${HEADER}\n${ROWS}`,
  }),
)("a table with %s is the clean one, with a note", async (_, file) => {
  const { read, notes } = await withNotes(marketIn, file);
  expect(read).toEqual(CLEAN);
  expect(notes.join()).toMatch(/left out|is not read/);
});

test.each(
  Object.entries({
    "its header again": `${HEADER}\n${ROWS.replace("B,", `${HEADER}\nB,`)}`,
    "a row of units": `${HEADER}\n,,[t],tonnes,t\n${ROWS}`,
    "a row of dashes for units": `${HEADER}\n,,-,-,-\n${ROWS}`,
    "two rows of titles, with units": `Route,,Capacity,Supply,Demand\nFrom,To,t,t,t\n${ROWS}`,
    "remarks beside one unit": `from,to,"capacity (max, t/day)",supply (t per day),demand (tonnes daily)\n${ROWS}`,
    "a gap among its columns": `${HEADER}\n${ROWS}`.replace(/^(\w+,\w+,\w+)/gm, "$1,"),
    "its columns by node": "supplier,supply,demander,demand,capacity\nA,100,X,80,10\nA,,Y,70,20\nB,50,X,,30",
    "lists beside it and no gap":
      "from,to,capacity,supplier,supply,demander,demand\nA,X,10,A,100,X,80\nA,Y,20,B,50,Y,70\nB,X,30",
    "one list beside it": "from,to,capacity,demand,,supplier,supply\nA,X,10,80,,A,100\nA,Y,20,70,,B,50\nB,X,30",
    "columns that describe the ends":
      "from,to,capacity,supplier,supply,demander,demand\nA,X,10,Acme,100,X,80\nA,Y,20,Acme,,Y,70\nB,X,30,Bolt,50,X,",
    "a sheet of other links": workbook({
      Old: [
        ["source", "target", "cost"],
        ["A", "X", 1],
      ],
      New: `${HEADER}\n${ROWS}`.split("\n").map((line) => line.split(",")),
    }),
  }),
)("a table with %s is the clean one", async (_, file) => {
  expect(await marketIn(file)).toEqual(CLEAN);
});

test.each(["Total", "Total Energies"])("a supplier may be called %s", async (name) => {
  const capacity = name === "Total" ? 31 : 30;
  const { links } = await marketIn(`${HEADER}\n${ROWS.replace("B,X,30", `${name},X,${capacity}`)}`);
  expect(links.at(-1).from).toBe(name);
});

test.each([
  [`${HEADER}\n${ROWS}C`, /^row 5, column B \(to\): is empty/],
  [`${HEADER}\n,,kt,t,t\n${ROWS}`, /^row 1: .*different units/],
  [`from,to,capacity (1000 t),supply (t),demand\n${ROWS}`, /different units/],
  [`from,to,capacity (%),supply,demand\n${ROWS}`, /is a percentage/],
  [`${HEADER},unit\nA,X,2,9,8,kt\nA,Y,500,,7,t`, /^row 3, column F: "unit" is "t" here, but another unit above/],
  ["from,to,capacity,supplier,supply,demander,demand\nA,X,1,A,5,X,1\nB,X,1,C,6,X,1", /unknown node "B"/],
  [`${HEADER},minimum\nA,X,2,9,8,1`, /^row 2, column F: .*lower bound/],
  [`${HEADER}\nA,#REF!,1,1,1`, /^row 2, column B \(to\): holds the error #REF!/],
  [`${HEADER}\nErr:502,X,1,1,1`, /holds the error Err:502/],
  [`${HEADER}\n1.23457E+11,X,1,1,1`, /what a spreadsheet makes of a long id/],
  [`${HEADER}\nA,X,NA,1,1`, /^row 2, column C \(capacity\): "NA" is not an amount/],
  [`${HEADER}\nBa\u200dsel,X,1,5,1\nBasel,X,1,6,1`, /but for an invisible character/],
  [`${HEADER}\nB\u0430sel,X,1,5,1\nBasel,X,1,5,1`, /looks like/],
  [`${HEADER}\nA–1,X,1,5,1\nA-1,X,1,5,1`, /looks like/],
  [`${HEADER},note\nA,X,1,5,1,200\nA,Y,1,5,9,late`, /^row 2, column E \(demand\): is 1,200 one number/],
  [`${HEADER},two way\nA,X,1,5,1,yes`, /^row 2, column F .*transit=true/, { column: ["twoWay=two way"] }],
])("the market %j is refused", async (file, message, options) => {
  expect(await refusalOf(marketIn(file, options))).toMatch(message);
});

test.each([
  ["link,capacity,note\na,37,5\nb,90,", undefined],
  ["link,capacity,depth\na,1,500\nb,90", undefined],
  ["link,capacity,depth\na,1,500\nb,90,n/a", "1"],
  ['link,capacity,note\na,1,"500"\nb,90,late', "1"],
  ["link,capacity,note\na,1, 500\nb,90,late", "1"],
])("in %j the first capacity is %s, or else asked about", async (file, capacity) => {
  if (capacity !== undefined) expect((await reportsIn(file))[0].capacity).toBe(capacity);
  else expect(await refusalOf(reportsIn(file))).toMatch(/one number.*column=ignore=/);
  expect(await reportsIn(file, { column: [`ignore=${file.match(/\w+(?=\n)/)}`] })).toHaveLength(2);
});

describe("code pages", () => {
  const file = (name, encoding) => inCodePage(`link,capacity\n${name},1\n`, encoding);

  test.each([
    ["Gdańsk", "windows-1250"],
    ["Köln", "macintosh"],
    ["Zürich", "macintosh"],
    ["Eskişehir Iğdır", "windows-1254"],
  ])("%s is found to be %s", async (name, encoding) => {
    expect((await reportsIn(file(name, encoding)))[0].link).toBe(name);
  });

  test("where two fit and disagree, both readings are shown", async () => {
    const { notes } = await withNotes(reportsIn, file("Muş", "windows-1254"));
    expect(notes).toEqual([expect.stringMatching(/gives "Muţ".*encoding=windows-1254 for "Muş"/)]);
  });

  test.each([
    ["Muş-rail", "windows-1254"],
    ["Πειραιάς", "windows-1253"],
    ["Klaipėda 2", "windows-1257"],
  ])("a report's %s is read as the market has it", async (link, encoding) => {
    const knownIds = async () => ["Köln", link];
    expect(await withNotes(reportsIn, file(link, encoding), { knownIds })).toEqual({
      read: [{ link, capacity: "1" }],
      notes: [],
    });
  });
});

describe("workbooks", () => {
  const report = (link, capacity, options?) =>
    workbook(
      {
        Reports: [
          ["link", "capacity"],
          [link, capacity],
        ],
      },
      options,
    );
  const replacing = (path, from, to) => ({ edit: (parts) => ({ ...parts, [path]: parts[path].replace(from, to) }) });
  const TO_RECALCULATE = replacing("xl/workbook.xml", "</sheets>", '$&<calcPr fullCalcOnLoad="1"/>');
  const run = (text, font = "") => `<r>${font && `<rPr>${font}</rPr>`}<t>${text}</t></r>`;

  test.each([
    [{ runs: run("500 ", "<strike/>") + run("420") }],
    [{ runs: run("420", '<strike val="0"/>') + run("500", "<strike/>") }],
    [{ runs: run("500") + run("420", "<b/>"), isStruck: true }],
    [{ v: 420, format: '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_)' }],
    [{ v: "419.99999999999994" }],
  ])("%j is 420", async (cell) => {
    expect(await withNotes(reportsIn, report("a", cell))).toEqual({
      read: [{ link: "a", capacity: "420" }],
      notes: [],
    });
  });

  test.each([
    [{ v: 7, format: '"L-"General' }, "L-7"],
    [{ v: 1.5, format: "00.000" }, "01.500"],
    [{ v: "7", t: "str", format: '"L-"@' }, "L-7"],
    [{ runs: run("old", "<strike/>") + run("new") }, "new"],
  ])("the id %j is %s", async (cell, link) => {
    expect((await reportsIn(report(cell, 1)))[0].link).toBe(link);
  });

  test.each([
    [{ v: 500, isStruck: true }, /is struck through/],
    [{ runs: run("500", "<strike/>") }, /is struck through/],
    [{ runs: run("420") + run("1", '<vertAlign val="superscript"/>') }, /"420¹" is not an amount/],
    [{ v: 1500000, format: "#,##0," }, /shows "1,500", but holds 1500000/],
    [{ v: 420, format: ";;;" }, /shows "", but holds 420/],
    [{ v: 0, format: '0;0;"unlimited"' }, /shows "unlimited", but holds 0/],
    [{ v: 50, format: '0"%"' }, /percentage/],
    [{ v: 0, f: "6*(70+1)" }, /never calculated/],
    [{ v: 0, f: "Plan!B2" }, /never calculated/, TO_RECALCULATE],
    [420, /is merged with the cell to its left/, { after: '<mergeCells><mergeCell ref="A2:B2"/></mergeCells>' }],
  ])("the capacity %j is refused", async (cell, message, options) => {
    const refusal = await refusalOf(reportsIn(report("a", cell, options)));
    expect(refusal).toMatch(/^row 2, column B \(capacity\): /);
    expect(refusal).toMatch(message);
  });

  test.each([
    [{ v: 420.4, format: "0" }, "420.4", /shows "420", but holds 420.4/],
    [{ v: 420, f: "Plan!B2" }, "420", /saved value, 420/, TO_RECALCULATE],
    [
      420,
      "420",
      /column B is hidden/,
      replacing("xl/s0.xml", "<sheetData>", '<cols><col min="2" max="2" hidden="1"/></cols>$&'),
    ],
    [420, "420", /1 hidden row \(row 2\)/, replacing("xl/s0.xml", '<row r="2"', '$& hidden="1"')],
  ])("the capacity %j is %s, with a note", async (cell, capacity, note, options) => {
    const { read, notes } = await withNotes(reportsIn, report("a", cell, options));
    expect([read[0].capacity, notes]).toEqual([capacity, [expect.stringMatching(note)]]);
  });

  test("a formula that was calculated may give 0", async () => {
    expect((await reportsIn(report("a", { v: 0, f: "Plan!B2" })))[0].capacity).toBe("0");
  });

  test("an amount may be merged over the rows of one node only", async () => {
    const rows = [HEADER.split(","), ["A", "X", 1, 5, 2], [null, "Y", 1, null, 3]];
    const merged = (...refs) => workbook({ rows }, { after: refs.map((ref) => `<mergeCell ref="${ref}"/>`).join("") });
    expect((await marketIn(merged("D2:D3", "A2:A3"))).suppliers).toEqual([{ id: "A", supply: "5" }]);
    expect(await refusalOf(marketIn(merged("A2:A3", "E2:E3")))).toMatch(
      /^row 2, column E \(demand\): is merged over several/,
    );
  });
});
