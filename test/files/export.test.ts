import fc from "fast-check";
import { strFromU8, unzipSync } from "fflate";
import Papa from "papaparse";
import { describe, expect, onTestFinished, test } from "vitest";
import { writeCsv } from "../../lib/files/export/csv.ts";
import { resultLinkTable, resultNodeTable, roundTables } from "../../lib/files/export/result-tables.ts";
import { capacityTables, tabulate } from "../../lib/files/export/tables.ts";
import { writeXlsx } from "../../lib/files/export/xlsx.ts";
import { guardText, tidyText } from "../../lib/files/spreadsheet-text.ts";
import { limits } from "../../lib/limits.ts";
import { LINK_TERMS } from "../../lib/market/fields.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { clearMarket, solve } from "../../lib/solve.ts";
import { marketIn, refusalOf, reportsIn } from "./support.ts";

const CHANGED_BY_SPREADSHEETS = [
  ...["=1+1", "+1", "-1", "@a", "007", "1e5", "1-2", "MAR1", "true", "#N/A", "5%", "5 €", "(5)", "1 1/2", "12:30"],
  ...[
    "May 5, 2026",
    "Okt-26",
    "5. Mai 2026",
    "2026-05-05T10:00:00",
    "Tue 5 May",
    "Sa 5. Mai 26",
    "€ 5",
    "1.23457E+11",
    "123456789012",
  ],
];
const CONTROLS = ["x\ny", "\u001b[2J", "a\u0000b", "a\u0085b", "a\u202eb"];
const IDS = [
  ...CHANGED_BY_SPREADSHEETS,
  ...CONTROLS,
  "'=x",
  "'s",
  'a,"b";c',
  '="7"',
  "a\\u001b",
  "a_x000D_",
  "pad ",
  "Köln 🚢",
];

const marketOf = (ids, capacity) => ({
  suppliers: [{ id: "=A1", supply: "2.5" }],
  demanders: [{ id: "12", demand: "100" }],
  links: ids.map((id) => ({ id, from: "=A1", to: "12", capacity })),
});
const NETWORK = {
  nodes: [{ id: "port", supply: "9" }, { id: "hub" }, { id: "town", demand: "7.5" }],
  links: [
    { id: "rail", from: "port", to: "hub", capacity: "8", cost: "2" },
    { id: "canal", from: "town", to: "hub", capacity: "unlimited", twoWay: true },
  ],
};
const clear = (market) => clearMarket(parseMarket(market));
const csv = (tables, options?) => Buffer.concat([...writeCsv(tables, options)]).toString();
const linkTables = (links, explanation?) => roundTables(links.map((link) => ({ kind: "link", ...link, explanation })));
const partOf = (workbook, path) => strFromU8(unzipSync(workbook)[`xl/${path}.xml`]);

