// Time series as people keep them.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { asFlag } from "../../cli/flags.ts";
import { bytesOf, marketIn, refusalOf, withNotes, workbook } from "./support.ts";

const LINKS = "id,from,to,capacity\nmain,dam,town,50\nspur,dam,village,50\n";
const NODES = "node,supply\ndam,9\ntown,\nvillage,\n";
const toSeries = (tables) => Object.entries(tables).map(([field, file]) => ({ field, bytes: bytesOf(file) }));
const read = (tables, { links = LINKS, ...options } = {}) =>
  marketIn(links, { nodes: NODES, series: toSeries(tables), ...options });
const refusal = (tables, options?) => refusalOf(read(tables, options), asFlag);
const down = (...times) => `time,town\n${times.map((time, at) => `${time},${at + 1}\n`).join("")}`;
const on = (day, ...times) => times.map((time) => `${day} ${time}`);
const BERLIN = { timeZone: "Europe/Berlin" };
const NUMBERED = { start: "2027-03-01", length: "1 day" };
const DAYS = down("2027-03-01", "2027-03-02");

describe("layouts", () => {
  test.each([
    [
      "across, with columns that describe the ids",
      "region,node,class,2027-03-01,2027-03-02\nnorth,town,a,1,2.5\nnorth,village,b,3,4\n",
      { column: ["ignore=class"] },
    ],
    [
      "long, with a column that names the field",
      "date,node,variable,value\n2027-03-01,dam,supply,7\n2027-03-02,dam,supply,7\n2027-03-01,town,demand,1\n2027-03-02,town,demand,2.5\n2027-03-01,village,demand,3\n2027-03-02,village,demand,4\n",
    ],
    ["Pywr's one scenario", "Recorder,town,village\ndefault,0,0\n2027-03-01,1,3\n2027-03-02,2.5,4\n"],
    [
      "starts beside ends",
      "Datum von;Datum bis;town;village\n01.03.2027;02.03.2027;1;3\n02.03.2027;03.03.2027;2,5;4\n",
      { column: ["ignore=Datum bis"] },
    ],
    ["down", "date,town,village\n2027-03-01,1,3\n2027-03-02,2.5,4\n"],
    ["a blank corner", ",town,village\n2027-03-01 00:00:00,1.0,3.0\n2027-03-02 00:00:00,2.5,4.0\n"],
    ["an index beside the times", ",snapshot,town,village\n0,2027-03-01,1,3\n1,2027-03-02,2.5,4\n"],
    ["a row that names the index", "name,town,village\nsnapshot,,\n2027-03-01,1,3\n2027-03-02,2.5,4\n"],
    ["the newest first", "date,village,town\n2027-03-02,4,2.5\n2027-03-01,3,1\n"],
    ["units", "date,town (t),village (t)\n,t,t\n2027-03-01,1,3\n2027-03-02,2.5,4\n"],
    [
      "a title, totals and a footnote",
      "Demand;spring\nPrinted;05.01.2027\n\nTag;town;village;Total\n01.03.2027;1;3;4\n02.03.2027;2,5;4;6,5\nTotal;3,5;7;10,5\n\nSource: the board\n",
    ],
    ["across", "node,1 Mar 2027,2 Mar 2027,Total\ntown,1,2.5,3.5\nvillage,3,4,7\nTotal,4,6.5,10.5\n"],
    [
      "long",
      "id,period,demand,why\ntown,2027-03-01,1,\nvillage,2027-03-02,4,x\ntown,2027-03-02,2.5,\nvillage,2027-03-01,3,\n",
    ],
    [
      "melted",
      "date,variable,value\n2027-03-01,town,1\n2027-03-02,town,2.5\n2027-03-01,village,3\n2027-03-02,village,4\n",
    ],
    [
      "long, with titles of its own",
      "Lieferung,Ort,Bedarf\n2027-03-01,town,1\n2027-03-02,town,2.5\n2027-03-01,village,3\n2027-03-02,village,4\n",
    ],
    [
      "across, below a title",
      "Demand\nPrinted, 2027-01-05\nnode, 2027-03-01, 2027-03-02\ntown, 1, 2.5\nvillage, 3, 4\n",
    ],
    ["across, with dates that lost their format", "node,46447,46448\ntown,1,2.5\nvillage,3,4\n"],
    ["numbered down", "period,town,village\n1,1,3\n2,2.5,4\n", NUMBERED],
    ["numbered from 0", ",town,village\n0,1,3\n1,2.5,4\n", NUMBERED],
    ["numbered across", "node,1,2\ntown,1,2.5\nvillage,3,4\n", NUMBERED],
    ["numbered across in words", "node,Day 1,Day 2\ntown,1,2.5\nvillage,3,4\n", NUMBERED],
    ["numbered and long", "t,node,demand\n1,town,1\n2,town,2.5\n1,village,3\n2,village,4\n", NUMBERED],
    ["an order of dates", "date,town,village\n01/03/2027,1,3\n02/03/2027,2.5,4\n", { dateOrder: "day-first" }],
    ["a column left out", "date,town,rain,village\n2027-03-01,1,x,3\n2027-03-02,2.5,,4\n", { column: ["ignore=rain"] }],
    [
      "a workbook's dates",
      workbook({
        Plan: [
          ["", "town", "village"],
          [{ v: 46447, format: "d-mmm" }, 1, 3],
          [{ v: 46448, format: "d-mmm" }, { v: "2.5000000000000004" }, 4],
        ],
      }),
    ],
  ])("%s", async (_, demand, options = {}) => {
    const { periods, nodes } = await read({ demand }, options);
    expect(periods).toEqual({ start: "2027-03-01", length: "1 day", count: 2 });
    expect(nodes).toEqual([
      { id: "dam", supply: "9" },
      { id: "town", demand: ["1", "2.5"] },
      { id: "village", demand: ["3", "4"] },
    ]);
  });

  test("series may give all the amounts, and name all the nodes", async () => {
    const long =
      "period,node,supply,demand\n2027-03-01,dam,5,\n2027-03-02,dam,6,\n2027-03-01,town,,1\n2027-03-02,town,,2\n";
    const capacity = "date,dam->town\n2027-03-01,inf\n2027-03-02,0\n";
    expect(
      await read({ supply: long, demand: long, capacity }, { links: "from,to\ndam,town\n", nodes: undefined }),
    ).toMatchObject({
      nodes: [
        { id: "dam", supply: ["5", "6"] },
        { id: "town", demand: ["1", "2"] },
      ],
      links: [{ capacity: ["unlimited", "0"] }],
    });
  });

  test("a weight's ids may be links' and nodes'", async () => {
    const weight = "date,main,town\n2027-03-01,1,3\n2027-03-02,2,4\n";
    const { nodes, links } = await read({ weight });
    expect([links[0].weight, nodes[1].weight]).toEqual([
      ["1", "2"],
      ["3", "4"],
    ]);
    const options = { links: LINKS.replace("main", "town") };
    expect(await refusal({ weight: DAYS }, options)).toMatch(/"town" is both a link and a node/);
    expect((await read({ "link weight": DAYS }, options)).links[0].weight).toEqual(["1", "2"]);
  });
});

