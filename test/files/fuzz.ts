// Changes the sample files at random, and reads them. The tests run a few seeds; fuzz-main.ts runs many.
import { readdirSync, readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import { readMarket } from "../../lib/files/read-market.ts";
import { withReports } from "../../lib/files/read-reports.ts";
import { InputError } from "../../lib/support/input-error.ts";

const FOLDER = "test/fixtures/files";
const SAMPLES = readdirSync(FOLDER)
  .filter((name) => name !== "bad-checksum.xlsx")
  .map((name) => readFileSync(`${FOLDER}/${name}`));
const PIECES = [
  ...[
    ",",
    ";",
    "\t",
    "\n",
    "\n\n",
    "\r",
    '"',
    "'",
    "-",
    "0",
    "1e999",
    "99999999999",
    "1,5",
    "(",
    "\0",
    "\xff",
    "\xcc\x81",
  ],
  ...[
    "Total",
    "node",
    "supply",
    "demand",
    "cost",
    "to",
    "start",
    "Supply",
    "inf",
    "__proto__",
    "2027-05-03",
    "13/05/27 25:00",
  ],
  ...[
    "<",
    ">",
    "&#xFFFFFFF;",
    "<row>",
    "</row>",
    "<c>",
    "</c>",
    "<is>",
    "<f/>",
    ' t="s"',
    ' t="d"',
    ' s="1"',
    "<v>-1</v>",
    "<strike/>",
  ],
  ...['<mergeCell ref="A1:C9"/>', '<mergeCell ref="B3:A2"/>', "yyyy", "0%", "[>1]", "p max 3 1\n", "n 1 s\n"],
];
const OPTIONS = [
  {},
  { transit: true, column: ["cost=cost"] },
  { matrix: "cost", assumeUnlimited: true },
  { matrix: "capacity", transit: true, decimal: "comma" },
  { timeZone: "Europe/Berlin", dateOrder: "day-first", positive: "demand" },
];

/** A file that one seed makes, with the options and any file of nodes to read it with. */
export function mutate(seed) {
  let state = Math.imul(seed, 0x9e3779b1) >>> 1 || 1;
  const below = (count) => {
    state = (state * 48_271) % 0x7fffffff;
    return state % count;
  };
  const pick = (list) => list[below(list.length)];
  const change = (bytes) => {
    let text = Buffer.from(bytes).toString("latin1");
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const [start, other] = [below(text.length + 1), below(text.length + 1)];
      const piece = pick([pick(PIECES), pick(PIECES), "", text.slice(other, other + below(40))]);
      text =
        text.slice(0, start) + piece.repeat(pick([1, 1, 1, 2, 3000])) + text.slice(start + pick([0, 0, 1, below(12)]));
    }
    return Buffer.from(text, "latin1");
  };
  const changeFile = (bytes) => {
    if (bytes[0] !== "P".charCodeAt(0) || below(5) === 0) return change(bytes);
    const parts = unzipSync(bytes, { filter: ({ name }) => !/theme|docProps/.test(name) });
    const path = pick(Object.keys(parts).flatMap((name) => (/sheet\d/.test(name) ? [name, name, name, name] : name)));
    return zipSync({ ...parts, [path]: change(parts[path]) }, { level: 1 });
  };
  if (below(5) > 0) return { bytes: changeFile(pick(SAMPLES)), options: pick(OPTIONS) };
  const [links, nodes] = ["links", pick(["nodes", "balances"])].map((name) =>
    readFileSync(`${FOLDER}/corridor-${name}.csv`),
  );
  const isLinksChanged = below(2) === 0;
  return {
    bytes: isLinksChanged ? change(links) : links,
    options: { ...pick(OPTIONS), nodes: isLinksChanged ? nodes : change(nodes) },
  };
}

/** Reads a file as a market and as reports. It throws anything but a refusal that a person can read. */
export async function readEveryWay({ bytes, options }) {
  const shown = { ...options, onTable() {}, warn() {} };
  const outcomes = await Promise.allSettled([readMarket(bytes, shown), withReports(bytes, shown, () => {})]);
  for (const { status, reason } of outcomes) {
    const isClear = reason instanceof InputError && !/undefined|NaN|\[object|(?!\n)\p{Cc}/u.test(reason.message);
    if (status === "rejected" && !isClear) throw reason;
  }
  return outcomes.some(({ status }) => status === "fulfilled") ? "read" : "refused";
}
