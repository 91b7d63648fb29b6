import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { writeResultCsv, writeResultXlsx } from "../../lib/files/export/result-files.ts";
import { readMarket } from "../../lib/files/read-market.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { toResult } from "../../lib/proof/write-result.ts";
import { clearMarket } from "../../lib/solve.ts";
import { marketIn, refusalOf } from "./support.ts";

const CASES = "test/fixtures/period-cases";
const PATHS = [
  ...readdirSync(CASES).map((name) => `${CASES}/${name}`),
  "examples/dry-season.json",
  "examples/rhine-week.json",
];
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

const BERLIN = { length: "1 hour", count: 3, timeZone: "Europe/Berlin" };
const marketOf = (periods, [node, link] = ["town", "main"], capacity = (period) => `${period + 1}.125`) => ({
  periods,
  nodes: [
    { id: "dam", supply: "1000" },
    { id: node, demand: Array.from({ length: periods.count }, (_, period) => `${period + 2}`) },
  ],
  links: [
    {
      id: link,
      from: "dam",
      to: node,
      capacity: Array.from({ length: periods.count }, (_, period) => capacity(period)),
    },
    { id: "barge", from: "dam", to: node, capacity: "0.5", weight: "3", delay: 2, opening: ["1.125", "2"] },
  ],
});
const HARD_CASES = {
  "a day of 25 hours": marketOf({ ...BERLIN, start: "2027-10-31", count: 25 }),
  "a day of 23 hours": marketOf({ ...BERLIN, start: "2027-03-28", count: 23 }),
  "a start in the repeated hour": marketOf({ ...BERLIN, start: "2027-10-31T02:00+01:00" }),
  "repeated quarters of an hour": marketOf({
    ...BERLIN,
    start: "2027-10-31T02:30+02:00",
    length: "15 minutes",
    count: 8,
  }),
  "gas days": marketOf({ ...BERLIN, start: "2027-10-29T06:00", length: "1 day" }),
  "periods of 24 hours": marketOf({ ...BERLIN, start: "2027-10-30", length: "24 hours" }),
  "months from a 31st": marketOf({ start: "2027-01-31", length: "1 month", count: 4 }),
  "years before spreadsheets count": marketOf({ start: "1899-01-01", length: "1 year", count: 3 }),
  "one period": marketOf({ start: "2027-03-01", length: "1 week", count: 1 }),
  "fractions and long amounts": marketOf(
    { ...BERLIN, start: "2027-03-01" },
    undefined,
    (period) => ["4/3", "unlimited", "1.2345678901234567891"][period],
  ),
  ...Object.fromEntries(
    ["007", "=1+1", "12", "Total", "period", "id", "capacity", "2027-03-01", "a (t)", "x\ny"].map((id) => [
      `the id ${JSON.stringify(id)}`,
      marketOf({ ...BERLIN, start: "2027-03-01" }, [id, id]),
    ]),
  ),
};
const MARKETS = [...PATHS.map((path) => [path, readJson(path)]), ...Object.entries(HARD_CASES)];

/** A calendar has many spellings, and a list of one opening amount is that amount. */
function flowsOf(market, rule?) {
  const { periods, total, cost, links, nodes } = toResult(clearMarket(market, { rule }));
  return {
    starts: periods?.starts,
    total,
    cost,
    links: links.map(({ id, allocation, reversed, taken }) => ({ id, allocation, reversed, taken })),
    nodes: nodes.map(({ id, shipped, received }) => ({ id, shipped, received })),
  };
}
const listRows = ({ nodes, links }) => [
  nodes,
  links.map(({ opening, ...link }) => ({ ...link, opening: [opening].flat() })),
];

describe.each(MARKETS)("%s", (_, document) => {
  const clearing = clearMarket(parseMarket(document));
  const expected = flowsOf(clearing.market);

  test("comes back from its workbook", async () => {
    const workbook = await writeResultXlsx(clearing, "market.json");
    expect(flowsOf(await readMarket(workbook, {}))).toEqual(expected);
    expect(listRows(await marketIn(workbook))).toEqual(listRows(await marketIn(JSON.stringify(document))));
  });

  test.each(document.periods ? ["point", "comma"] : [])(
    "gets its capacities back from CSV with a decimal %s",
    async (decimal) => {
      const bytes = Buffer.concat([...writeResultCsv(clearing, decimal)]);
      const closed = { ...document, links: document.links.map((link) => ({ ...link, capacity: "0" })) };
      const market = await readMarket(Buffer.from(JSON.stringify(closed)), { series: [{ field: "capacity", bytes }] });
      expect(flowsOf(market)).toEqual(expected);
    },
  );
});

test("a CSV export gives its calendar to a market of tables", async () => {
  const clearing = clearMarket(parseMarket(HARD_CASES["a day of 25 hours"]));
  const csv = Buffer.concat([...writeResultCsv(clearing)]).toString();
  const read = (text) =>
    marketIn("id,from,to\nmain,dam,town\nbarge,dam,town", {
      nodes: "node,supply,demand\ndam,1,\ntown,,1",
      series: [{ field: "capacity", bytes: Buffer.from(text) }],
    });
  expect((await read(csv)).periods).toEqual(clearing.market.settings.periods);
  expect(await refusalOf(read(csv.replace("Europe/Berlin", "UTC")))).toMatch(/row 3.*is not "UTC", as above/);
});

test("a workbook has the gaps in a series as what they counted as", async () => {
  const { periods, nodes } = marketOf({ ...BERLIN, start: "2027-03-01" });
  const market = parseMarket({
    periods,
    nodes: [{ id: "dam", supply: ["9", null, "9"] }, nodes[1]],
    links: [
      { id: "a", from: "dam", to: "town", capacity: [null, "9", "9"], weight: ["2", "2", null] },
      { id: "b", from: "dam", to: "town", capacity: "9", weight: "3" },
    ],
  });
  expect(flowsOf(await readMarket(await writeResultXlsx(clearMarket(market)), {}))).toEqual(flowsOf(market));
});

test("the dry season's tables give the flows of its JSON", async () => {
  const table = (name) => readFileSync(`examples/dry-season/${name}.csv`);
  const series = ["supply", "demand", "capacity"].map((field) => ({ field, bytes: table(field) }));
  const market = await readMarket(table("links"), { nodes: table("nodes"), series, proRata: ["nodes"] });
  expect(flowsOf(market, "egalitarian")).toEqual(flowsOf(parseMarket(readJson("examples/dry-season.json"))));
});