describe("the calendar", () => {
  const AUTUMN = "2027-10-31";
  test.each([
    [on("2027-03-01", "06:00", "06:15", "06:30"), {}, "2027-03-01T06:00", "15 minutes"],
    [["2027-03-01", "2027-03-08"], {}, "2027-03-01", "1 week"],
    [["2027-02", "2027-03", "2027-04"], {}, "2027-02-01", "1 month"],
    [["Jan 2027", "Apr 2027", "Jul 2027"], {}, "2027-01-01", "3 months"],
    [["1976-01-01", "1977-01-01"], {}, "1976-01-01", "12 months"],
    [["2027-03-01"], { length: "1 day" }, "2027-03-01", "1 day"],
    [on("2027-01-01", "00:00:00+01:00", "01:00:00+01:00"), {}, "2027-01-01", "1 hour", "Etc/GMT-1"],
    [on(AUTUMN, "01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00"), {}, "2027-10-30T23:00", "1 hour"],
    [on(AUTUMN, "01:00", "02:00", "02:00", "03:00"), BERLIN, "2027-10-31T01:00", "1 hour", "Europe/Berlin"],
    [on(AUTUMN, "02:00", "02:30", "02:00", "02:30"), BERLIN, "2027-10-31T02:00+02:00", "30 minutes", "Europe/Berlin"],
    [on("2027-03-28", "01:00", "03:00", "04:00"), BERLIN, "2027-03-28T01:00", "1 hour", "Europe/Berlin"],
    [["2027-03-27 06:00", "2027-03-28 06:00"], BERLIN, "2027-03-27T06:00", "1 day", "Europe/Berlin"],
    [["2027-03-27T23:00Z", "2027-03-28T22:00Z"], BERLIN, "2027-03-28", "1 day", "Europe/Berlin"],
    [["2027-03-27T23:00Z", "2027-03-28T23:00Z"], BERLIN, "2027-03-28", "24 hours", "Europe/Berlin"],
  ])("of %j", async (times, options, start, length, timeZone = undefined) => {
    const { periods, nodes } = await read({ demand: down(...times) }, options);
    expect(periods).toEqual({ start, length, count: times.length, timeZone });
    expect(nodes[1].demand).toEqual(times.map((_, at) => `${at + 1}`));
  });

  test("a long table has the doubled hour in order for each id", async () => {
    const rows = ["town,1", "village,3", "town,2", "village,4"].map((row) => `${AUTUMN} 02:00,${row}\n`);
    const { nodes } = await read({ demand: `time (Europe/Berlin),node,demand\n${rows.join("")}` });
    expect(nodes.map(({ demand }) => demand)).toEqual([undefined, ["1", "2"], ["3", "4"]]);
  });

  test.each([
    [down("2027-03-01", "2027-03-02", "2027-03-04"), {}, /row 4, column A: 2027-03-03 is missing/],
    [down("2027-01", "2027-02", "2027-04"), {}, /row 4, column A: 2027-03-01 is missing/],
    [down("2027-03-01", "2027-03-03"), { length: "1d" }, /2027-03-02 is missing/],
    [down("2027-03-01", "2027-03-02", "2027-03-02"), {}, /row 4, column A: "2027-03-02" is repeated: .*row 3/],
    [down(...on("2027-03-01", "10:00", "11:00", "12:00", "12:20", "13:00")), {}, /row 5, .* is uneven/],
    [down(...on("2027-03-28", "00:00", "01:00", "03:00")), {}, /02:00 is missing.*--time-zone/],
    [down(...on(AUTUMN, "01:00", "02:00", "02:00")), {}, /row 4.* is repeated.*--time-zone/],
    [down(...on(AUTUMN, "01:00", "02:00", "03:00", "04:00")), BERLIN, /02:00\+01:00 is missing/],
    [down(...on(AUTUMN, "03:00", "02:00", "02:00", "01:00")), BERLIN, /row 3.*out of order/],
    [down(...on("2027-03-28", "01:00", "02:00")), BERLIN, /row 3, column A: the clocks skip/],
    [down("2027-03-27 00:00+01:00", "2027-03-28 00:00+01:00", "2027-03-29 00:00+02:00"), {}, /uneven.*--time-zone/],
    [down("2027-03-01 00:00+01:00", "2027-03-01 01:00"), {}, /row 3.* has no offset.*--time-zone/],
    [down("2027-01-31", "2027-02-28", "2027-03-31"), {}, /last days of months/],
    [down("01/03/2027", "02/03/2027"), {}, /row 2.*--date-order=day-first/],
    [down("06:00", "07:00"), {}, /row 2, column A: "06:00" is not a date/],
    [down("2027-03-01"), {}, /--length 1d/],
    [down(1, 2), {}, /numbered.*--start 2027-03-01 --length 1d/],
    [down(1, 2, 4), NUMBERED, /row 4, column A: period 3 is missing/],
    [down(2, 3), NUMBERED, /number them from 0 or 1/],
    [down(1, 2), { ...NUMBERED, start: "soon" }, /^the start "soon" is not a date/],
    [DAYS, { start: "2027-03-02" }, /--start 2027-03-02 does not fit the demand series/],
    [DAYS, { timeZone: "Mars" }, /"Mars" is unknown/],
    [",0,1\n0,1,1\n1,1,1\n", NUMBERED, /either could be the periods/],
    [
      "date,town\n2027-03-01,1\n2027-03-02,\n",
      {},
      /row 3, column B \(demand\): "town" has no demand for 2027-03-02; write .* 0/,
    ],
    ["date,town\n2027-03-01,1\n,2\n", {}, /row 3, column A: is empty/],
    ["date,town\n2027-03-01,1\n2027-03-02,-2\n", {}, /row 3, column B \(demand\): "-2" is negative/],
    ["date,town\n2027-03-01,1\n2027-03-02,1,500\n", {}, /row 3, column C: "500" has no title/],
    [DAYS.replace("town", "twon"), {}, /row 1, column B: unknown node "twon".*--column ignore=twon/],
    ["date,town,why\n2027-03-01,1,\n2027-03-02,1,rain\n", {}, /--column ignore=why/],
    ["date,town,village\n2027-03-01,about 1,1\n2027-03-02,1,1\n", {}, /row 2, column B .*is not an amount/],
    ["2027-03-01,1,2\n2027-03-02,1,2\n", NUMBERED, /is no time series/],
    [DAYS.replace("town", "main"), {}, /"main" is a link/],
    ["date,town,town\n2027-03-01,1,1\n2027-03-02,1,1\n", {}, /column C: "town" is repeated/],
    ["date,town,village\n,t,kt\n2027-03-01,1,1\n2027-03-02,1,1\n", {}, /different units/],
    ["date,town (t),village (kt)\n2027-03-01,1,1\n2027-03-02,1,1\n", {}, /different units/],
    ["day,node,demand\n2027-03-01,town,1\n2027-03-02,village,1\n", {}, /"town" has no row for 2027-03-02/],
    ["day,node,demand\n2027-03-01,town,\n2027-03-02,town,\n", {}, /"town" has no demand for 2027-03-01/],
    ["day,node,supply\n2027-03-01,town,1\n2027-03-02,town,1\n", {}, /row 1: .*no column "demand"/],
    [NODES, {}, /^the demand series: is no time series/],
  ])("refuses %j", async (demand, options, message) => {
    expect(await refusal({ demand }, options)).toMatch(message);
  });

  test("tables must agree", async () => {
    const supply = down("2027-03-02", "2027-03-03");
    expect(await refusal({ demand: DAYS, supply })).toMatch(
      /^the supply series, row 2.*but the demand series has 2 periods of 1 day from 2027-03-01/,
    );
    const series = [...toSeries({ demand: DAYS }), ...toSeries({ demand: DAYS })];
    expect(await refusal({}, { series })).toMatch(
      /no\. 2, row 1, column B: "town" has its demand in the demand series/,
    );
  });

  test("a market that would unroll past the limit is refused", async () => {
    const links = `id,from,to,capacity\n${Array.from({ length: 2001 }, (_, link) => `l${link},dam,town,1\n`).join("")}`;
    const demand = down(...Array(1000).keys());
    expect(await refusal({ demand }, { links, ...NUMBERED })).toMatch(/^2,001 links times 1,000 periods is more than/);
  });
});

