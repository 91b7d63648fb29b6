import { describe, expect, test } from "vitest";
import { asFlag } from "../../cli/flags.ts";
import { joinFiles } from "../../lib/files/form.ts";
import { withMarket } from "../../lib/files/read-market.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { bytesOf, marketIn, refusalOf, withNotes, workbook } from "./support.ts";

const LINKS = "from,to,capacity,cost\nport,hub,6,2\nhub,town,inf,1\n";
const NODES = "node,supply,demand\nport,14,\nhub,,\ntown,,20\n";
const NETWORK = {
  nodes: [{ id: "port", supply: "14" }, { id: "hub" }, { id: "town", demand: "20" }],
  links: [
    { id: "port->hub", from: "port", to: "hub", capacity: "6", cost: "2" },
    { id: "hub->town", from: "hub", to: "town", capacity: "unlimited", cost: "1" },
  ],
};

const rowsOf = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => line.split(",").map((cell) => cell || null));
const retitled = (text, header) => text.replace(/.*/, header);
const sorted = ({ nodes, links }) => ({ nodes: nodes.toSorted((a, b) => a.id.localeCompare(b.id)), links });

test.each(
  Object.entries({
    "two files": [LINKS, { nodes: NODES }],
    "two sheets": [workbook({ Nodes: rowsOf(NODES), Notes: [["By road"]], Arcs: rowsOf(LINKS) })],
    "a named sheet beside the nodes": [
      workbook({ May: rowsOf(LINKS), June: rowsOf(LINKS), N: rowsOf(NODES) }),
      { sheet: "May" },
    ],
    "one table below the other": [`Nodes\n${NODES}\nLinks\n${LINKS}`],
    "side by side": [
      "from,to,capacity,cost,,id,supply,demand\nport,hub,6,2,,port,14,\nhub,town,inf,1,,hub,,\n,,,,,town,,20",
    ],
    "side by side with no gap": [
      "from,to,capacity,cost,node,supply,demand\nport,hub,6,2,town,,20\nhub,town,inf,1,port,14,",
    ],
    "source and target": [retitled(LINKS, "Source,Target,Upper Bound,Unit cost"), { nodes: NODES }],
    "origin and destination": [retitled(LINKS, "origin,destination,max,Cost (EUR/t)"), { nodes: NODES }],
    "tail and head": [retitled(LINKS, "tail,head,UB,cost"), { nodes: retitled(NODES, "Name,Supply,Demand") }],
    "start and end nodes": [retitled(LINKS, "start_node,end_node,cap,cost"), { nodes: NODES }],
    "prices with a sign": [LINKS.replace(",2\n", ",$2\n").replace(",1\n", ",$1.00\n"), { nodes: NODES }],
    "files with their own decimal marks": [
      LINKS.replace(",6,", ",6.0,"),
      { nodes: NODES.replaceAll(",", ";").replace("14", "14,0") },
    ],
    "a signed column": [LINKS, { nodes: "node,balance\nport,14\nhub,0\ntown,-20", positive: "supply" }],
    "a signed demand": [LINKS, { nodes: "node,demand\nport,−14\nhub,0\ntown,20", positive: "demand" }],
    "accountants' negatives": [LINKS, { nodes: "node,net\nport,(14)\nhub,-\ntown,20", positive: "demand" }],
    "a column of types": [LINKS, { nodes: "name,type,amount\nport,Supply,14\nhub,Transit,\ntown,Demand,20" }],
    "a list of each, and hubs in none": [
      workbook({ A: rowsOf(LINKS), S: rowsOf("plant,supply\nport,14"), D: rowsOf("city,demand\ntown,20") }),
    ],
    "both lists in one file": [LINKS, { nodes: "supplier,supply,demander,demand\nport,14,town,20" }],
    "totals under the nodes": [LINKS, { nodes: `${NODES}Total,14,20` }],
    "bounds and losses of nothing": [
      "from,to,capacity,cost,min flow,loss (%),efficiency\nport,hub,6,2,0,,1\nhub,town,inf,1,-,0.0,100%",
      { nodes: NODES },
    ],
    "other titles": [
      retitled(LINKS, "Von,Nach,Menge (t),Preis"),
      {
        nodes: retitled(NODES, "Ort,Angebot,Bedarf"),
        column: ["from=von", "to=Nach", "capacity=Menge", "cost=Preis", "id=Ort", "supply=Angebot", "demand=Bedarf"],
      },
    ],
    "one table with transit": [
      "from,to,capacity,supply,demand,cost\nport,hub,6,14,,2\nhub,town,inf,,20,1",
      { transit: true, column: ["cost=cost"] },
    ],
  }),
)("%s is the network", async (_, [file, options]) => {
  expect(sorted(await marketIn(file, options))).toEqual(sorted(NETWORK));
});

