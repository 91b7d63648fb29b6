// Ordinary files, each of a kind that is easy to misread.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { asFlag } from "../../cli/flags.ts";
import { writeCsv } from "../../lib/files/export/csv.ts";
import { resultLinkTable } from "../../lib/files/export/result-tables.ts";
import { readMarket } from "../../lib/files/read-market.ts";
import { clearMarket } from "../../lib/solve.ts";
import { refusalOf, reportsIn, withNotes } from "./support.ts";

const FOLDER = new URL("../fixtures/files/", import.meta.url);
const used = new Set();

function sample(name) {
  used.add(name);
  return readFileSync(new URL(name, FOLDER));
}

async function clear(name, { nodes, ...options } = {}) {
  const asCommand = { assumeUnlimited: true, nodes: nodes && sample(nodes) };
  return clearMarket(await readMarket(sample(name), { ...options, ...asCommand }));
}

async function readDrought(layout) {
  const series = [{ field: "demand", bytes: sample(`drought-demand-${layout}.csv`) }];
  const options = { nodes: sample("drought-nodes.csv"), series, proRata: ["nodes"] };
  return clearMarket(await readMarket(sample("drought-links.csv"), options), { rule: "egalitarian" });
}

test.each(["down", "across", "long"])("a drought with its demands %s is shared evenly", async (layout) => {
  const { received } = await readDrought(layout);
  expect([...received].slice(4, 12)).toEqual(["5", "5", "5", "5", "2.5", "2.5", "2.5", "2.5"]);
});

test("a drought with a day missing is refused", async () => {
  expect(await refusalOf(readDrought("gap"))).toMatch(/row 4, column A: 2027-03-03 is missing/);
});

const CORRIDOR = { flows: ["6", "8", "6", "8", "0"], cost: "42" };

test.each([
  ["total-row-with-dash.csv", {}, { total: "30" }, /row 4 is left out as a row of totals/],
  ["side-by-side-tables.csv", {}, { total: "35" }],
  ["struck-old-value.xlsx", {}, { flows: ["420"] }],
  ["struck-row.xlsx", {}, { total: "60" }, /1 struck-through row \(row 3\)/],
  ["inline-string-with-value.xlsx", {}, { flows: ["420"] }],
  ["unit-in-one-header.csv", {}, { total: "2" }, /"capacity \(1000 t\)" and "supply" are read in one/],
  ["equals-quoted-id.csv", {}, { ids: ["007"] }],
  ["formatted-ids.xlsx", {}, { ids: ["1.10", "L-8"] }],
  ["hub-on-both-sides.csv", {}, { total: "0" }, /"Hub" is both .* --transit$/],
  ["hub-on-both-sides.csv", { transit: true }, { total: "80" }],
  ["turkish-code-page.csv", {}, { ids: ["Muş->Iğdır"] }, /read as windows-1254/],
  ["pasted-float-noise.xlsx", {}, { capacities: ["0.3", "115", "30"] }],
  ["subtotals.xlsx", {}, { total: "60" }, /rows 4, 6, 7 are left out/],
  ["footer-note.csv", {}, { total: "10" }, /row 4 is left out as a remark/],
  ["remarks-in-titles.csv", {}, { total: "10" }],
  ["two-row-header.xlsx", {}, { total: "60" }],
  ["na-for-blank.csv", {}, { total: "30" }, /"NA" and its like are read as empty/],
  ["source-target-titles.csv", {}, { total: "10" }],
  ["matrix.csv", { matrix: "capacity" }, { total: "60" }],
  ["cost-matrix.csv", { matrix: "cost" }, { total: "50", cost: "190" }, /taken as unlimited/],
  ["three-sheets.xlsx", {}, { total: "10" }],
  ["inf-capacity.csv", {}, { total: "5" }],
  ["units-row.csv", {}, { total: "10" }],
  ["cost-in-first-layout.csv", {}, { flows: ["5", "5"] }, /--column cost=cost/],
  ["cost-in-first-layout.csv", { column: ["cost=cost"] }, { flows: ["10", "0"] }, /--column weight=weight/],
  ["corridor-links.csv", { nodes: "corridor-nodes.csv" }, CORRIDOR, /not read: "Lower bound"/],
  ["corridor-links.csv", { nodes: "corridor-balances.csv", positive: "demand" }, CORRIDOR, /not read/],
  ["corridor.min", {}, CORRIDOR],
])("%s with %j gives %j", async (name, options, expected, note) => {
  const { read, notes } = await withNotes(clear, name, { ...options, wording: asFlag });
  const { market, total, cost, allocation } = read;
  const { id, capacity } = market.links;
  expect({ total, cost, flows: [...allocation], ids: [...id], capacities: [...capacity] }).toMatchObject(expected);
  if (note === undefined) expect(notes).toEqual([]);
  else expect(notes).toContainEqual(expect.stringMatching(note));
});

