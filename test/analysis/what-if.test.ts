import { describe, expect, test } from "vitest";
import { whatIf } from "../../lib/analysis/what-if.ts";
import { solve } from "../../lib/solve.ts";
import { caseMarket } from "../support/cases.ts";
import { seeded, smallMarket } from "../support/random.ts";
import { differences, FIGURES, marketOf, seeds } from "./oracles.ts";

describe("what-if", () => {
  test("lists just what differs between two clearings", () => {
    for (const seed of seeds(200)) {
      const [market, changed, { pick }] = [smallMarket(seed), smallMarket(seed), seeded(seed)];
      const rule = pick(["edge-fair", "egalitarian"]);
      const changes = {};
      for (const [group, field] of [
        ["links", "capacity"],
        ["suppliers", "supply"],
        ["demanders", "demand"],
      ]) {
        const row = pick(changed[group]);
        if (row === undefined) continue;
        row[field] = pick(["0", "2.5", "7/3", "900"]);
        changes[group] = [{ id: row.id, [field]: row[field] }];
      }
      const answer = whatIf(market, changes, { rule });
      for (const group in FIGURES) {
        const listed = answer[group].map(({ id, before, after }) => [id, before, after]);
        expect(listed).toEqual(differences(solve(market, { rule }), solve(changed, { rule }), group));
        for (const { before, after, change, gains } of answer[group]) {
          expect(Number(change)).toBeCloseTo(after - before, 9);
          expect(gains).toBe(after - before > 0);
        }
      }
      expect(market).toEqual(smallMarket(seed));
    }
  });

  test("lists a move that is too small to show", () => {
    const { links } = whatIf(
      marketOf(
        [1],
        [9],
        [
          [1, 1],
          [1, 1],
          [1, 1],
        ],
      ),
      { suppliers: [{ id: "s1", supply: "1.000000001" }] },
    );
    expect(links[0]).toEqual({ id: "e1", before: "0.333333333", after: "0.333333333", change: "0", gains: true });
  });

  test.each([
    [{ links: [{ id: "e9", capacity: 1 }] }, 'no link "e9"'],
    [{ suppliers: [{ id: "d1", supply: 1 }] }, 'no supplier "d1"'],
    [{ links: [{ id: "e1", capacity: -1 }] }, "links[0].capacity"],
    [{ links: [1, 2].map((capacity) => ({ id: "e1", capacity })) }, "changed twice"],
    [{ link: [] }, "unknown field"],
  ])("refuses %j", (changes, message) => {
    expect(() => whatIf(caseMarket("paper-figure-2"), changes)).toThrow(message);
  });
});
