import { expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkReceipt, checkSignedResult } from "../../lib/signed/check-documents.ts";
import { compareReceipts, listClearedAmounts, listProvenAmounts } from "../../lib/signed/compare-receipts.ts";
import { fanMarket, hubNetwork, newHouse } from "./house.ts";
import { newKeyring } from "./keys.ts";

const house = newHouse();
const { issueReceipt } = newKeyring(house.key);
const at = (day, hour = "06") => `2026-03-0${day}T${hour}:00:00.000Z`;
const GATE = at(2);

/** Each is of e0, and by default is r5, which gave 4 at noon on the day before the gate. */
async function receiptsFor(...reports) {
  const issue = ({ row, capacity = "4", ...facts }) => issueReceipt([{ link: "e0", capacity, ...row }], facts);
  return (await Promise.all(reports.map(issue))).map((receipt) => checkReceipt(receipt));
}

function judge(round, receipts) {
  try {
    return compareReceipts(round, receipts).map(({ status }) => status);
  } catch (error) {
    expect(error.condition).toBe("receipt");
    return error.message;
  }
}

const later = { id: "r6", capacity: "7", acceptedAt: at(1, "13") };
const earlier = { id: "r3", capacity: "7", acceptedAt: at(1, "11") };

test.each([
  ["it is counted", ["r5", "4"], [{}], ["counted"]],
  ["it is counted, and given twice", ["r5", "4"], [{}, {}], ["counted"]],
  ["it came at the very gate", ["r5", "4"], [{ acceptedAt: GATE }], ["counted"]],
  ["it came after the gate", [null, "7"], [{ acceptedAt: at(2, "07"), marketVersion: 2 }], ["not in effect"]],
  ["a retry came after the gate", [null, "7"], [{ acceptedAt: at(2, "07"), effectiveAt: at(1) }], ["not in effect"]],
  ["it is a plan for later", ["r3", "7"], [{ effectiveAt: at(3) }], ["not in effect"]],
  ["its row is for later", ["r3", "7"], [{ row: { effectiveAt: at(3) } }], ["not in effect"]],
  ["it expires at the gate", [null, "7"], [{ expiresAt: GATE }], ["not in effect"]],
  ["its row has expired", [null, "7"], [{ row: { expiresAt: GATE } }], ["not in effect"]],
  ["it is withdrawn at the gate", [null, "7"], [{}, { withdrawnAt: GATE }], ["not in effect"]],
  ["its withdrawal is given first", [null, "7"], [{ withdrawnAt: GATE }, {}], ["not in effect"]],
  ["it is withdrawn after the gate", ["r5", "4"], [{ withdrawnAt: at(3) }], ["counted"]],
  ["a later report holds", ["r6", "7"], [{}], ["unsettled"]],
  ["a later report holds, with its receipt", ["r6", "7"], [{}, later], ["overridden", "counted"]],
  ["a report of the same instant holds", ["r6", "7"], [{}, { id: "r6", capacity: "7" }], ["overridden", "counted"]],
  ["a report holds that came before the retry", ["r4", "7"], [{ sequence: 3 }], ["unsettled"]],
  ["a listed plan holds", ["r3", "7"], [{ plans: ["r3"] }], ["unsettled"]],
  ["plans are not listed", ["r3", "7"], [{ plans: null }], ["unsettled"]],
  ["a plan holds, with its receipt", ["r3", "7"], [{}, { ...earlier, effectiveAt: GATE }], ["overridden", "counted"]],
  ["there is a new version", [null, "7", 2], [{}], ["unsettled"]],
  ["its version is not known", [null, "7"], [{ marketVersion: null }], ["unsettled"]],
  [
    "its number went to a later report, with its receipt",
    ["r5", "7"],
    [{}, { ...later, id: "r5" }],
    ["overridden", "counted"],
  ],

  ["the market's own amount holds", [null, "7"], [{}], /is left out: .* has 7 from no report/],
  ["the market's own amount is the same", [null, "4"], [{}], /is left out/],
  ["an earlier report holds", ["r3", "7"], [{ plans: ["r2"] }], /is left out: .* has 7 from report "r3"/],
  [
    "an earlier report holds, and may have been a plan but was not",
    ["r3", "7"],
    [{ plans: null }, earlier],
    /left out/,
  ],
  ["a later report holds that its plan should override", ["r6", "7"], [{ effectiveAt: GATE }, later], /left out/],
  ["it is left out, and withdrawn only later", [null, "7"], [{ withdrawnAt: at(3) }], /is left out/],
  [
    "another report of its number is withdrawn",
    [null, "7"],
    [{}, { ...later, id: "r5", withdrawnAt: GATE }],
    /left out/,
  ],
  ["an earlier report of the same instant holds", ["r3", "7"], [{}, { id: "r3", capacity: "7" }], /left out/],
  ["the voided first try of a retry holds", ["r3", "7"], [{ sequence: 3 }], /left out/],
  [
    "an earlier report holds over a row dated before it came",
    ["r3", "7"],
    [{ row: { effectiveAt: at(1) } }, earlier],
    /left out/,
  ],
  [
    "it came at the gate, under a newer version",
    ["r5", "4"],
    [{ acceptedAt: GATE, marketVersion: 2 }],
    /cleared version 1/,
  ],
  ["its number has another amount", ["r5", "7"], [{}], /as 7 from report r5, but .* gave 4/],
  ["its number has another amount in a new version", ["r5", "7", 2], [{}], /gave 4/],
  ["its number set another link", ["r5", "4"], [{ row: { link: "e9" } }], /has no such row/],
  ["it is counted before it came", ["r5", "4"], [{ acceptedAt: at(3) }], /was accepted at .*, after the gate/],
  ["it is counted before its time", ["r5", "4"], [{ effectiveAt: at(3) }], /takes effect at/],
  ["it is counted after it expired", ["r5", "4"], [{ expiresAt: GATE }], /expired at/],
  ["it is counted though withdrawn", ["r5", "4"], [{ withdrawnAt: at(1, "13") }], /was withdrawn at/],
  ["the round has an older version", ["r6", "7"], [{ marketVersion: 2 }], /cleared version 1 .* but version 2/],
])("a receipt against a round where %s", async (_, [report, capacity, marketVersion = 1], reports, verdict) => {
  const proof = house.publish(solve(fanMarket("10", [capacity])), { findReport: () => report, marketVersion }).prove(0);
  const round = { manifest: proof.signed.manifest, amounts: listProvenAmounts(proof), isWhole: false };
  expect(judge(round, await receiptsFor(...reports))).toEqual(
    Array.isArray(verdict) ? verdict : expect.stringMatching(verdict),
  );
});