describe("stores, delays and priorities", () => {
  const links =
    "id;from;to;capacity;delay;opening;closing;priority\nlake;dam;dam;9;1;4;2;3\nmain;dam;town;5;2;1,5|0;;\n";
  const nodes = "node,priority\ndam,\ntown,1\n";

  test("are read with periods", async () => {
    expect(await read({ demand: DAYS }, { links, nodes })).toMatchObject({
      nodes: [{ id: "dam" }, { priority: 1 }],
      links: [
        { delay: 1, opening: "4", closing: "2", priority: 3 },
        { delay: 2, opening: ["1.5", "0"] },
      ],
    });
  });

  test.each([
    [";9;1;", ";9;;", /row 2, column E \(delay\): .*is a store, and needs a delay of 1/],
    [";5;2;", ";5;1;", /row 3, column F \(opening\): .*2 opening amounts/],
    ["|0;;", "|0;1;", /row 3, column G \(closing\): .*is no store/],
    ["delay", "delay (hours)", /row 1, column E: .*counts periods of 1 day/],
  ])("with %s as %s, are refused by cell", async (from, to, message) => {
    expect(await refusal({ demand: DAYS }, { links: links.replace(from, to), nodes })).toMatch(message);
  });

  test("are read only on request without periods", async () => {
    const options = { nodes: "node,supply,demand,priority\ndam,1,,\ntown,,1,1\nvillage,,1,\n", wording: asFlag };
    const { read, notes } = await withNotes(marketIn, LINKS, options);
    expect(JSON.stringify(read)).not.toContain("priority");
    expect(notes.join()).toMatch(/without periods, set --column priority=priority/);
    expect((await marketIn(LINKS, { ...options, column: ["priority=priority"] })).nodes[1].priority).toBe(1);
  });
});