test("two files travel as one form", async () => {
  expect(await marketIn(await joinFiles(bytesOf(LINKS), workbook({ Nodes: rowsOf(NODES) })))).toEqual(NETWORK);
  const cut = (await joinFiles(bytesOf(LINKS), bytesOf(NODES))).subarray(0, 200);
  expect(await refusalOf(marketIn(cut))).toContain("incomplete multipart form");
});

test("two-way links, operators and places are read, and weights only on request", async () => {
  const links = "id,from,to,capacity,two way,carrier,weight\nline,port,town,6,TRUE,gridco,3\nroad,port,town,1,no,,";
  const nodes = "node,supply,demand,lon,lat,people\nport,14,,4.48,51.92,\ntown,,20,-0.5,47,7";
  const { read, notes } = await withNotes(marketIn, links, { nodes });
  expect(read.links[0]).toEqual({
    id: "line",
    from: "port",
    to: "town",
    capacity: "6",
    twoWay: true,
    operator: "gridco",
  });
  expect(read.links[1].twoWay).toBeUndefined();
  expect(notes).toContain('to read "weight" as the weight, set column=weight=weight');
  const weighted = await marketIn(links, { nodes, column: ["weight=weight", "weight=people"] });
  expect(weighted.links[0].weight).toBe("3");
  expect(weighted.nodes[1]).toEqual({ id: "town", demand: "20", lon: "-0.5", lat: "47", weight: "7" });
});

test("parallel links without ids are numbered", async () => {
  const { read, notes } = await withNotes(marketIn, `${LINKS}port,hub,6,2\nport,hub,1,3`, { nodes: NODES });
  expect(read.links.map(({ id }) => id)).toEqual(["port->hub", "hub->town", "port->hub#2", "port->hub#3"]);
  expect(notes).toEqual([expect.stringMatching(/^row 4 joins the same two nodes as row 2/)]);
  const rivals = await marketIn("origin,destination,carrier,capacity,supply,demand\na,b,x,1,5,5\na,b,y,2,,");
  expect(rivals.links.map(({ operator }) => operator)).toEqual(["x", "y"]);
});

test("links with costs alone are unlimited only where nobody will report", async () => {
  const links = "from,to,cost\nport,town,2";
  expect((await marketIn(links, { nodes: NODES })).links[0].capacity).toBeUndefined();
  expect((await marketIn(links, { nodes: NODES, assumeUnlimited: true })).links[0].capacity).toBe("unlimited");
  const some = await marketIn(LINKS.replace("inf", ""), { nodes: NODES, assumeUnlimited: true });
  expect(some.links[1].capacity).toBeUndefined();
});

test.each([
  [`${LINKS}hub,twon,1,1`, {}, /^row 4, column B \(to\): unknown node "twon"/],
  [`${LINKS}port,HUB,1,1\nHUB,town,1,1`, {}, /"HUB" looks like "hub" in the nodes file, row 3/],
  [`${LINKS}hub,hub,1,1`, {}, /^row 4, column B \(to\): .*to itself/],
  [`${LINKS}hub,port,1,-1`, {}, /^row 4, column D \(cost\): "-1" is negative/],
  ["from,to,capacity,cost\nport,hub,1,0\nhub,port,1,0", {}, /^row \d, column D \(cost\): .*cycle/],
  ["from,to,capacity,cost\nport,hub,1,$2\nhub,town,1,€2", {}, /^row 3, column D .*different units/],
  ["from,to,capacity,two way\nport,hub,1,maybe", {}, /^row 2, column D .*neither yes nor no/],
  ["from,to,capacity (min),capacity (max)\nport,hub,1,5", {}, /^row 2, column C: .*lower bound/],
  ["from,to,capacity,Loss %\nport,hub,5,\nhub,town,5,2", {}, /^row 3, column D: .*losses are not offered/],
  ["from,to,capacity,efficiency\nport,hub,5,0.97", {}, /^row 2, column D: .*losses/],
  ["from,to,capacity,fixed cost\nport,hub,5,100", {}, /^row 2, column D: .*would change the answer/],
  [
    LINKS,
    { nodes: "node,supply,demand,capacity\nhub,,,5" },
    /^the nodes file, row 2, column D: .*two nodes and a link/,
  ],
  [LINKS, { nodes: `${NODES}port,14,` }, /^the nodes file, row 5, column A \(node\): "port" is repeated/],
  [LINKS, { nodes: "node,supply\nport,14\ntown,-20" }, /^the nodes file, row 3, column B .*positive=supply/],
  [LINKS, { nodes: "node,supply\nport,14" }, /no table has the demanders/],
  [
    LINKS,
    { nodes: "Ort,Angebot,Bedarf\nport,14," },
    /^the nodes file, row 1: .*column=node=Ort and column=supply=Angebot/,
  ],
  [LINKS, { nodes: " " }, /^the nodes file: is empty/],
  [LINKS, { column: ["cost=Preis"] }, /^column=cost=Preis: no column has that title, only "from"/],
  [LINKS, { column: ["price=cost"] }, /^"price=cost" does not fit column=FIELD=TITLE; the fields are id, from/],
  ['{"nodes":[],"links":[]}', {}, /^has its own nodes/],
])("%j with %j is refused", async (links, options, message) => {
  expect(await refusalOf(marketIn(links, { nodes: NODES, ...options }))).toMatch(message);
});

