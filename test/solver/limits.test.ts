import { describe, expect, onTestFinished, test, vi } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { runTrial } from "../../lib/service/markets/trial-round.ts";
import * as solver from "../../lib/solver/find-proof.ts";
import { forecastLongLevels } from "../../lib/solver/forecast.ts";
import { CutSides } from "../../lib/solver/sweep/cut-sides.ts";
import { InputError } from "../../lib/support/input-error.ts";
import { familyMarket } from "../bench/families.ts";
import { ladder } from "./support.ts";

// At their real size these limits take minutes to reach.
vi.mock("../../lib/limits.ts", async (original) => ({
  limits: { ...(await original()).limits, levelDigits: 900, solverBits: 2 ** 18, levelWork: 1e6, previewLinks: 4000 },
}));

const ADVICE = /exact levels.*; give the weights fewer digits/;

test("a market within the limits gives a result that verify reads", () => {
  expect(verify(solve(ladder(100)))).toEqual({ ok: true });
  expect(verify(solve(familyMarket("shares", 800)))).toEqual({ ok: true });
});

test("levels too close together for the memory allowed are refused", () => {
  expect(() => solve(ladder(450))).toThrow(/so close together that their digits pass the limit of \S+ MiB$/);
});

test("too many long levels are refused", () => {
  expect(() => solve(familyMarket("ties", 30_000))).toThrow(/their digits pass the limit/);
});

test("a level with too many digits is refused", () => {
  expect(() => solve(familyMarket("dense", 20_000))).toThrow(/exact levels pass the limit of 900 digits$/);
});

test("weights that make the levels too long are refused, with advice", () => {
  const market = familyMarket("long-shares", 800);
  expect(() => solve(market)).toThrow(InputError);
  expect(() => solve(market)).toThrow(ADVICE);
  expect(() => solve(market)).toThrow(/too long to work out: they have reached \d+ digits/);
});

describe("the forecast", () => {
  const forecast = (market) => forecastLongLevels(parseMarket(market), "edge-fair");
  const without = (rows, ...fields) =>
    rows.map((row) => Object.fromEntries(Object.entries(row).filter(([field]) => !fields.includes(field))));

  test("warns of long weights, and not of short ones", () => {
    expect(forecast(familyMarket("long-shares", 800))).toMatch(ADVICE);
    expect(forecast(familyMarket("shares", 800))).toBeUndefined();
  });

  test("needs no capacities", () => {
    const { nodes, links } = familyMarket("long-shares", 800);
    expect(forecast({ nodes, links: without(links, "capacity") })).toMatch(ADVICE);
  });

  test("needs no supplies or demands where nodes report them", () => {
    const { nodes, links } = familyMarket("long-shares", 800);
    const reporting = nodes.map(({ id, supply, demand }) => ({ id, ...((supply ?? demand) && { operator: "acme" }) }));
    expect(forecast({ agents: "nodes", nodes: reporting, links })).toMatch(ADVICE);
  });

  test("solves nothing for a market without weights, or a small one", () => {
    const findProof = vi.spyOn(solver, "findProof");
    expect(forecast(familyMarket("tiers", 800))).toBeUndefined();
    expect(forecast(familyMarket("long-shares", 64))).toBeUndefined();
    expect(findProof).not.toHaveBeenCalled();
    forecast(familyMarket("shares", 800));
    expect(findProof).toHaveBeenCalledOnce();
  });
});

describe("the trial round of a new version", () => {
  const [tooLong, sound] = [ladder(450), ladder(10)].map((market) => parseMarket(market));
  const trial = (before, after) => runTrial(after, { before, after }, { preview: true, isUpload: false, now: () => 0 });

  test("warns of a version that passes a limit", () => {
    expect(trial(sound, tooLong)).toEqual({
      warnings: [expect.stringMatching(/^the next round would be blocked: .*pass the limit/)],
    });
  });

  test("previews the version that mends it", () => {
    expect(trial(tooLong, sound).preview).toMatchObject({ totalBefore: null, total: solve(ladder(10)).total });
  });

  test("is left to an upload where there are many links", () => {
    const large = parseMarket(familyMarket("shares", 5000));
    expect(trial(large, sound)).toEqual({
      warnings: [expect.stringMatching(/^no trial round was run: over 4,000 links/)],
    });
  });
});

test("marks that outgrow their range start again, and the result is the same", () => {
  const market = familyMarket("shares", 800);
  const expected = solve(market);
  const { begin } = CutSides.prototype;
  const spy = vi.spyOn(CutSides.prototype, "begin").mockImplementation(function (top) {
    this.highestMark += 2 ** 27;
    begin.call(this, top);
  });
  onTestFinished(() => spy.mockRestore());
  expect(solve(market)).toEqual(expected);
  // Sixteen such steps would pass what an Int32Array holds.
  expect(spy.mock.calls.length).toBeGreaterThan(16);
});
