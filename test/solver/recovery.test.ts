import { afterEach, expect, test, vi } from "vitest";
import { RULES } from "../../lib/market/market-schema.ts";
import { NONE } from "../../lib/solver/constants.ts";
import { DoubleFlows } from "../../lib/solver/sweep/double-flows.ts";
import { FAMILIES, familyMarket, NETWORK_FAMILIES } from "../bench/families.ts";
import { smallNetwork } from "../support/random.ts";
import { ladder, traced } from "./support.ts";

const sweepsIn = (phases) => phases.filter((phase) => phase.startsWith("sweep"));

/** In the larger ones, the egalitarian totals are evened out before their sweep. */
const SIZES = { "long-shares": 1000, hubs: 12_000, tiers: 12_000, roads: 8000 };

afterEach(() => vi.restoreAllMocks());

test.each([...FAMILIES, ...NETWORK_FAMILIES])("the %s family needs no second sweep", (family) => {
  for (const rule of RULES) {
    const { phases } = traced(familyMarket(family, SIZES[family] ?? 3000), rule);
    expect(new Set(sweepsIn(phases)), rule).toEqual(new Set(["sweep"]));
  }
});

test("one report of 0.30000000000000004 needs no second sweep", () => {
  const market = familyMarket("ties", 10_000);
  market.links[7].capacity = "0.30000000000000004";
  expect(new Set(sweepsIn(traced(market).phases))).toEqual(new Set(["sweep"]));
});

test("precision rises until levels 2^-500 apart are in order", () => {
  const { flows, phases } = traced(ladder(500));
  expect(sweepsIn(phases)).toEqual(["sweep", "sweep at 256 bits", "sweep at 1024 bits"]);
  const halvings = Array.from({ length: 500 }, (_, rung) => 2n ** BigInt(rung + 1));
  expect(flows.slice(0, 500)).toEqual(halvings.map((power) => `${power - 1n}/${power}`));
});

test("only the batch that failed is swept again", () => {
  const market = ladder(150);
  for (const copy of ["a", "b", "c"]) {
    // With just as much supply as demand, each is a component of its own, and fills a batch.
    const { suppliers, demanders, links } = familyMarket("dense", 4900);
    market.suppliers.push(...suppliers.map(({ id }) => ({ id: copy + id, supply: "1000" })));
    market.demanders.push(...demanders.map(({ id }) => ({ id: copy + id, demand: "1000" })));
    market.links.push(...links.map(({ from, to, capacity }) => ({ from: copy + from, to: copy + to, capacity })));
  }
  const sweeps = sweepsIn(traced(market).phases);
  expect(sweeps.filter((phase) => phase !== "sweep")).toEqual(["sweep at 256 bits"]);
  expect(sweeps.length).toBeGreaterThan(3);
});

test("amounts beyond the range of doubles go straight to fixed point", () => {
  const market = familyMarket("ties", 60);
  market.links[0].capacity = `1/${10n ** 295n + 1n}`;
  const advance = vi.spyOn(DoubleFlows.prototype, "advance");
  expect(sweepsIn(traced(market).phases).at(-1)).toMatch(/bits/);
  expect(advance).not.toHaveBeenCalled();
});

test("a sweep that goes round in circles is given up", () => {
  const market = familyMarket("dense", 25);
  const expected = traced(market).flows;
  // The first event comes up for ever, with the floor standing still. In this market it is no tree arc's.
  const { advance } = DoubleFlows.prototype;
  let first = null;
  const stuck = vi.spyOn(DoubleFlows.prototype, "advance").mockImplementation(function () {
    first ??= advance.call(this);
    return first;
  });
  const { flows, phases } = traced(market);
  expect(sweepsIn(phases)).toEqual(["sweep", "sweep at 256 bits"]);
  expect(stuck.mock.calls.length).toBeGreaterThan(10 * market.links.length);
  expect(flows).toEqual(expected);
});

test.each(RULES)("fixed point gives the same %s flows as pairs of doubles", (rule) => {
  const markets = [familyMarket("shares", 300), ...Array.from({ length: 100 }, (_, seed) => smallNetwork(seed))];
  const expected = markets.map((market) => traced(market, rule).flows);
  vi.spyOn(DoubleFlows.prototype, "advance").mockReturnValue(NONE);
  expect(sweepsIn(traced(markets[0], rule).phases)).toContain("sweep at 256 bits");
  expect(markets.map((market) => traced(market, rule).flows)).toEqual(expected);
});

test("egalitarian totals that no flow meets are worked out again", () => {
  // The two links of "held" fall short of an equal share by less than pairs of doubles can see.
  const link = (id, from, capacity) => ({ id, from, to: "d", capacity });
  const short = `${"9".repeat(20)}.${"9".repeat(24)}`;
  const market = {
    suppliers: ["held", "free"].map((id) => ({ id, supply: "1e21" })),
    demanders: [{ id: "d", demand: "4e20" }],
    links: [link(1, "held", "1e20"), link(2, "held", short), link(3, "free", "9e20"), link(4, "free", "9e20")],
  };
  const { flows, phases } = traced(market, "egalitarian");
  expect(phases.filter((phase) => phase === "maximum flow")).toHaveLength(3);
  expect(flows.slice(2)).toEqual(Array(2).fill(`${2n * 10n ** 44n + 1n}/${2n * 10n ** 24n}`));
});
