import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { decimalText, parseFraction } from "../../lib/market/fraction.ts";
import { fixture, flowsOf } from "../support/cases.ts";

const asFigure = (exact) => (Array.isArray(exact) ? exact.map(asFigure) : decimalText(parseFraction(exact), 9));

describe.each(Object.entries(fixture("period-answers")))("%s", (name, answers) => {
  test.each(Object.keys(answers))("gives the listed %s answer", (rule) => {
    const result = solve(fixture(`period-cases/${name}`), { rule });
    const { total, cost, flows, received } = answers[rule];
    expect({ ...result, flows: flowsOf(result) }).toMatchObject({ format: 3, total, cost, flows });
    for (const [id, exact] of Object.entries(received)) {
      expect(result.nodes.find((node) => node.id === id).received).toEqual(asFigure(exact));
    }
    expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
  });
});
