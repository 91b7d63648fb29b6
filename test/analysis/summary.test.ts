import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { type Summary, summarise } from "../../lib/analysis/summary.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import type { Clearing } from "../../lib/proof/clearing.ts";
import { clearMarket, type SolveOptions } from "../../lib/solve.ts";
import { randomFrom } from "../../lib/support/random.ts";

const clear = (market: object, options?: SolveOptions): Clearing => clearMarket(parseMarket(market), options);
const sumUp = (market: object, options?: SolveOptions): Summary => summarise(clear(market, options));
const notesOf = (market: object, options?: SolveOptions): string => sumUp(market, options).notes.join("\n");
const days = (count: number) => ({ start: "2027-03-01", length: "1 day", count });
const link = (from: string, to: string, more = {}) => ({ from, to, capacity: "unlimited", ...more });
const store = (more: object) => link("dam", "dam", { id: "lake", delay: 1, ...more });
const drought = (lake: object, town = {}) => ({
  periods: days(3),
  nodes: [{ id: "dam" }, { id: "town", demand: 4, ...town }],
  links: [store(lake), link("dam", "town")],
});

describe("figures", () => {
  test("of the dry season", () => {
    const summary = sumUp(JSON.parse(readFileSync("examples/dry-season.json", "utf8")));
    expect(summary.demands.find(({ id }) => id === "maize")).toMatchObject({
      priority: 3,
      amount: "2000",
      met: "1120",
      percent: "56",
      shortPeriods: 12,
      worst: { period: 6, amount: "240", met: "64", percent: "26.6" },
    });
    expect(summary.demandsByPriority.map(({ priority, percent }) => [priority, percent])).toEqual([
      [1, "100"],
      [2, "100"],
      [3, "57.5"],
    ]);
    expect(summary.supplies).toMatchObject([{ id: "dam", amount: "2100", met: "2100", worst: undefined }]);
    expect(summary.stores).toMatchObject([
      { opening: "3920", lowest: "1200", lowestPeriod: 11, closingStock: "1200", closing: "1200", leftOver: "0" },
    ]);
    expect(summary.fullLinks).toMatchObject([{ id: "maize-canal", periods: 1, firstPeriod: 6 }]);
  });

  test("three thirds are 1", () => {
    const { demands, stores } = sumUp(drought({ opening: 1 }, { demand: 1 }), { rule: "egalitarian" });
    expect(demands).toMatchObject([{ met: "1", percent: "33.3", worst: { period: 0, met: "0.333333333" } }]);
    expect(stores).toMatchObject([{ highest: "0.666666666", lowest: "0", lowestPeriod: 2 }]);
    expect(sumUp(drought({ opening: 1 }, { demand: "1/3" })).demands).toMatchObject([{ amount: "1", percent: "100" }]);
  });

  test("goods that are left over, and goods that arrive too late", () => {
    const { openings, fullLinks, notes } = sumUp({
      unit: "t",
      periods: days(2),
      nodes: [{ id: "port" }, { id: "town", demand: [1, 5] }],
      links: [link("port", "town", { id: "barge", capacity: 0, delay: 3, opening: [3, 0, 7] })],
    });
    expect(openings).toEqual([{ row: 0, id: "barge", opening: "10", leftOver: "2", underWay: "7" }]);
    expect(fullLinks).toEqual([]);
    expect(notes[0]).toContain('Left over: 2 t of the opening of link "barge".');
  });
});

