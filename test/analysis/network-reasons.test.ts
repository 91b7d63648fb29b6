import { describe, expect, test } from "vitest";
import { findBottlenecks } from "../../lib/analysis/bottlenecks.ts";
import { causeAt, packCause, TRAITS, unpackCause } from "../../lib/analysis/cause.ts";
import { explain, reasons } from "../../lib/analysis/explain.ts";
import { linkSentence } from "../../lib/analysis/sentences.ts";
import { parseSubject } from "../../lib/analysis/subject.ts";
import { solve } from "../../lib/solve.ts";
import { smallNetwork } from "../support/random.ts";
import { maximiseOn, networkCase, signedFlows, totalShipped } from "./network-oracles.ts";
import { near, numberOf, seeds, sum } from "./oracles.ts";

const sentencesOf = (network, options) => reasons(network, options).links.map(({ sentence }) => sentence);
const idsOf = (rows) => rows.map(({ id }) => id);
const withLinks = (network, change) => ({
  ...network,
  links: network.links.map((row, link) => ({ ...row, ...change(row, link) })),
});

function causesIn(result) {
  const bottlenecks = findBottlenecks(parseSubject(result).clearing);
  return result.links.map((_, link) => causeAt(bottlenecks, link));
}

describe("in words", () => {
  test("a full link further on is named in the detail, but a sentence gives no way to its capacity", () => {
    const { sentence, bottleneck } = explain(networkCase("terminal-as-a-link"), "barge");
    expect(sentence).toBe("The way is full further on, so this link carries its fair share: 3.5.");
    expect([idsOf(bottleneck.fullLinks), bottleneck.amount, idsOf(bottleneck.links)]).toEqual([
      ["crane"],
      "7",
      ["barge", "feeder"],
    ]);
  });

  test("a supply several links away", () => {
    const { sentence, bottleneck } = explain(networkCase("shortage-down-a-line"), "middle-far", {
      rule: "egalitarian",
    });
    expect(sentence).toMatch(/^The supply at well runs out, so/);
    expect(bottleneck).toMatchObject({ side: "supply", suppliers: ["well"], amount: "9", left: "2.25" });
  });

  test("a cheaper route with room, and a loop that leads nowhere", () => {
    const network = networkCase("detour-for-the-rest");
    network.links[0].capacity = "11";
    const { sentence, cheaperRoute } = explain(network, "port-hub");
    expect(sentence).toContain("a cheaper route has room");
    expect([cheaperRoute.extraCost, idsOf(cheaperRoute.links)]).toEqual(["1", ["port-town"]]);
    expect(explain(networkCase("no-circulation"), "b-c").sentence).toContain("no maximum flow has a route through it");
  });

  test("a link that leads back to where the goods came from has no cheaper route", () => {
    const link = (from, to) => ({ from, to, capacity: 9 });
    const ring = {
      nodes: [{ id: "port", supply: 5 }, { id: "hub" }, { id: "town", demand: 5 }],
      links: [link("port", "hub"), link("hub", "town"), link("hub", "port"), link("town", "port")],
    };
    for (const id of ["hub->port", "town->port"]) {
      const { sentence, cheaperRoute } = explain(ring, id);
      expect([sentence, cheaperRoute]).toEqual([expect.stringContaining("runs back against the flow"), undefined]);
    }
  });

  test("an outage further back", () => {
    const network = networkCase("terminal-as-a-link");
    network.links[2].capacity = "0";
    for (const link of ["barge", "yard-town"]) expect(idsOf(explain(network, link).closedLinks)).toEqual(["crane"]);
  });

  test("weights", () => {
    expect(explain(networkCase("pro-rata"), "large").sentence).toContain(
      "with 1 other link, in proportion to their weights: 64.285714285 for its weight of 2.5.",
    );
  });

  test("nodes", () => {
    const { fromNode, toNode } = explain(networkCase("serves-itself-first"), "a-b");
    expect(fromNode.sentence).toBe("It ships its whole supply, 10, and receives its whole demand, 4.");
    expect(toNode).toMatchObject({ reason: "rationed", sentence: expect.stringContaining("receives 7 of 9") });
  });
});

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  /** Constraints that hold each node's arcs: all of them under the egalitarian rule, and else those that `isHeld` picks. */
  const holdNodes = ({ nodes }, isHeld) =>
    nodes.flatMap(({ supply, demand, shipped, received }, node) =>
      [
        [`s${node}`, supply, shipped],
        [`r${node}`, demand, received],
      ]
        .filter(([, peak, amount]) => rule === "egalitarian" || isHeld(peak, amount))
        .flatMap(([name, , amount]) => [`${name} >= ${amount}`, `${name} <= ${Number(amount) + 2e-9}`]),
    );

  test("on the side that is blamed, no more can pass without taking from a link that has no more", () => {
    const seen = new Set();
    for (const seed of seeds(70)) {
      const network = smallNetwork(seed, { nodes: 7, links: 14 });
      const result = solve(network, { rule });
      const flows = signedFlows(result);
      causesIn(result).forEach((cause, link) => {
        const { id, from, to, level, reason, reversed } = result.links[link];
        expect(typeof cause === "object").toBe(reason === "shared");
        if (reason !== "shared") return;
        const kept = result.links.flatMap((row, other) => {
          if (row.reason !== "shared") return `f${other} = ${flows[other]}`;
          return `f${other} ${row.reversed ? "<=" : ">="} ${row.level > level ? 0 : flows[other]}`;
        });
        const tap =
          cause.side === "supply" ? { [reversed ? to : from]: "+ more" } : { [reversed ? from : to]: "- more" };
        const held = holdNodes(result, (peak, amount) => peak === amount);
        expect(maximiseOn(network, "more", [...kept, ...held], tap), `seed ${seed}, ${id}`).toBeCloseTo(0, 5);

        const { side, suppliers, demanders, fullLinks, amount, left, links } = explain(result, id).bottleneck;
        const [named, spent, own, peak] =
          side === "supply"
            ? [cause.suppliers, suppliers, "shipped", "supply"]
            : [cause.demanders, demanders, "received", "demand"];
        const nodes = result.nodes.filter((node) => spent.includes(node.id));
        expect(spent).toEqual(expect.arrayContaining(named.ids));
        if (rule === "edge-fair") expect(nodes.every((node) => node[own] === node[peak])).toBe(true);
        expect(fullLinks.every((row) => row.allocation === row.capacity)).toBe(true);
        if (cause.traits & TRAITS.fullLinks) expect(fullLinks).not.toEqual([]);
        const inflow = sum([...nodes.map((node) => node[own]), ...fullLinks.map((row) => row.allocation)].map(Number));
        const sharers = links.filter(({ role }) => role === "shares");
        expect(near(amount, inflow) && near(left, sum(sharers.map((row) => Number(row.allocation))))).toBe(true);
        expect(idsOf(sharers)).toContain(id);
        const isUnequal = (cause.traits & TRAITS.unequal) !== 0;
        const hasLargerShare = links.some(({ role }) => role === "needed");
        if (isUnequal || cause.links > 0) expect(isUnequal, `seed ${seed}, ${id}`).toBe(hasLargerShare);
        // A count is given only where it tells of a supply or demand, and never of a capacity.
        expect(cause.links).toBe(cause.traits & TRAITS.distant ? 0 : sharers.length);
        if (cause.links > 0) expect(fullLinks).toEqual([]);
        seen.add(`${side} ${cause.traits & (TRAITS.distant | TRAITS.fullLinks)}`);
      });
    }
    expect(seen.size).toBe(6);
  });

  test("a dearer link comes into use at just the cost that is stated, and any other at none", () => {
    const seen = { dearer: 0, backflow: 0, "off-route": 0, turning: 0 };
    for (const seed of seeds(90)) {
      const network = smallNetwork(seed);
      const result = solve(network, { rule });
      causesIn(result).forEach((cause, link) => {
        const { id, cost = "1", reason } = result.links[link];
        expect(typeof cause === "string").toBe(reason === "unused");
        if (reason !== "unused") return;
        seen[cause]++;
        // The costs are in sixths, and these are scaled to whole numbers.
        const isUsedAt = (own, factor) => {
          const costs = (row, other) => ({ cost: other === link ? own : Math.round(numberOf(row.cost ?? 1) * factor) });
          return solve(withLinks(network, costs), { rule }).links[link].allocation !== "0";
        };
        if (cause !== "dearer") {
          expect(isUsedAt(1, 6e6), `seed ${seed}, ${id}`).toBe(false);
          return;
        }
        const maximum = [`${totalShipped(network)} >= ${numberOf(result.total)}`, ...holdNodes(result, () => false)];
        expect(Math.max(...["", "-"].map((sign) => maximiseOn(network, `${sign} f${link}`, maximum)))).toBeGreaterThan(
          1e-4,
        );
        const { extraCost } = explain(result, id).cheaperRoute;
        const turningPoint = Math.round(60 * (numberOf(cost) - numberOf(extraCost)));
        expect(isUsedAt(Math.max(turningPoint, 0) + 1, 60)).toBe(false);
        if (turningPoint <= 0) return;
        expect(isUsedAt(turningPoint, 60), `seed ${seed}, ${id}`).toBe(true);
        seen.turning++;
      });
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
  });

  test("sentences change neither with the order of the rows nor with a capacity that is not reached", () => {
    for (const network of seeds(200).map((seed) => smallNetwork(seed, { nodes: 8, links: 16 }))) {
      const { links } = reasons(network, { rule });
      const sentences = links.map(({ sentence }) => sentence);
      const reordered = { nodes: network.nodes.toReversed(), links: network.links.toReversed() };
      expect(sentencesOf(reordered, { rule }).reverse()).toEqual(sentences);
      const raised = withLinks(
        network,
        ({ capacity }, link) => capacity && links[link].level !== null && { capacity: "777" },
      );
      expect(sentencesOf(raised, { rule })).toEqual(sentences);
      expect(sentences.join()).not.toMatch(/\be\d/);
    }
  });

  test("a cause is stored without loss, and can be told without naming or counting anything", () => {
    for (const result of seeds(100).map((seed) => solve(smallNetwork(seed), { rule }))) {
      causesIn(result).forEach((cause, link) => {
        const row = result.links[link];
        expect(unpackCause(JSON.parse(JSON.stringify(packCause(cause))))).toEqual(cause);
        expect(linkSentence(row, cause, { rule, hidesNodes: true }).replace(row.allocation, "")).not.toMatch(/\d/);
      });
    }
  });
});

test("a bottleneck that format 1 stored is told as it was then", () => {
  const row = { from: "s", to: "d", capacity: "9", allocation: "4", reason: "shared" };
  expect(linkSentence(row, unpackCause(["supply", "peak", 2, 1, ["s"], 0, []]), { rule: "edge-fair" })).toBe(
    "The supply at s runs out, and this link shares the last of it equally with 1 other link: 4 each.",
  );
});
