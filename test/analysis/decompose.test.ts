import { expect, test } from "vitest";
import { decompose } from "../../lib/analysis/decompose.ts";
import { solve } from "../../lib/solve.ts";
import { caseMarket } from "../support/cases.ts";
import { bestWholeFlows, nodesOf, numberOf, seeds, sum, tinyMarket, totalAt } from "./oracles.ts";

const idsWhere = (rows, field, value) => rows.filter((row) => row[field] === value).map(({ id }) => id);

test("Figure 1 falls into the paper's two parts", () => {
  const { suppliers, demanders, links } = decompose(caseMarket("paper-figure-1"));
  expect(idsWhere(suppliers, "status", "rationed")).toEqual(["s5", "s6", "s7", "s8"]);
  expect(idsWhere(demanders, "status", "rationed")).toEqual(["d1", "d2", "d3", "d4"]);
  const fixed = links.filter(({ always }) => always).map(({ from, to, always }) => `${from} ${to} ${always}`);
  expect(fixed).toEqual(["s3 d5 empty", "s4 d6 empty", "s7 d3 full", "s8 d4 full"]);
});

test("agrees with a list of all maximum flows", () => {
  for (const seed of seeds(400)) {
    const market = tinyMarket(seed);
    const all = bestWholeFlows(market);
    const { total, suppliers, demanders, links } = decompose(market);
    expect(Number(total)).toBe(sum(all[0]));
    expect(
      [...suppliers, ...demanders].map(({ status }) => status),
      `seed ${seed}`,
    ).toEqual(
      nodesOf(market).map((node) => (all.some((flows) => totalAt(node, flows) < node.peak) ? "rationed" : "served")),
    );
    const isAlways = (link, amount) => all.every((flows) => flows[link] === amount);
    expect(
      links.map(({ always }) => always),
      `seed ${seed}`,
    ).toEqual(
      market.links.map(({ capacity }, link) =>
        isAlways(link, 0) ? "empty" : isAlways(link, numberOf(capacity)) ? "full" : null,
      ),
    );
  }
});

test("a link is full if it leads from surplus towards shortage, and empty if it leads back", () => {
  const order = ["surplus", "balanced", "shortage"];
  const seen = new Set();
  for (const seed of seeds(400)) {
    const market = tinyMarket(seed);
    const { suppliers, demanders, links } = decompose(market);
    const place = new Map([...suppliers, ...demanders].map(({ id, part }) => [id, order.indexOf(part)]));
    links.forEach(({ from, to, always }, link) => {
      if (place.get(from) === place.get(to) || numberOf(market.links[link].capacity) === 0) return;
      expect(always).toBe(place.get(from) < place.get(to) ? "full" : "empty");
      seen.add(always);
    });
  }
  expect(seen.size).toBe(2);
});

test("is the same from a result under either rule", () => {
  for (const market of seeds(100).map(tinyMarket)) {
    expect(decompose(solve(market, { rule: "egalitarian" }))).toEqual(decompose(market));
  }
});