function showWhole(result, options) {
  const { whole, prove, manifest } = house.publish(result, options);
  const amounts = [...listClearedAmounts(checkSignedResult(parseResult(whole)))];
  const proven = Array.from({ length: manifest.rows }, (_, row) => listProvenAmounts(prove(row))).flat();
  expect(new Set(amounts)).toEqual(new Set(proven));
  return { manifest, amounts, isWhole: true };
}

test("a node's supply and demand are held to their own reports", async () => {
  const round = showWhole(solve(hubNetwork()), {
    agents: "both",
    findReport: (amount) => ({ 5: "r5", 8: "r6" })[amount] ?? null,
  });
  const check = async (row, id) => judge(round, [(await issueReceipt([row], { id })).signed]);
  expect(await check({ node: "hub", supply: "0.5" }, "r5")).toEqual(["counted"]);
  expect(await check({ node: "hub", demand: "1" }, "r6")).toEqual(["counted"]);
  expect(await check({ node: "hub", demand: "2" }, "r7")).toMatch('the demand of node "hub" as 2');
});

test("suppliers and demanders are held to their receipts", async () => {
  const round = showWhole(solve(fanMarket("10", ["4"])), {
    agents: "nodes",
    findReport: (amount) => (amount > 0 ? "r5" : null),
  });
  const rows = [
    { supplier: "port", supply: "10" },
    { demander: "yard", demand: "100000000000000000000" },
  ];
  expect(judge(round, [(await issueReceipt(rows)).signed])).toEqual(["counted", "counted"]);
});

test("a whole result that lacks a reported link contradicts the receipt, and a proof of another link does not", async () => {
  const round = showWhole(solve(fanMarket("10", ["4"])), { findReport: () => null });
  const receipts = await receiptsFor({ row: { link: "e9" } });
  expect(judge(round, receipts)).toMatch(/link "e9" .* is left out/);
  expect(judge({ ...round, isWhole: false }, receipts)).toEqual([]);
});

test("of a calendar's rows for one link, the one that began last must hold", async () => {
  const rows = ["01", "03", "09"].map((hour) => ({ link: "e0", capacity: `${+hour}`, effectiveAt: at(2, hour) }));
  const { signed } = await issueReceipt(rows, { effectiveAt: at(2, "01") });
  const check = (capacity) =>
    judge(showWhole(solve(fanMarket("10", [capacity])), { findReport: () => "r5" }), [signed]);
  expect(check("3")).toEqual(["overridden", "counted", "not in effect"]);
  expect(check("1")).toMatch("is left out");
  expect(check("9")).toMatch("gave 3");
});

test("another market's receipt, or a large one without its rows, is bad input and no accusation", async () => {
  const round = showWhole(solve(fanMarket("10", ["4"])));
  const rows = Array.from({ length: limits.receiptRowBytes / 16 }, (_, index) => ({
    link: `e${index}`,
    capacity: "4",
  }));
  const large = checkReceipt(await issueReceipt(rows));
  const [foreign] = await receiptsFor({ market: "elbe" });
  const badInput = (words) => expect.objectContaining({ name: "InputError", message: expect.stringContaining(words) });
  expect(() => compareReceipts(round, [large])).toThrow(badInput("too large to carry its rows"));
  expect(() => compareReceipts(round, [foreign])).toThrow(badInput("has no bearing"));
});