test("the options that a refusal offers read the file", async () => {
  const file = "Route,Von,Nach,Kapazität (t),Angebot,Bedarf\nr1,a,b,1,5,2";
  const refusal = await refusalOf(marketIn(file), asFlag);
  const column = [...refusal.matchAll(/--column (?:'([^']*)'|(\S+))/g)].map(([, quoted, bare]) => quoted ?? bare);
  expect((await marketIn(file, { column })).links).toEqual([{ id: "a->b", from: "a", to: "b", capacity: "1" }]);
});

test("a fault found later is placed in its file", async () => {
  const use = () => refuse(["nodes", 2, "demand"], "is too much");
  const reading = withMarket(bytesOf(LINKS), { nodes: bytesOf(NODES) }, use);
  expect(await refusalOf(reading)).toBe("the nodes file, row 4, column C (demand): is too much");
});

test("a table takes the default settings, and any file the overriding ones", async () => {
  const settings = { defaults: { unit: "t", lot: "2" }, overrides: { lot: "5", agents: "nodes" } };
  expect(await marketIn("from,to,capacity,supply,demand\na,b,1,,", { settings })).toMatchObject({
    unit: "t",
    lot: "5",
  });
  const json = await marketIn('{"lot":1,"suppliers":[{"id":"a"}],"demanders":[],"links":[]}', { settings });
  expect([json.unit, json.lot]).toEqual([undefined, "5"]);
});

test("each table is shown as it was read, even if the file is then refused", async () => {
  const shown = [];
  const options = { nodes: "Ort,supply,Bedarf\nport,14,", onTable: (table) => shown.push(table) };
  await refusalOf(marketIn(retitled(LINKS, "Source,Nach,capacity,cost"), options));
  expect(shown).toMatchObject([
    { kind: "unknown", file: "links", fields: ["from", undefined, "capacity", "cost"], rows: rowsOf(LINKS).slice(1) },
    { kind: "unknown", file: "nodes", titles: ["Ort", "supply", "Bedarf"], rows: [["port", "14", ""]] },
  ]);
});

describe("a matrix", () => {
  const MARKET = {
    suppliers: [
      { id: "A", supply: "30" },
      { id: "B", supply: "20" },
    ],
    demanders: [
      { id: "X", demand: "25" },
      { id: "Y", demand: "24" },
    ],
    links: [
      { id: "A->X", from: "A", to: "X", cost: "4.5" },
      { id: "A->Y", from: "A", to: "Y", cost: "0" },
      { id: "B->X", from: "B", to: "X", cost: "5" },
    ],
  };

  test.each(
    Object.entries({
      "a blank": ",X,Y,Supply\nA,4.5,0,30\nB,5,,20\nDemand,25,24,",
      "a dash, a corner and a grand total": "From \\ To,X,Y,Supply\nA,4.5,0,30\nB,5,—,20\nDemand,25,24,50",
      "a big M, a title and a footer":
        "Cost per t\n\nPlant,X,Y,Capacity\nA,4.5,0,30\nB,5,M,20\nRequirement,25,24\n\nSource: own count",
      "semicolons and decimal commas": ";X;Y;Supply\nA;4,5;0,0;30,0\nB;5,0;-;20,0\nDemand;25,0;24,0;",
      "margins at the left and the top": ",Supply,X,Y\nDemand,,25,24\nA,30,4.5,0\nB,20,5,-",
      "two rows of titles": ",To,,Supply\nFrom,X,Y,\nA,4.5,0,30\nB,5,,20\nDemand,25,24,",
      "sums beside the margins": ",X,Y,Total,Supply\nA,4.5,0,4.5,30\nB,5,,5,20\nTotal,9.5,0,,\nDemand,25,24,,",
      "a workbook": workbook({
        M: [
          [],
          [null, null, "X", "Y", "Supply"],
          [null, "A", 4.5, 0, 30],
          [null, "B", 5, "x", 20],
          [null, "Demand", 25, 24],
        ],
      }),
    }),
  )("with %s is asked about, and read", async (_, file) => {
    expect(await refusalOf(marketIn(file))).toContain("matrix=cost or matrix=capacity");
    expect(await marketIn(file, { matrix: "cost" })).toEqual(MARKET);
  });

  test("may be turned, with the demanders in its rows", async () => {
    const { links, ...nodes } = await marketIn(",A,B,Demand\nX,4.5,5,25\nY,0,,24\nSupply,30,20,", { matrix: "cost" });
    expect({ ...nodes, links: links.toSorted((a, b) => a.id.localeCompare(b.id)) }).toEqual(MARKET);
  });

  test("may join the nodes of a network", async () => {
    const file = ",port,hub,town\nport,0,2,\nhub,,0,1\ntown,,,0";
    const { links } = await marketIn(file, { matrix: "cost", nodes: NODES });
    expect(links.map(({ id, cost }) => `${id} ${cost}`)).toEqual(["port->hub 2", "hub->town 1"]);
  });

  test.each([
    [",X,Y,Supply\nA,4,soon,30\nDemand,25,24,", /^row 2, column C \(cost\): "soon" is not an amount/],
    [",X,Y,Supply\nA,4,5,\nDemand,25,24,", /^row 2, column A: "A" has no supply/],
    [",X,X,Supply\nA,4,5,9\nDemand,25,24,", /"X" is repeated/],
    ["Demand,25\nA,\nDemand,5", /^a matrix needs/],
    [",X,Y,Total\nA,4,5,9\nTotal,4,5,", /^a matrix needs the demanders and "Supply"/],
  ])("%j is refused", async (file, message) => {
    expect(await refusalOf(marketIn(file, { matrix: "cost" }))).toMatch(message);
  });
});

describe("DIMACS", () => {
  test("a maximum flow's source and sink take all that their links carry", async () => {
    const file = "c Two pipes\r\np max 3 3\r\nn 1 s\r\nn 3\tt\r\n\r\na 1 2 4\r\na 1  2 1.5\r\na 2 3 9\r\n";
    const { nodes, links } = await marketIn(file);
    expect(nodes).toEqual([{ id: "1", supply: "5.5" }, { id: "2" }, { id: "3", demand: "9" }]);
    expect(links.map(({ id }) => id)).toEqual(["1->2", "1->2#2", "2->3"]);
  });

  test.each([
    ["p min 2 1\na 1 2 3 5 1", /^line 2: the lower bound is "3"/],
    ["p min 2 2\na 1 2 0 5 1", /^line 1: announces 2 links, but the file has 1/],
    ["p min 2 0\na 1 2 0 5 1", /^line 2: is one link more/],
    ["p min 2 1\na 1 3 0 5 1", /^line 2: unknown node "3"/],
    ["p min 2 1\na 1 2 0 5", /^line 2: expected "a FROM TO LOW CAPACITY COST"/],
    ["p min 2 1\na 1 2 0 5 -1", /^line 2 \(cost\): "-1" is negative/],
    ["p min 2 0\nn 1 5\nn 1 5", /^line 3: node 1 is repeated/],
    ["p max 2 1\nn 1 s\na 1 2 5", /^line 1: needs a source/],
    ["p max 2 1\nn 1 s\nn 2 x\na 1 2 5", /^line 3: expected/],
    ["p max 2 1\nn 1 s\nn 2 t\na 1 2 unlimited", /^line 4 .*must be a number, 0 or more/],
    ["p min 2 99000000", /limit of [\d,]+ links/],
    ["p sp 2 1\na 1 2 5", /must be "min" or "max"/],
    ["p min 2000001 0", /limit of 2,000,000 nodes/],
  ])("%j is refused", async (file, message) => {
    expect(await refusalOf(marketIn(file))).toMatch(message);
  });
});