describe("sheets", () => {
  const Links = [
    ["id", "from", "to", "capacity", "delay"],
    ["main", "dam", "town", 5],
  ];
  const Nodes = [
    ["node", "supply", "demand"],
    ["dam", 9],
    ["town", null, 7],
  ];
  const Demand = [
    ["day", "town"],
    ["2027-03-01", 1],
    ["2027-03-02", 2],
  ];
  const withStore = [...Links, ["lake", "dam", "dam", 9, 1]];

  test("are read where the market needs periods, and results are passed over", async () => {
    const book = workbook({ Links: withStore, Nodes, Demand, Summary: Nodes });
    expect((await marketIn(book)).nodes[1].demand).toEqual(["1", "2"]);
    const series = toSeries({ demand: "day,town\n2027-03-01,3\n2027-03-02,4\n" });
    expect((await marketIn(book, { series })).nodes[1].demand).toEqual(["3", "4"]);
  });

  test("change no workbook that is a whole market without them, unless asked", async () => {
    const book = workbook({ Links, Nodes, Demand });
    const { read, notes } = await withNotes(marketIn, book, { wording: asFlag });
    expect(read).toEqual(await marketIn(workbook({ Links, Nodes })));
    expect(notes.join()).toMatch(/"Demand".*not read.*--time-zone/);
    expect((await marketIn(book, BERLIN)).periods.count).toBe(2);
  });

  test("are read without a flag where they have the only demands, and the weights with them", async () => {
    const Nodes = [
      ["node", "supply", "demand", "weight"],
      ["dam", 5, null, 2],
      ["town", null, null, 3],
    ];
    const { periods, nodes } = await marketIn(workbook({ Links, Nodes, Demand }));
    expect([periods.count, ...nodes.map(({ weight }) => weight)]).toEqual([2, "2", "3"]);
  });

  test("a list of demanders is no series, and a sheet that is neither is refused", async () => {
    const Supply = [
      ["day", "dam"],
      ["2027-03-01", 1],
      ["2027-03-02", 2],
    ];
    const book = (Demand) => marketIn(workbook({ Links: withStore, Supply, Demand }));
    expect(
      (
        await book([
          ["node", "demand"],
          ["town", 7],
        ])
      ).nodes,
    ).toContainEqual({ id: "town", demand: "7" });
    expect(
      await refusalOf(
        book([
          ["season", "town"],
          ["spring", 7],
        ]),
      ),
    ).toMatch(/^sheet Demand: is no time series/);
  });
});