test.each([
  ["uncalculated-formula.xlsx", {}, /^row 2, column C .*never calculated.*recalculate it in full/],
  ["supply-merged-over-two-suppliers.xlsx", {}, /^row 2, column D \(supply\): is merged/],
  ["soft-hyphen.csv", {}, /^row 3, column A .*looks like .*invisible character/],
  ["units-in-number-formats.xlsx", {}, /^row 3, column C .*"2 kt".*"500 t".*different units/],
  ["error-as-node.csv", {}, /^row 2, column A \(from\): holds the error #N\/A/],
  ["bad-checksum.xlsx", {}, /damaged/],
  ["matrix.csv", {}, /--matrix=cost or --matrix=capacity/],
  ["cost-matrix.csv", {}, /--matrix=cost or --matrix=capacity/],
  ["unknown-titles.xlsx", {}, /"Source", "Target", "Weight".*--column capacity=Weight/],
  ["corridor-links.csv", {}, /--nodes FILE/],
  ["corridor-links.csv", { nodes: "corridor-balances.csv" }, /--positive=supply or --positive=demand/],
  ["lower-bound-links.csv", { nodes: "corridor-nodes.csv" }, /^row 2, column E: "Lower bound" is "5".*not offered/],
])("%s with %j is refused", async (name, options, message) => {
  expect(await refusalOf(clear(name, options), asFlag)).toMatch(message);
});

test.each([
  ["report-uncalculated-formula.xlsx", /^row 2, column B .*never calculated/],
  ["report-unquoted-thousands.csv", /^row 2, column B \(capacity\): is 1,500 one number/],
  ["report-dates-in-from-to.csv", /^row 2, column C \(from\): .*timeZone=/],
  ["report-dates-in-start-end.csv", /^row 2, column C .*timeZone=/],
])("%s is refused", async (name, message) => {
  expect(await refusalOf(reportsIn(sample(name)))).toMatch(message);
});

test.each(["report-dates-in-from-to.csv", "report-dates-in-start-end.csv"])(
  "%s is a plan of whole days",
  async (name) => {
    const { read, notes } = await withNotes(reportsIn, sample(name), { timeZone: "Europe/Amsterdam" });
    expect(read).toEqual([
      {
        link: "lower-rhine-barge",
        capacity: "0",
        effectiveAt: "2027-05-02T22:00:00Z",
        expiresAt: "2027-05-07T22:00:00Z",
      },
    ]);
    expect(notes).toEqual([expect.stringContaining("includes the whole of that day")]);
  },
);

test("an outage calendar is two plans", async () => {
  expect(await reportsIn(sample("report-outage-calendar.csv"))).toEqual([
    {
      link: "lower-rhine-barge",
      capacity: "0",
      effectiveAt: "2027-05-03T04:00:00Z",
      expiresAt: "2027-05-07T16:00:00Z",
    },
    {
      link: "upper-rhine-barge",
      capacity: "40",
      effectiveAt: "2027-05-31T22:00:00Z",
      expiresAt: "2027-06-14T22:00:00Z",
    },
  ]);
});

test("ids that look like dates are exported as text", async () => {
  const text = Buffer.concat([...writeCsv([resultLinkTable(await clear("date-like-ids.json"))])]).toString();
  expect(text).toMatch(/\n"'May 5, 2026",.*\n'Okt-26,/s);
});

test("every sample has been read", () => {
  expect([...used].sort()).toEqual(readdirSync(FOLDER).sort());
});
