import { readFileSync } from "node:fs";
import { fractionText, inLowestTerms, parseFraction } from "../../lib/market/fraction.ts";

const fixture = (path) => JSON.parse(readFileSync(new URL(`../fixtures/${path}.json`, import.meta.url), "utf8"));

export const answers = fixture("case-answers");
export const caseNames = Object.keys(answers);
export const caseMarket = (name) => fixture(`cases/${name}`);

/** Each link's exact flow, as a fraction in lowest terms. It is negative where the link is reversed. */
export const flowsOf = ({ links, levels }) =>
  links.map(({ level, capacity, weight = "1", reversed }) => {
    const [a, b] = (level === null ? [capacity, "1"] : [levels[level], weight]).map(parseFraction);
    const flow = { numerator: a.numerator * b.numerator, denominator: a.denominator * b.denominator };
    return (reversed ? "-" : "") + fractionText(inLowestTerms(flow));
  });
