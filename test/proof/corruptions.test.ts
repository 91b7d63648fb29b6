import { describe, expect, test } from "vitest";
import { InputError, solve, verify } from "../../lib/index.ts";
import { RULES } from "../../lib/market/market-schema.ts";
import { flowsOf } from "../support/cases.ts";
import { judgeProof, set } from "./support.ts";

// s sends 10 over three links: its capacity of 1 on "narrow", and 9/2 on each of the others. t is not used up.
const market = {
  suppliers: [
    { id: "s", supply: "10" },
    { id: "t", supply: "9" },
  ],
  demanders: [
    { id: "a", demand: "20" },
    { id: "b", demand: "2" },
  ],
  links: [
    { id: "narrow", from: "s", to: "a", capacity: "1" },
    { id: "wide", from: "s", to: "a", capacity: "8" },
    { id: "open", from: "s", to: "a", capacity: "unlimited" },
    { id: "idle", from: "s", to: "b", capacity: "5" },
    { id: "other", from: "t", to: "b", capacity: "3" },
    { id: "silent", from: "t", to: "a" },
  ],
};

function verdictAfter(change, rule = "edge-fair") {
  const result = solve(market, { rule });
  change(result);
  return verify(result);
}

test.each(RULES)("the %s result is accepted as it is", (rule) => {
  expect(verdictAfter(() => {}, rule)).toEqual({ ok: true });
  expect(flowsOf(solve(market, { rule }))).toEqual(["1", "9/2", "9/2", "0", "2", "0"]);
});

describe("a named corruption is refused, with its values", () => {
  test.each([
    ["a total that is too high", set("total", "13"), "figure", /the total is "13", but the proof gives "12"/],
    ["an allocation off in the last place", set("links.1.allocation", "4.500000001"), "figure", /"wide".*"4.5"/],
    ["a shared link called full", set("links.1.level", null), "figure", /"wide": level is null/],
    ["a wrong reason", set("links.3.reason", "shared"), "figure", /"idle": reason/],
    ["a wrong shipment", set("suppliers.1.shipped", "3"), "figure", /"t": shipped is "3"/],
    ["a wrong delivery", set("demanders.0.received", "20"), "figure", /"a": received is "20"/],
    ["a level raised", set("levels.2", "5"), "supply", /"s" ships 11, but its supply is 10/],
    ["a level lowered", set("levels.2", "4"), "supply", /"s" ships 9/],
    ["a level off by 10^-40", set("levels.2", `${45n * 10n ** 39n + 1n}/${10n ** 40n}`), "supply", /"s" ships/],
    ["levels out of order", set("levels", ["0", "9/2", "2"]), "levels", /levels\[2\] is "2".*9\/2/],
    ["a level given twice", set("levels", ["0", "2", "4/2"]), "levels", /levels\[2\]/],
    ["a first level above 0", set("levels.0", "1"), "levels", /first level/],
    ["no levels", set("levels", []), "levels", /first level/],
    ["a supply understated", set("suppliers.1.supply", "1"), "supply", /"t" ships 2.*supply is 1/],
    ["a supply overstated", set("suppliers.0.supply", "11"), "supply", /"s" ships 10.*exactly 11/],
    ["a demand understated", set("demanders.0.demand", "9"), "demand", /"a" receives 10.*demand is 9/],
    ["a demand overstated", set("demanders.1.demand", "3"), "demand", /"b" receives 2.*exactly 3/],
    ["a capacity overstated", set("links.0.capacity", "2"), "supply", /"s" ships 11/],
    ["an unlimited link going up", set("links.5.capacity", "unlimited"), "link flow", /"silent" is unlimited/],
    ["a link left out", (result) => result.links.splice(1, 1), "supply", /"s" ships 11\/2/],
    ["the source at the sink", set("proof.source", ({ proof }) => proof.sink), "maximum", /not below the sink/],
    ["no gap of level 0", set("proof.gaps", ({ proof }) => proof.gaps.map((gap) => gap || 1)), "maximum", /no gap/],
    ["a rank out of range", set("proof.suppliers.0", 99), "ranks", /rank 99/],
    [
      "a rank just out of range",
      set("proof.suppliers.0", ({ proof }) => proof.gaps.length + 1),
      "ranks",
      /not between/,
    ],
    ["the sink out of range", set("proof.sink", 99), "ranks", /rank 99/],
    ["a gap that names no level", set("proof.gaps.0", 3), "ranks", /level 3, of 3/],
    ["a rank missing", (result) => result.proof.demanders.pop(), "ranks", /3 ranks for 4 nodes/],
    ["a rank in the wrong list", ({ proof }) => proof.suppliers.push(proof.demanders.shift()), "ranks", /3 ranks/],
    ["the other format", set("format", 2), "format", /format is 2/],
    ["a cost in format 1", set("cost", "12"), "figure", /the cost is "12"/],
    [
      "prices in format 1",
      set("proof.prices", { source: "0", sink: "9", suppliers: ["0", "0"], demanders: ["1", "1"] }),
      "prices",
      /no prices/,
    ],
    ["the other rule's name", set("rule", "egalitarian"), "rule", /other rule/],
    ["a scheduled total with no lot", set("scheduledTotal", "12"), "figure", /scheduled total/],
  ])("%s", (_, change, condition, message) => {
    expect(verdictAfter(change)).toEqual({ ok: false, condition, message: expect.stringMatching(message) });
  });

  test("a corrupt ranking of the egalitarian totals", () => {
    expect(verdictAfter(set("proof.totals.sink", 99), "egalitarian")).toMatchObject({ condition: "ranks" });
    const moveRank = ({ proof: { totals } }) => totals.suppliers.push(totals.demanders.shift());
    expect(verdictAfter(moveRank, "egalitarian")).toMatchObject({ condition: "ranks" });
    expect(verdictAfter(set("suppliers.0.supply", "11"), "egalitarian")).toMatchObject({ condition: "egalitarian" });
  });

  test("a document that is no result is bad input, not a verdict", () => {
    expect(() => verify(market)).toThrow(/this is a market/);
    expect(() => verdictAfter(set("format", 3))).toThrow(/format/);
    expect(() => verdictAfter(set("links.1.id", "narrow"))).toThrow(InputError);
    expect(() => verdictAfter(set("levels.1", "1/0"))).toThrow(/levels\[1\]/);
  });
});

