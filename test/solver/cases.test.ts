import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { decimalText, parseFraction } from "../../lib/market/fraction.ts";
import { answers, caseMarket, caseNames, flowsOf } from "../support/cases.ts";

describe.each(caseNames)("%s", (name) => {
  test("gives the listed edge-fair flows", () => {
    const result = solve(caseMarket(name));
    expect(flowsOf(result)).toEqual(answers[name].flows);
    expect(result.total).toBe(answers[name].total);
    expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
  });

  test("gives the listed egalitarian totals", () => {
    const result = solve(caseMarket(name), { rule: "egalitarian" });
    const rounded = (totals) => totals.map((total) => decimalText(parseFraction(total), 9));
    expect(result.suppliers.map(({ shipped }) => shipped)).toEqual(rounded(answers[name].egalitarian.shipped));
    expect(result.demanders.map(({ received }) => received)).toEqual(rounded(answers[name].egalitarian.received));
    expect(result.total).toBe(answers[name].total);
    expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
  });
});
