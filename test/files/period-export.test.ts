import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { checkWorkbookSize } from "../../lib/files/export/period-grids.ts";
import { periodTables } from "../../lib/files/export/period-tables.ts";
import { writeResultCsv, writeResultXlsx } from "../../lib/files/export/result-files.ts";
import { resultNodeTable } from "../../lib/files/export/result-tables.ts";
import { readCell } from "../../lib/files/export/tables.ts";
import { limits } from "../../lib/limits.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { clearMarket } from "../../lib/solve.ts";

const DAYS = { start: "2027-03-01", length: "1 day", count: 3 };
const VALLEY = {
  unit: "ML",
  periods: DAYS,
  nodes: [
    { id: "dam", supply: ["2", "0", "0"], operator: "board", lon: "4.5", lat: "-52" },
    { id: "007", demand: "4", priority: 1 },
  ],
  links: [
    { id: "lake", from: "dam", to: "dam", capacity: "5", delay: 1, opening: "9.5", closing: "1", priority: 2 },
    { id: "=canal", from: "dam", to: "007", capacity: ["0", "0", "1"], delay: 2, opening: ["1.125", "2"] },
  ],
};
/** The clocks go back in its second hour, and the cable turns round. */
const NIGHT = {
  periods: { start: "2027-10-31T01:00", length: "1 hour", count: 4, timeZone: "Europe/Berlin" },
  nodes: [
    { id: "west", supply: ["3", "0", "0", "0"], demand: ["0", "2.5", "1", "0"] },
    { id: "east", supply: ["0", "9", "9", "0"], demand: ["3", "0", "0", "0"], weight: ["1", "2", "3", "4"] },
  ],
  links: [{ id: "cable", from: "west", to: "east", capacity: "9", twoWay: true, weight: ["4", "3", "2", "1"] }],
};
const parallel = (length, periods) => ({
  periods,
  nodes: [
    { id: "a", supply: "1" },
    { id: "b", demand: "1" },
  ],
  links: Array.from({ length }, (_, link) => ({ id: `l${link}`, from: "a", to: "b", capacity: "1" })),
});

const clear = (market, options?) => clearMarket(parseMarket(market), options);
const csvOf = (clearing, decimal?) => Buffer.concat([...writeResultCsv(clearing, decimal)]).toString();
const partOf = (workbook, path) => strFromU8(unzipSync(workbook)[`xl/${path}.xml`]);
const linesOf = ({ length, columns }) => [
  columns.map(({ title }) => title).join(),
  ...Array.from({ length }, (_, row) => columns.map((column) => readCell(column, row)).join()),
];
function sheetsOf(market, options?) {
  const tables = periodTables(clear(market, options), market.periods);
  return Object.fromEntries(tables.map((table) => [table.name, linesOf(table)]));
}

describe("CSV", () => {
  test("has a row for each link and period, with an opening where it arrives and a closing at the end", () => {
    expect(csvOf(clear(VALLEY)).split("\r\n")).toEqual([
      "\uFEFFperiod,id,from,to,capacity,allocation,reason,delay,opening,closing,priority,unit,time zone,period length",
      "2027-03-01,lake,dam,dam,5,1,shared,1,9.5,,2,ML,UTC,1 day",
      "2027-03-02,lake,dam,dam,5,1,shared,1,,,2,ML,UTC,1 day",
      "2027-03-03,lake,dam,dam,5,1,shared,1,,1,2,ML,UTC,1 day",
      "2027-03-01,'=canal,dam,'007,0,0,full,2,1.125,,,ML,UTC,1 day",
      "2027-03-02,'=canal,dam,'007,0,0,full,2,2,,,ML,UTC,1 day",
      "2027-03-03,'=canal,dam,'007,1,0,unused,2,,,,ML,UTC,1 day",
      "",
    ]);
  });

  test("tells apart the hours that the clock shows twice, and gives each period's direction", () => {
    expect(csvOf(clear(NIGHT), "comma").split("\r\n")).toEqual([
      "\uFEFFperiod;id;from;to;capacity;allocation;reason;direction;two way;weight;time zone;period length",
      "2027-10-31 01:00;cable;west;east;9;3;shared;forward;yes;4;Europe/Berlin;1 hour",
      "2027-10-31 02:00+02:00;cable;west;east;9;2,5;shared;reversed;yes;3;Europe/Berlin;1 hour",
      "2027-10-31 02:00+01:00;cable;west;east;9;1;shared;reversed;yes;2;Europe/Berlin;1 hour",
      "2027-10-31 03:00;cable;west;east;9;0;unused;forward;yes;1;Europe/Berlin;1 hour",
      "",
    ]);
  });
});