describe("a proof of a wrong flow is refused", () => {
  const oneLink = (supply, demand, capacity) => ({
    suppliers: [{ id: "s", supply }],
    demanders: [{ id: "d", demand }],
    links: [{ from: "s", to: "d", capacity }],
  });

  test("a supplier below the source that ships", () => {
    const proof = { source: 1, sink: 2, suppliers: [0], demanders: [2], gaps: [0, 0] };
    expect(judgeProof(proof, ["0"], oneLink(1, 1, 1))).toMatch(/^supply: .*exactly 0/);
  });

  test("a demander above the sink that receives", () => {
    const proof = { source: 0, sink: 1, suppliers: [0], demanders: [2], gaps: [0, 0] };
    expect(judgeProof(proof, ["0"], oneLink(1, 1, 1))).toMatch(/^demand: .*exactly 0/);
  });

  test("a gap of level 0 that is not between the source and the sink", () => {
    const proof = { source: 1, sink: 2, suppliers: [1], demanders: [2], gaps: [0, 1, 0] };
    expect(judgeProof(proof, ["0", "1"], oneLink(5, 5, 1))).toMatch(/^maximum/);
  });

  test("egalitarian totals that leave a link across their cut with room", () => {
    const totals = { source: 1, sink: 2, suppliers: [0], demanders: [3], gaps: [1, 0, 1] };
    const proof = { source: 0, sink: 3, suppliers: [2], demanders: [1], gaps: [0, 1, 0], totals };
    expect(judgeProof(proof, ["0", "1"], oneLink(5, 5, 5))).toMatch(/^egalitarian: .*ships 5, but .* exactly 1/);
  });

  test("egalitarian totals that a link carries down", () => {
    const totals = { source: 0, sink: 3, suppliers: [2], demanders: [1], gaps: [0, 0, 0] };
    const proof = { source: 0, sink: 3, suppliers: [1], demanders: [2], gaps: [0, 0, 0], totals };
    expect(judgeProof(proof, ["0"], oneLink(1, 1, 1))).toMatch(/^egalitarian: .*ships 0, but .* exactly 1/);
  });
});

test("levels with no short common denominator are added exactly", () => {
  const sizes = Array.from({ length: 240 }, (_, index) => index + 1);
  const result = solve({
    suppliers: sizes.map((id) => ({ id, supply: 1 })),
    demanders: [{ id: "d", demand: 1000 }],
    links: sizes.flatMap((from) =>
      sizes.slice(0, from).map((k) => ({ id: `${from}.${k}`, from, to: "d", capacity: 2 })),
    ),
  });
  expect(result.levels).toEqual(["0", ...sizes.map((size) => (size === 1 ? "1" : `1/${size}`)).reverse()]);
  expect(result.demanders[0].received).toBe("240");
});
