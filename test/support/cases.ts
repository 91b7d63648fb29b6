import { readFileSync } from "node:fs";
import { fractionText, inLowestTerms, parseFraction } from "../../lib/market/fraction.ts";

export const fixture = (path) => JSON.parse(readFileSync(new URL(`../fixtures/${path}.json`, import.meta.url), "utf8"));

export const answers = fixture("case-answers");
export const caseNames = Object.keys(answers);
export const caseMarket = (name) => fixture(`cases/${name}`);

/** A field's value in one period, whether it is one value or a list. */
export const inPeriod = (value, period) => (Array.isArray(value) ? value[period] : value);

/** Each link's exact flow in lowest terms, or with periods a list of them. It is negative where the link is reversed. */
export const flowsOf = ({ links, levels, periods }) =>
  links.map((link) => {
    const flowIn = (period) => {
      const [level, capacity, weight, reversed] = ["level", "capacity", "weight", "reversed"].map((name) =>
        inPeriod(link[name], period),
      );
      const [a, b] = (level === null ? [capacity, "1"] : [levels[level], weight ?? "1"]).map(parseFraction);
      const flow = { numerator: a.numerator * b.numerator, denominator: a.denominator * b.denominator };
      return (reversed ? "-" : "") + fractionText(inLowestTerms(flow));
    };
    return periods ? periods.starts.map((_, period) => flowIn(period)) : flowIn(0);
  });