describe("a JSON market", () => {
  const drought = readFileSync(new URL("../fixtures/period-cases/drought.json", import.meta.url));
  const lists = {
    nodes: [
      { id: "dam", supply: 3, demand: 0 },
      { id: "town", demand: 4, weight: 2 },
    ],
    links: [{ from: "dam", to: "town", capacity: 5 }],
  };

  test("takes its calendar from a series, or holds the series to its own", async () => {
    const series = toSeries({ demand: DAYS });
    expect((await marketIn(JSON.stringify(lists), { series })).periods.count).toBe(2);
    expect(await refusalOf(marketIn(drought, { series }))).toMatch(/but the market has 4 periods/);
    const numbered = await marketIn(drought, { series: toSeries({ demand: down(1, 2, 3, 4) }) });
    expect(numbered.nodes[1].demand).toEqual(["1", "2", "3", "4"]);
  });

  test("pro rata fills in the missing weights", async () => {
    const weigh = async (options) => {
      const { nodes, links } = await marketIn(JSON.stringify(lists), options);
      return [...nodes, ...links].map(({ weight }) => weight);
    };
    expect(await weigh({ proRata: ["nodes"] })).toEqual(["3", "2", undefined]);
    expect(await weigh({ proRata: ["links", "nodes"] })).toEqual(["3", "2", "5"]);
    const series = toSeries({ capacity: "day,dam->town\n2027-03-01,0\n2027-03-02,7\n" });
    expect(await weigh({ proRata: ["links"], series })).toEqual([undefined, "2", ["1", "7"]]);
  });
});
