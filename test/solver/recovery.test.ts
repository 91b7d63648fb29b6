import { afterEach, expect, test, vi } from "vitest";
import { RULES } from "../../lib/legacy/market/market.ts";
import { parseMarket } from "../../lib/legacy/market/parse-market.ts";
import { plainProof } from "../../lib/legacy/solver/plain/plain-proof.ts";
import { DoubleLedger } from "../../lib/legacy/solver/sweep/double-ledger.ts";
import { familyMarket } from "../bench/families.ts";
import { flowsBy, ladder, traced } from "./support.ts";

const sweepsIn = (phases) => phases.filter((phase) => phase.startsWith("sweep"));
const plainFlows = (parsed, rule = "edge-fair") => flowsBy(parsed, plainProof(parsed.network, rule));

afterEach(() => vi.restoreAllMocks());

test("ties alone need no second sweep", () => {
  expect(new Set(sweepsIn(traced(parseMarket(familyMarket("ties", 10_000))).phases))).toEqual(new Set(["sweep"]));
});

test("cuts that doubles cannot order are swept again in fixed point", () => {
  const { phases } = traced(parseMarket(familyMarket("near-ties", 3000)));
  expect(sweepsIn(phases)).toEqual(["sweep", "sweep at 96 bits"]);
});

test("only the batch that failed is swept again", () => {
  const market = familyMarket("near-ties", 2000);
  for (const copy of ["a", "b", "c"]) {
    // With just as much supply as demand, each is a block of its own, and fills a batch.
    const { suppliers, demanders, links } = familyMarket("dense", 4900);
    market.suppliers.push(...suppliers.map(({ id }) => ({ id: copy + id, supply: "1000" })));
    market.demanders.push(...demanders.map(({ id }) => ({ id: copy + id, demand: "1000" })));
    market.links.push(...links.map(({ from, to, capacity }) => ({ from: copy + from, to: copy + to, capacity })));
  }
  const sweeps = sweepsIn(traced(parseMarket(market)).phases);
  const again = sweeps.filter((phase) => phase !== "sweep").length;
  expect(again).toBeGreaterThan(0);
  expect(sweeps.length - again).toBeGreaterThan(again);
});

test("one report of 0.30000000000000004 costs at most one more sweep", () => {
  const market = familyMarket("ties", 20_000);
  market.links[7].capacity = "0.30000000000000004";
  const { phases } = traced(parseMarket(market));
  expect(phases.filter((phase) => /bits|plain/.test(phase) && phase !== "sweep at 96 bits")).toEqual([]);
});

test("precision rises until levels 2^-500 apart are in order", () => {
  const { flows, phases } = traced(parseMarket(ladder(500)));
  expect(sweepsIn(phases).at(-1)).toBe("sweep at 1536 bits");
  const halvings = Array.from({ length: 500 }, (_, rung) => 2n ** BigInt(rung + 1));
  expect(flows.slice(0, 500)).toEqual(halvings.map((power) => `${power - 1n}/${power}`));
});

test("amounts beyond the range of doubles go straight to fixed point", () => {
  const market = familyMarket("ties", 60);
  market.links[0].capacity = `1/${10n ** 295n + 1n}`;
  market.suppliers[0].supply = "1e23";
  const parsed = parseMarket(market);
  const advance = vi.spyOn(DoubleLedger.prototype, "advance");
  expect(traced(parsed).flows).toEqual(plainFlows(parsed));
  expect(advance).not.toHaveBeenCalled();
});

test("a sweep that goes round in circles is given up", () => {
  const parsed = parseMarket(familyMarket("dense", 25));
  // One arc's event comes up for ever, with the floor standing still.
  const { advance } = DoubleLedger.prototype;
  let stuck = null;
  vi.spyOn(DoubleLedger.prototype, "advance").mockImplementation(function () {
    stuck ??= advance.call(this);
    return stuck;
  });
  const { flows, phases } = traced(parsed);
  expect(sweepsIn(phases)).toEqual(["sweep", "sweep at 96 bits"]);
  expect(flows).toEqual(plainFlows(parsed));
});

test.each(RULES)("when every precision fails, the plain method gives the %s flows", (rule) => {
  const parsed = parseMarket(ladder(60));
  const { flows, phases } = traced(parsed, rule, [0]);
  expect(phases.at(-1)).toBe("plain method");
  expect(flows).toEqual(traced(parsed, rule).flows);
});

test("egalitarian totals that no flow meets are worked out again", () => {
  // The two links of "held" fall short of an equal share by less than doubles can see.
  const link = (id, from, capacity) => ({ id, from, to: "d", capacity });
  const parsed = parseMarket({
    suppliers: ["held", "free"].map((id) => ({ id, supply: 5 })),
    demanders: [{ id: "d", demand: 2 }],
    links: [link(1, "held", "0.5"), link(2, "held", "0.49999999999999999999"), link(3, "free", 9), link(4, "free", 9)],
  });
  const { flows, phases } = traced(parsed, "egalitarian");
  expect(phases.filter((phase) => phase === "maximum flow")).toHaveLength(3);
  expect(flows).toEqual(["full", "full", ...Array(2).fill(`${10n ** 20n + 1n}/${2n * 10n ** 20n}`)]);
});