describe("a workbook", () => {
  test("has each link and node once, and a sheet for each figure that varies", () => {
    const grid = (titles, ...rows) => [
      `period (UTC),${titles}`,
      ...rows.map((row, day) => `2027-03-0${day + 1},${row}`),
    ];
    expect(sheetsOf(VALLEY)).toEqual({
      Links: [
        "id,from,to,capacity,delay,opening,closing,priority,total allocation,lowest stock,final stock,left over",
        "lake,dam,dam,5,1,9.5,1,2,,1,1,8.5",
        "=canal,dam,007,,2,1.1250|2,,,0,,,0",
      ],
      Nodes: [
        "node,supply,demand,priority,operator,lon,lat,total supply,total shipped,total demand,total received,percent served,periods short",
        "dam,,,,board,4.5,-52,2,0,,,,",
        "007,,4,1,,,,,,12,3.125,26,3",
      ],
      Allocation: grid("lake,=canal", "1,0", "1,0", "1,0"),
      Shipped: grid("dam", 0, 0, 0),
      Received: grid("007", 1.125, 2, 0),
      Stock: grid("lake", 1, 1, 1),
      Capacity: grid("=canal", 0, 0, 1),
      Supply: grid("dam", 2, 0, 0),
    });
  });

  test("shows a reversed flow as negative, and sums both directions", () => {
    const sheets = sheetsOf(NIGHT, { lot: "1" });
    const values = (name) => sheets[name].slice(1).map((line) => line.split(",")[1]);
    expect(["Allocation", "Scheduled", "Link weight", "Node weight"].map(values).map(String)).toEqual([
      "3,-2.5,-1,0",
      "3,-2,-1,0",
      "4,3,2,1",
      "1,2,3,4",
    ]);
    expect(sheets.Links).toEqual([
      "id,from,to,capacity,two way,total allocation,of which reversed,total scheduled",
      "cable,west,east,9,yes,6.5,3.5,6",
    ]);
  });

  test("sums exact flows, so that three thirds are 1", () => {
    expect(sheetsOf(parallel(3, DAYS)).Links[1]).toBe("l0,a,b,1,1");
  });

  test("has times as dates by the market's clock, with an offset where it shows one twice", async () => {
    const workbook = await writeResultXlsx(clear(NIGHT));
    const styles = partOf(workbook, "styles");
    const formatIds = [...styles.split("<cellXfs")[1].matchAll(/<xf\b[^>]*>/g)].map(
      ([xf]) => /numFmtId="\d+"/.exec(xf)?.[0],
    );
    const times = [...partOf(workbook, "worksheets/sheet3").matchAll(/<c r="A\d" s="(\d+)"><v>([\d.]+)/g)].map(
      ([, style, serial]) => [
        Math.round((Number(serial) - 46_691) * 24),
        new RegExp(`${formatIds[style]} formatCode="([^"]*)"`).exec(styles)?.[1].replaceAll("&quot;", ""),
      ],
    );
    expect(times).toEqual([
      [1, "yyyy-mm-dd hh:mm"],
      [2, "yyyy-mm-dd hh:mm+02:00"],
      [2, "yyyy-mm-dd hh:mm+01:00"],
      [3, "yyyy-mm-dd hh:mm"],
    ]);
    for (const text of ["period (Europe/Berlin)", "1 hour"])
      expect(partOf(workbook, "sharedStrings")).toContain(`>${text}<`);
  });

  test("has the periods across where the ids would not fit", () => {
    const periods = { ...DAYS, count: 2 };
    const [fits, turned] = [1, 0].map((spare) => sheetsOf(parallel(limits.tableColumns - spare, periods)));
    expect(fits.Allocation).toHaveLength(3);
    expect(turned.Allocation.slice(0, 2)).toEqual(["link,2027-03-01,2027-03-02", "l0,0.000061035,0.000061035"]);
    expect(turned.Received).toHaveLength(3);
  });

  test("that would be too large is refused from the market alone", () => {
    const { periods, nodes, links } = parallel(1000, { ...DAYS, count: 1000 });
    const more = Array.from({ length: 1900 }, (_, id) => ({ id, supply: "1", demand: "1" }));
    const market = parseMarket({ periods, nodes: [...nodes, ...more], links });
    checkWorkbookSize(market, false);
    expect(() => checkWorkbookSize(market, true)).toThrow(/about 5,8[\d,]+ cells, more than the limit .*; use CSV/);
    const slow = { ...VALLEY.links[1], delay: 20_000, opening: Array(20_000).fill("1") };
    expect(() => checkWorkbookSize(parseMarket({ ...VALLEY, links: [slow] }), false)).toThrow(
      'the opening of link "=canal" is longer than the limit of 32,767 characters',
    );
  });

  test("without periods gives the nodes' priorities", () => {
    const { nodes, links } = parallel(1);
    const clearing = clear({ nodes: [nodes[0], { ...nodes[1], priority: 2 }], links });
    expect(linesOf(resultNodeTable(clearing))).toEqual([
      "node,supply,demand,shipped,received,priority",
      "a,1,,1,0,",
      "b,,1,0,1,2",
    ]);
  });
});
