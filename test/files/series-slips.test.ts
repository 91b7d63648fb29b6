// Slips in time series that would change the answer without showing in it.
import { describe, expect, test } from "vitest";
import { asFlag } from "../../cli/flags.ts";
import { bytesOf, marketIn, refusalOf, withNotes, workbook } from "./support.ts";

const LINKS = "from,to,capacity\ndam,town,50\n";
const read = (demand, { links = LINKS, ...options } = {}) =>
  marketIn(links, { nodes: "node,supply\ndam,9\n", series: [{ field: "demand", bytes: bytesOf(demand) }], ...options });
const refusal = (demand, options?) => refusalOf(read(demand, options), asFlag);
async function notesOn(demand, options = {}) {
  const notes = [];
  await read(demand, { ...options, warn: (note) => notes.push(String(note)) });
  return notes.join("\n");
}
const table = (header, ...times) => `${header}\n${times.map((time) => `${time},1\n`).join("")}`;
const DAYS = ["2027-07-01", "2027-07-02"];
const HOURS = ["2027-07-01 00:00", "2027-07-01 01:00"];
const QUARTERS = ["2027-07-01 00:00", "2027-07-01 00:15"];

describe("times", () => {
  test.each([
    [table("Week ending,town", "2027-07-04", "2027-07-11"), /"Week ending" names the periods by their ends/],
    [table("period_end,node,demand", "2027-07-01,town", "2027-07-02,town"), /by their ends/],
    [table("time,town", "2027-07-01 23:00", "2027-07-01 24:00"), /row 3, column A: .* is the end of a day/],
    [table("Date,Hour Ending,town", "2027-07-01,1", "2027-07-01,2"), /column B: "Hour Ending" stands apart/],
    [table("date,time,node,value", "2027-07-01,00:00,town", "2027-07-01,01:00,town"), /"time" stands apart/],
    [table("time (CET),town", ...HOURS), /"CET" does not settle the zone.*--time-zone/],
    ["node,class,2027-07-01,2027-07-02\ntown,a,1,2\n", /"class" is no period.*--column ignore=class/],
    [table("month,town", "Jan-27", "Feb-27"), /or 2030-05 for a month/],
  ])("refuses %j", async (demand, message) => {
    expect(await refusal(demand)).toMatch(message);
  });

  test.each(["utc_timestamp", "Time UTC", "time (UTC)"])("under %s are in UTC", async (title) => {
    const { periods } = await read(table(`${title},town`, ...HOURS), { timeZone: "Europe/Berlin" });
    expect(periods.start).toBe("2027-07-01T02:00");
  });

  test("that run up to a midnight may be ends", async () => {
    expect(await notesOn(table("time,town", "2027-07-01 12:00", "2027-07-02 00:00"))).toMatch(/if they are their ends/);
    expect(await notesOn(table("time,town", "2027-07-01 00:00", "2027-07-01 12:00"))).toBe("");
  });
});

test("an id in another spelling is not offered to be left out", async () => {
  const nodes = "node,supply\ndam,9\ntown,\n";
  expect(await refusal(table("date,Town", ...DAYS), { nodes })).toMatch(/"Town"; if "town" is meant, write it so$/);
});

test("a slip in the only series that names a node", async () => {
  expect(await refusal(table("date,twon", ...DAYS))).toMatch(
    /\(to\): unknown node "town"; no list of nodes and no time series/,
  );
});

describe("units", () => {
  const IN_MWH = { links: LINKS.replace("capacity", "capacity (MWh)") };

  test.each([
    [table("time,town (MW)", ...QUARTERS), IN_MWH],
    [table("time,town (MW)", ...QUARTERS), { settings: { overrides: { unit: "MWh" } } }],
    [table("time,node,demand (kWh)", ...HOURS.map((time) => `${time},town`)), IN_MWH],
    [table("time,node,unit,value", ...HOURS.map((time) => `${time},town,kWh`)), IN_MWH],
    [table("time,town\n,kWh", ...HOURS), IN_MWH],
    [table("time,town", ...DAYS), { links: "from,to,capacity (ML),delay,opening (m3)\ndam,town,50,1,4\n" }],
  ])("must agree: %j", async (demand, options) => {
    expect(await refusal(demand, options)).toMatch(/different units/);
  });

  test("a rate for one period is its amount", async () => {
    const { nodes } = await read(table("time,town (MW)", ...HOURS), IN_MWH);
    expect(nodes.map(({ id }) => id)).toEqual(["dam", "town"]);
    expect(await notesOn(table("time,town (ML/day)", ...DAYS))).toBe("");
  });

  test.each([table("time,town (MW)", ...QUARTERS), table("time,town (m³/s)", ...DAYS)])(
    "notes the rate in %j",
    async (demand) => {
      expect(await notesOn(demand)).toMatch(/is a rate, but each amount is read as that of a whole period/);
    },
  );
});

describe("what is not read", () => {
  const days = [["date", "town"], ...DAYS.map((day) => [day, 1])];
  const Links = [
    ["from", "to", "capacity"],
    ["dam", "town", 50],
  ];

  test("a sheet with another name, and an amount that a sheet replaces", async () => {
    const Nodes = [
      ["node", "supply", "demand"],
      ["dam", 9, ""],
      ["town", "", 7],
    ];
    const { notes } = await withNotes(marketIn, workbook({ Links, Nodes, Demand: days, Inflow: days }), {
      timeZone: "UTC",
    });
    expect(notes.join("\n")).toMatch(/sheet Inflow is not read.*\n.*"town" has a demand in the list of nodes too/);
  });

  test("a list of nodes is no series of one period", async () => {
    const Nodes = [
      ["node", "priority"],
      ["town", 1],
      ["dam", 2],
    ];
    expect((await read(workbook({ Nodes, Use: days }))).periods.count).toBe(2);
  });

  test("a node that has only a priority", async () => {
    const nodes = "node,supply,priority\ndam,9,\nfarms,,2\n";
    expect(await notesOn(table("date,town", ...DAYS), { nodes })).toMatch(
      /"farms" has a priority, but no supply or demand/,
    );
  });

  test("the series themselves", async () => {
    const message = await refusalOf(marketIn(LINKS, { nodes: "node,priority\ntown,1\n" }), asFlag);
    expect(message).toMatch(/supply=TITLE, or give the amounts as time series/);
  });
});