describe("notes", () => {
  const ends = [{ id: "port", supply: 5 }, { id: "hub" }, { id: "town", demand: 5 }];
  const chain = [link("port", "hub"), link("hub", "town")];

  test("point to closing only where a store has an opening and none", () => {
    expect(notesOf(drought({ opening: 12 }))).toMatch(/^Store "lake" has an opening and no closing/);
    expect(notesOf(drought({ opening: 12, closing: 0 }))).toBe("");
  });

  test("say how much of the total never moved", () => {
    const nodes = ["a", "b"].map((id) => ({ id, supply: 100, demand: 100 }));
    expect(sumUp({ nodes, links: [link("a", "b"), link("b", "a")] }).notes).toEqual([
      "Of the total, 200 is nodes serving their own demand from their own supply, and crosses no link.",
    ]);
  });

  test("show the default cost where routes compete", () => {
    expect(notesOf({ nodes: ends, links: [...chain, link("port", "town")] })).toMatch(/^No link has a cost/);
    const links = [link("port", "town", { id: "rail" }), link("port", "town", { id: "road", cost: "0.5" })];
    expect(notesOf({ nodes: ends, links })).toMatch(/^Link "rail" has no cost, so it costs 1/);
  });

  test.each([
    ["one route", chain],
    ["two-way links", chain.map((own) => ({ ...own, twoWay: true }))],
    ["a detour that is dearer anyway", [chain[0], link("hub", "town", { cost: 3 }), link("port", "town", { cost: 2 })]],
    ["a way back", [...chain, link("town", "port")]],
    ["routes of one length", [...chain, link("port", "hub", { id: "second" })]],
    ["a link that all goods cross", [chain[0], ...[2, 3].map((cost) => link("hub", "town", { id: cost, cost }))]],
  ])("are quiet about the default cost with %s", (_, links) => {
    expect(notesOf({ nodes: ends, links })).toBe("");
  });

  test("blame a store's default cost for a late shortage, and offer the egalitarian rule", () => {
    const market = drought({ opening: 8, closing: 0 });
    expect(sumUp(market).notes).toEqual([
      expect.stringMatching(/^Store "lake" has no cost.* moves a shortage to later periods/),
      '"town" gets 100% of its demand on 2027-03-01, and 0% on 2027-03-03. The egalitarian rule would share more evenly.',
    ]);
    expect(notesOf(market, { rule: "egalitarian" })).toBe("");
    expect(notesOf(drought({ opening: 8, closing: 0, cost: 1 }))).not.toContain("no cost");
  });

  test("do not offer the egalitarian rule where a priority, a full link or a small demand is the cause", () => {
    const market = (near: object, capacity: number) => ({
      nodes: [
        { id: "port", supply: 5 },
        { id: "near", demand: 4, ...near },
        { id: "far", demand: 40 },
      ],
      links: [link("port", "near", { cost: 1 }), link("port", "far", { cost: 2, capacity })],
    });
    expect(notesOf(market({}, 9))).toContain('"near" gets 100% of its demand, and "far" 2.5%');
    expect([market({ priority: 1 }, 9), market({}, 1), market({ demand: 2 }, 9)].map((own) => notesOf(own))).toEqual([
      "",
      "",
      "",
    ]);
  });

  test("on random markets, no flow hangs on a default cost that they are quiet about, and the rule offered changes totals", () => {
    const { below } = randomFrom("summary");
    const seen = { quiet: 0, offered: 0 };
    for (let run = 0; run < 250; run++) {
      const nodes = Array.from({ length: 4 }, (_, id) => ({
        id,
        [id < 2 ? "supply" : "demand"]: [below(9), below(9)],
        priority: below(4) === 0 ? 1 : undefined,
      }));
      const links = Array.from({ length: 2 + below(4) }, (_, id) => {
        const [from, to] = [below(4), below(4)];
        const delay = from === to || below(6) === 0 ? 1 : 0;
        return {
          id,
          from,
          to,
          delay,
          capacity: 1 + below(9),
          twoWay: !delay && below(3) === 0,
          cost: [null, 2][below(2)],
        };
      });
      const market = { periods: days(2), nodes, links };
      const clearing = clear(market);
      const notes = summarise(clearing).notes.join("\n");
      if (notes.includes("egalitarian")) {
        seen.offered++;
        expect([...clear(market, { rule: "egalitarian" }).received]).not.toEqual([...clearing.received]);
      }
      if (/no cost|No link has a cost/.test(notes)) continue;
      seen.quiet++;
      for (const cost of ["0.01", "100"]) {
        const priced = clear({ ...market, links: links.map((own) => ({ ...own, cost: own.cost ?? cost })) });
        expect([...priced.allocation], JSON.stringify(market)).toEqual([...clearing.allocation]);
      }
    }
    expect(Math.min(seen.quiet, seen.offered)).toBeGreaterThan(5);
  });
});
