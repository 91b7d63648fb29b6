// Proofs and results are altered at random. An altered one may still be sound, but must then show the same flows.
import { describe, expect, test } from "vitest";
import { InputError, solve, verify } from "../../lib/index.ts";
import { add, exactText, fractionText, inLowestTerms, parseFraction } from "../../lib/market/fraction.ts";
import { RULES } from "../../lib/market/market-schema.ts";
import { flowsOf } from "../support/cases.ts";
import { seeded, smallMarket, smallNetwork, smallPeriodMarket } from "../support/random.ts";
import { judgeProof } from "./support.ts";

const LISTS = ["nodes", "suppliers", "demanders"];
const MARKETS = {
  market: (seed) => smallMarket(seed, { nodes: 3, links: 6 }),
  network: (seed) => smallNetwork(seed, { nodes: 4, links: 7 }),
  "market over time": (seed) => smallPeriodMarket(seed, { nodes: 3, links: 3, periods: 3 }),
};

function substance(result) {
  const { total, cost, links } = result;
  return {
    total,
    cost,
    flows: flowsOf(result),
    figures: links.map(({ allocation, reason, taken }) => [allocation, reason, taken]),
    nodes: LISTS.map((list) => result[list]),
  };
}

function alterProof({ levels, proof }, random) {
  const ranking = random.pick([proof, proof.totals ?? proof]);
  const listIn = (part) => random.pick(LISTS.flatMap((list) => (part[list] ? [part[list]] : [])));
  const replace = (list, value) => list.splice(random.between(0, list.length - 1), 1, value);
  const anyRank = () => random.between(0, ranking.gaps.length);
  const terminal = random.pick(["source", "sink"]);
  const { prices, priorities } = proof;
  const anyPrice = () => {
    const known = parseFraction(random.pick([prices.source, prices.sink, ...listIn(prices)]));
    return exactText(add(known, parseFraction(random.pick(["0", "0", "1", "2", "0.5"]))));
  };
  random.pick([
    () => replace(listIn(ranking), anyRank()),
    () => replace(ranking.gaps, random.between(0, levels.length - 1)),
    () => replace(levels, `${random.between(0, 12)}/${random.between(1, 3)}`),
    () => Object.assign(ranking, { [terminal]: anyRank() }),
    ...(prices
      ? [() => replace(listIn(prices), anyPrice()), () => Object.assign(prices, { [terminal]: anyPrice() })]
      : []),
    ...(priorities
      ? [
          () => replace(priorities.nodes, random.between(0, priorities.sink)),
          () => Object.assign(priorities, { [terminal]: random.between(0, priorities.sink + 1) }),
          // A whole group moves at once, which keeps the links within it in balance.
          () => {
            const [from, to] = [random.pick(priorities.nodes), random.between(0, priorities.sink)];
            priorities.nodes = priorities.nodes.map((own) => (own === from ? to : own));
          },
        ]
      : []),
  ])();
}

function alterRow(result, random) {
  const row = random.pick([...result.links, ...result.links, ...LISTS.flatMap((list) => result[list] ?? [])]);
  const amount = `${random.between(1, 6)}`;
  const changes =
    "from" in row
      ? [
          { capacity: amount },
          { capacity: "unlimited" },
          { cost: amount },
          { weight: amount },
          { twoWay: row.twoWay ? undefined : true },
          { reversed: row.reversed ? undefined : true },
          { from: row.to, to: row.from },
          { level: random.between(0, 2) },
          { allocation: amount },
        ]
      : [{ supply: amount }, { demand: amount }, { weight: amount }, { shipped: amount }, { received: amount }];
  if (result.periods) {
    const [whole, priority] = [random.between(0, 2), random.pick([undefined, 1, 2, 7])];
    changes.push({ priority });
    if ("from" in row)
      changes.push({ delay: whole || undefined }, { opening: amount }, { closing: amount }, { taken: [amount] });
  }
  for (const [field, value] of Object.entries(random.pick(changes))) {
    const isInList = Array.isArray(row[field]) && !Array.isArray(value) && value !== undefined;
    if (isInList) row[field][random.between(0, row[field].length - 1)] = value;
    else row[field] = value;
  }
}

/** The market that a result says it clears. */
function marketIn(result) {
  const strip = ({ level, allocation, reversed, reason, shipped, received, taken, ...terms }) => terms;
  const { starts, ...periods } = result.periods ?? {};
  const lists = Object.fromEntries(
    [...LISTS, "links"].flatMap((list) => (result[list] ? [[list, result[list].map(strip)]] : [])),
  );
  return starts ? { periods, ...lists } : lists;
}