describe("CSV", () => {
  test("opens in Excel with its text as text and its amounts as numbers", () => {
    const table = resultLinkTable(clear(marketOf(["=1+1", "007"], "4/3")));
    expect(csv([table]).split("\r\n")).toEqual([
      "\uFEFFid,from,to,capacity,allocation,reason,supply,demand",
      "'=1+1,'=A1,12,'4/3,1.25,shared,2.5,100",
      "'007,'=A1,12,'4/3,1.25,shared,2.5,100",
      "",
    ]);
    expect(csv([table], { decimal: "comma" })).toContain("\n'=1+1;'=A1;12;'4/3;1,25;shared;2,5;100\r\n");
  });

  test("gives a network's directions and costs, from columns and from rows alike", () => {
    const text = csv([resultLinkTable(clear(NETWORK))]);
    expect(text.split("\r\n")).toEqual([
      "\uFEFFid,from,to,capacity,allocation,reason,direction,two way,cost",
      "rail,port,hub,8,7.5,shared,forward,,2",
      "canal,town,hub,unlimited,7.5,shared,reversed,yes,",
      "",
    ]);
    const fromRows = csv(linkTables(solve(NETWORK).links, "why"));
    expect(fromRows).toBe(text.replaceAll("\r\n", ",why\r\n"));
  });

  test("has a column for a term that is added to the table of fields", () => {
    const [link] = solve(marketOf(["a"], "1")).links;
    Object.assign(LINK_TERMS, { toll: { type: "number" }, isShut: { type: "flag", title: "shut" } });
    onTestFinished(() => void ["toll", "isShut"].map((name) => delete LINK_TERMS[name]));
    const text = csv(linkTables([{ ...link, toll: "1.5", isShut: true }], "why"), { decimal: "comma" });
    expect(text.split("\r\n").map((line) => line.split(";").slice(6).join(";"))).toEqual([
      "toll;shut;why",
      "1,5;yes;why",
      "",
    ]);
  });

  test("says its round and its reasons after the columns that it always had, and still reads back", async () => {
    const about = { market: "rhine", round: "20270503-060000-000", gate: "2027-05-03T06:00:00.000Z", unit: "TEU" };
    const text = csv(linkTables(solve(marketOf(["a"], "1")).links, "It is full, so no more fits."), {
      about,
    });
    const [row] = Papa.parse(text, { header: true }).data;
    expect(Object.keys(row).join()).toBe("id,from,to,capacity,allocation,reason,why,market,round,gate,unit");
    expect(row).toMatchObject({ why: "It is full, so no more fits.", ...about });
    expect(await reportsIn(text)).toEqual([{ link: "a", capacity: "1" }]);
  });

  test("holds no control character but its line ends", () => {
    const text = csv([resultLinkTable(clear(marketOf(CONTROLS, "1")))], { about: { unit: "t\u0007" } });
    expect(text.replaceAll("\r\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  });

  test.each(CHANGED_BY_SPREADSHEETS)("guards %s", (id) => expect(guardText(id)).toBe(`'${id}`));
  test.each(["Marl", "May", "Mainz 2", "L-8", "12", "S1->D2"])("leaves %s bare", (id) =>
    expect(guardText(id)).toBe(id),
  );

  test("guarded text never starts a formula, and comes back as it was", () => {
    const text = fc.string({ unit: fc.constantFrom(..."'\"=+-@\t\r\u001b 01e./amr", "\\u001b", "Okt") });
    const holds = (id) => !/^[=+\-@]|\p{Cc}/u.test(guardText(id)) && tidyText(guardText(id)) === id;
    fc.assert(fc.property(text, holds), { seed: 1, numRuns: 3000 });
  });
});

describe.each(
  Object.entries({
    "CSV with decimal points": (tables) => csv(tables),
    "CSV with decimal commas": (tables) => csv(tables, { decimal: "comma" }),
    xlsx: (tables) => writeXlsx(tables, { market: "rhine", gate: "2027-05-03T06:00:00Z" }),
  }),
)("%s reads back", (_, save) => {
  test("as the market", async () => {
    const market = marketOf(IDS, "1.125");
    expect(await marketIn(await save([resultLinkTable(clear(market))]))).toEqual(market);
  });

  test("as reports of links and of nodes", async () => {
    const links = [{ id: "=1+1", from: "47051", to: "4051", capacity: "1234567890.123456789" }];
    const nodes = [
      { kind: "supplier", id: "007", amount: "2.5", supply: "2.5", shipped: "1" },
      { kind: "demander", id: "007", amount: "1", demand: "1", received: "1" },
    ];
    const link = { link: "=1+1", capacity: "1234567890.123456789" };
    const reports = [
      { supplier: "007", supply: "2.5" },
      { demander: "007", demand: "1" },
    ];
    expect(await reportsIn(await save(roundTables(nodes)))).toEqual(reports);
    expect(await reportsIn(await save(capacityTables(links, nodes)))).toEqual([link, ...reports]);
    expect(await reportsIn(await save(capacityTables(links, nodes, { isNetwork: true })))).toEqual([
      link,
      { node: "007", supply: "2.5" },
      { node: "007", demand: "1" },
    ]);
  });
});

describe("a workbook", () => {
  test("of a network's result reads back as the network", async () => {
    const clearing = clear(NETWORK);
    expect(await marketIn(await writeXlsx([resultLinkTable(clearing), resultNodeTable(clearing)]))).toEqual(NETWORK);
  });

  test("has ids as text, amounts as numbers, a frozen header, and a sheet about itself", async () => {
    const row = { id: "007", from: "a", to: "b", capacity: "7.5", allocation: "1234567.333333333", reason: "shared" };
    const workbook = await writeXlsx(linkTables([row]), {
      market: "rhine",
      round: "R1",
      gate: "G1",
      unit: "TEU",
    });
    const sheet = partOf(workbook, "worksheets/sheet1");
    expect(sheet).toMatch(/<pane [^>]*state="frozen"/);
    expect(sheet).toMatch(/<c r="A2"[^>]* t="s">/);
    expect(sheet).toContain('<c r="D2"><v>7.5</v></c><c r="E2"><v>1234567.33333333</v></c>');
    expect(partOf(workbook, "workbook")).toMatch(/name="Links".*name="About"/s);
    for (const text of ["007", "rhine", "R1", "G1", "TEU", "The link has room"]) {
      expect(partOf(workbook, "sharedStrings")).toContain(`>${text}`);
    }
  });

  test("is refused where it would be longer than a sheet", async () => {
    const table = { ...tabulate("Links", [], []), length: limits.sheetRows + 1 };
    expect(await refusalOf(writeXlsx([table]))).toMatch(/limit of [\d,]+ for a sheet; use CSV/);
  });
});
