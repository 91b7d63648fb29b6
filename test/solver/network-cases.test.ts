import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { fractionText, inLowestTerms, parseFraction } from "../../lib/market/fraction.ts";
import { flowsOf } from "../support/cases.ts";

const fixture = (path) => JSON.parse(readFileSync(new URL(`../fixtures/${path}.json`, import.meta.url), "utf8"));
const asFraction = (text) => fractionText(inLowestTerms(parseFraction(text)));

describe.each(Object.entries(fixture("network-answers")))("%s", (name, answers) => {
  test.each(Object.keys(answers))("gives the listed %s answer", (rule) => {
    const result = solve(fixture(`network-cases/${name}`), { rule });
    // A market without nodes, costs or weights states no cost: each unit crosses one link.
    const cost = asFraction(result.cost ?? result.total);
    const found = { total: asFraction(result.total), cost, flows: flowsOf(result) };
    expect(found).toEqual(answers[rule]);
    expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
  });
});