describe.each(RULES.flatMap((rule) => Object.keys(MARKETS).map((kind) => [rule, kind])))(
  "%s, on a %s",
  (rule, kind) => {
    test("no altered proof vouches for a wrong flow", () => {
      const verdicts = { accepted: 0, refused: 0 };
      for (let seed = 0; seed < 200; seed++) {
        const [market, random] = [MARKETS[kind](seed), seeded(seed)];
        const result = solve(market, { rule });
        for (let attempt = 0; attempt < 25; attempt++) {
          const altered = structuredClone({ levels: result.levels, proof: result.proof });
          for (let changes = random.between(1, 3); changes > 0; changes--) alterProof(altered, random);
          const judged = judgeProof(altered.proof, altered.levels, market);
          verdicts[typeof judged === "string" ? "refused" : "accepted"]++;
          if (typeof judged !== "string") expect(substance(judged), `seed ${seed}`).toEqual(substance(result));
        }
      }
      expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(500);
    });

    test("an altered result is accepted only if it is right for the market that then stands in it", () => {
      const verdicts = { accepted: 0, refused: 0 };
      for (let seed = 0; seed < 150; seed++) {
        const [result, random] = [solve(MARKETS[kind](seed), { rule }), seeded(seed)];
        for (let attempt = 0; attempt < 10; attempt++) {
          const altered = structuredClone(result);
          alterRow(altered, random);
          let isAccepted = false;
          try {
            isAccepted = verify(altered).ok;
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
          }
          verdicts[isAccepted ? "accepted" : "refused"]++;
          if (isAccepted)
            expect(substance(altered), `seed ${seed}`).toEqual(substance(solve(marketIn(altered), { rule })));
        }
      }
      expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(100);
    });
  },
);

test.each(RULES)("the %s cost, which the checker takes from the prices, is the sum over the links", (rule) => {
  for (let seed = 0; seed < 1000; seed++) {
    const result = solve((seed % 2 ? smallNetwork : smallPeriodMarket)(seed), { rule });
    const terms = flowsOf(result).flatMap((texts, link) =>
      [texts].flat().map((text) => {
        const [flow, cost] = [parseFraction(text.replace("-", "")), parseFraction(result.links[link].cost ?? "1")];
        return { numerator: flow.numerator * cost.numerator, denominator: flow.denominator * cost.denominator };
      }),
    );
    expect(result.cost, `seed ${seed}`).toBe(fractionText(inLowestTerms(terms.reduce(add))));
  }
});

/** Each way to spoil a figure that is, or should be, a list. */
function spoil(figure) {
  if (figure === undefined) return [[], ["0"], [false], "0"];
  const [first, ...rest] = figure;
  const joined = [",", '","'].flatMap((joiner) => (rest.length > 0 ? [[figure.join(joiner)]] : []));
  const firsts = [null, "", `${first} `, `${first}"`, `0${first}`, [first]].filter((value) => value !== first);
  const short = figure.length > 0 ? [figure.slice(0, -1), first] : [];
  return [
    undefined,
    [...figure, first ?? "0"],
    JSON.stringify(figure),
    ...short,
    ...joined,
    ...firsts.map((value) => [value, ...rest]),
  ];
}

test("no figure of a result with periods can be lengthened, cut, respelled, left out or made up", () => {
  const FIGURES = {
    links: ["level", "allocation", "reversed", "reason", "scheduled", "taken", "scheduledTaken"],
    nodes: ["shipped", "received"],
  };
  const isAccepted = (result) => {
    try {
      return verify(result).ok;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return false;
    }
  };
  for (let seed = 0; seed < 16; seed++) {
    const result = solve(MARKETS["market over time"](seed), seed % 2 ? { lot: 2 } : {});
    expect(isAccepted(result)).toBe(true);
    for (const [list, fields] of Object.entries(FIGURES)) {
      const accepted = result[list].flatMap((row, at) =>
        fields.flatMap((field) =>
          spoil(row[field])
            .filter((value) => isAccepted({ ...result, [list]: result[list].with(at, { ...row, [field]: value }) }))
            .map((value) => [row.id, field, value]),
        ),
      );
      expect(accepted, `seed ${seed}`).toEqual([]);
    }
  }
});
