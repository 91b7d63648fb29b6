import { describe, expect, test } from "vitest";
import { compareRules } from "../../lib/analysis/compare-rules.ts";
import { decompose } from "../../lib/analysis/decompose.ts";
import { whatIf } from "../../lib/analysis/what-if.ts";
import { solve } from "../../lib/solve.ts";
import { seeded, smallNetwork } from "../support/random.ts";
import { maximiseOn, networkCase, totalShipped } from "./network-oracles.ts";
import { lorenzCurve, marketOf, near, numberOf, seeds, sum } from "./oracles.ts";

const FIGURES = { links: ["links", "allocation"], suppliers: ["nodes", "shipped"], demanders: ["nodes", "received"] };

/** The rows whose figure or direction differs between two results. */
function differences(first, second, group) {
  const [list, field] = FIGURES[group];
  return first[list].flatMap((row, at) => {
    const other = second[list][at];
    const turns = row.reversed !== other.reversed && row[field] !== "0" && other[field] !== "0";
    return row[field] !== other[field] || turns ? [[row.id, row[field], other[field], turns || undefined]] : [];
  });
}

describe("what-if", () => {
  test("lists just what differs between two clearings", () => {
    let turned = 0;
    for (const seed of seeds(400)) {
      const [network, changed, { pick }] = [smallNetwork(seed), smallNetwork(seed), seeded(seed)];
      const rule = pick(["edge-fair", "egalitarian"]);
      const change = (rows, fields) => {
        const [row, field] = [pick(rows), pick(fields)];
        row[field] = pick(["2.5", "7/3", "90"]);
        return [{ id: row.id, [field]: row[field] }];
      };
      const links = change(changed.links, ["capacity", "cost", "weight"]);
      const answer = whatIf(network, { links, nodes: change(changed.nodes, ["supply", "demand", "weight"]) }, { rule });
      const [before, after] = [solve(network, { rule }), solve(changed, { rule })];
      for (const group in FIGURES) {
        const listed = answer[group].map((move) => [move.id, move.before, move.after, move.turns]);
        expect(listed).toEqual(differences(before, after, group));
      }
      expect(Number(answer.cost.change)).toBeCloseTo(numberOf(after.cost) - numberOf(before.cost), 7);
      turned += answer.links.some(({ turns }) => turns);
    }
    expect(turned).toBeGreaterThan(3);
  });

  test("gives a market of suppliers and demanders its first weights", () => {
    const market = marketOf(
      [9],
      [9, 9],
      [
        [1, 1],
        [1, 2],
      ],
    );
    const byLink = whatIf(market, { links: [{ id: "e1", weight: 2 }] });
    const byNode = whatIf(market, { nodes: [{ id: "d1", weight: 2 }] }, { rule: "egalitarian" });
    for (const { links } of [byLink, byNode]) expect(links.map(({ after }) => after)).toEqual(["6", "3"]);
  });

  test.each([
    [{ links: ["a-b", "b-c", "c-a"].map((id) => ({ id, cost: 0 })) }, "cost 0"],
    [{ links: [{ id: "a-b", weight: 0 }] }, "links[0].weight"],
    [{ links: [{ id: "a-b" }] }, "links[0]: has nothing but an id"],
    [{ suppliers: [{ id: "Port", supply: 1 }] }, 'no node "Port"; did you mean "port"?'],
    [{ suppliers: [{ id: "a", supply: 1 }], nodes: [{ id: "a", supply: 2 }] }, "changed twice"],
  ])("refuses %j", (changes, message) => {
    expect(() => whatIf(networkCase("no-circulation"), changes)).toThrow(message);
  });
});

test("compare agrees with two clearings and their Lorenz curves", () => {
  for (const network of seeds(200).map((seed) => smallNetwork(seed))) {
    const [results, comparison] = [[solve(network), solve(network, { rule: "egalitarian" })], compareRules(network)];
    for (const [group, [list, field]] of Object.entries(FIGURES)) {
      const listed = comparison[group].map((row) => [row.id, row.edgeFair, row.egalitarian, row.turns]);
      expect(listed).toEqual(differences(...results, group));
      const [a, b] = results.map((result) => lorenzCurve(result[list].map((row) => Number(row[field]))));
      const leads = (first, second) => first.some((amount, k) => amount > second[k] + 1e-6);
      const winner = leads(a, b) ? (leads(b, a) ? "neither" : "edge-fair") : leads(b, a) ? "egalitarian" : "equal";
      expect(comparison.lorenz[group]).toBe(winner);
    }
  }
});

describe("decompose", () => {
  test("names the cuts", () => {
    const crane = { id: "crane", from: "quay", to: "yard", capacity: "7" };
    expect(decompose(networkCase("terminal-as-a-link")).cuts).toEqual([
      { part: "surplus", amount: "3", nodes: ["port"], links: [crane] },
      { part: "shortage", amount: "3", nodes: ["town"], links: [crane] },
    ]);
  });

  test("agrees with the range of each flow over all maximum flows", () => {
    for (const seed of seeds(40)) {
      const network = smallNetwork(seed, { links: 8 });
      const { total, suppliers, demanders, links, cuts } = decompose(
        solve(network, { rule: ["edge-fair", "egalitarian"][seed % 2] }),
      );
      const maximum = [`${totalShipped(network)} >= ${total}`];
      const least = (terms) => -maximiseOn(network, terms.map((term) => `- ${term}`).join(" "), maximum);
      const always = network.links.map(({ capacity }, link) => {
        const [low, high] = [least([`f${link}`]), maximiseOn(network, `f${link}`, maximum)];
        if (!near(low, high)) return null;
        return near(low, 0) ? "empty" : near(Math.abs(low), numberOf(capacity)) ? "full" : null;
      });
      expect(
        links.map((row) => row.always),
        `seed ${seed}`,
      ).toEqual(always);

      const numberOfNode = (id) => Number(id.slice(1));
      for (const [rows, part, field, letter] of [
        [suppliers, "surplus", "supply", "s"],
        [demanders, "shortage", "demand", "r"],
      ]) {
        const lack = (ids) =>
          sum(ids.map((id) => numberOf(network.nodes[numberOfNode(id)][field]))) -
          least(ids.map((id) => letter + numberOfNode(id)));
        const rationed = rows.map(({ id }) => id).filter((id) => lack([id]) > 1e-6);
        const own = cuts.filter((cut) => cut.part === part);
        expect(rows.filter(({ status }) => status === "rationed").map(({ id }) => id)).toEqual(rationed);
        expect(own.flatMap(({ nodes }) => nodes).sort()).toEqual(rationed);
        for (const cut of own) {
          expect(Number(cut.amount)).toBeCloseTo(lack(cut.nodes), 6);
          for (const { id, capacity } of cut.links)
            expect(always[numberOfNode(id)]).toBe(capacity === "0" ? "empty" : "full");
        }
      }
    }
  });
});
