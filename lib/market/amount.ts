// An amount is held as text in one spelling: a plain decimal without spare zeros, or a fraction in lowest terms.

import * as z from "zod";
import { limits } from "../limits.ts";
import { describeExcess, describeValue } from "../support/input-error.ts";
import { DIGITS_A_DOUBLE_KEEPS } from "../support/json.ts";
import { quote } from "../support/text.ts";
import { fractionText, inLowestTerms, parseFraction, powerOfTen } from "./fraction.ts";

export const UNLIMITED = "unlimited";

const PLAIN = new RegExp(
  `^(?:0|[1-9]\\d{0,${limits.amountDigits - 1}})(?:\\.\\d{0,${limits.amountPlaces - 1}}[1-9])?$`,
);
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const FRACTION = /^([+-]?)(\d+) *\/ *(\d+)$/;
const LONGEST_SPELLING = 2 * (limits.denominatorDigits + limits.amountDigits);

const WEIGHT_RANGE = "a weight is above 0";
const NEGATIVE = { fault: "is negative" };
const TOO_LARGE = { fault: `is too large; an amount is below 10^${limits.amountDigits}` };

type Reading = string | { readonly fault: string };

interface Allowed {
  readonly fractions: boolean;
  readonly unlimited: boolean;
}

function readDecimal([, sign, integer, decimals = "", exponent = "0"]: RegExpExecArray): Reading {
  const significant = (integer + decimals).replace(/^0+/, "");
  const digits = significant.replace(/0+$/, "");
  if (digits === "") return "0";
  if (sign === "-") return NEGATIVE;
  const point = significant.length - decimals.length + Number(exponent);
  if (point > limits.amountDigits) return TOO_LARGE;
  if (digits.length - point > limits.amountPlaces) {
    return { fault: describeExcess(limits.amountPlaces, "decimal places") };
  }
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return point >= digits.length ? digits.padEnd(point, "0") : `${digits.slice(0, point)}.${digits.slice(point)}`;
}

function readFraction([, sign, above, below]: RegExpExecArray): Reading {
  const value = parseFraction(`${above}/${below}`);
  if (value.denominator === 0n) return { fault: "divides by zero" };
  if (sign === "-" && value.numerator > 0n) return NEGATIVE;
  if (value.numerator >= value.denominator * powerOfTen(limits.amountDigits)) return TOO_LARGE;
  return fractionText(inLowestTerms(value));
}

function readAmount(input: string | number, allowed: Allowed): Reading {
  if (typeof input === "number" && Math.abs(input) > Number.MAX_SAFE_INTEGER) {
    const digits = input.toExponential().replace(/\D|e.*/g, "");
    if (digits.length > DIGITS_A_DOUBLE_KEEPS) return { fault: "may have lost digits as a number; give it as text" };
  }
  const typed = String(input);
  if (PLAIN.test(typed)) return typed;
  const text = typed.trim();
  if (text.toLowerCase() === UNLIMITED) {
    return allowed.unlimited ? UNLIMITED : { fault: "is not an amount; only a capacity can be unlimited" };
  }
  if (text.length > LONGEST_SPELLING) return { fault: `is longer than the limit of ${LONGEST_SPELLING} characters` };
  const decimal = DECIMAL.exec(text);
  if (decimal !== null) return readDecimal(decimal);
  const fraction = FRACTION.exec(text);
  if (fraction === null) {
    return { fault: `is not an amount; write a decimal such as 7.5${allowed.unlimited ? ', or "unlimited"' : ""}` };
  }
  return allowed.fractions ? readFraction(fraction) : { fault: "is a fraction; a report takes a decimal such as 7.5" };
}

function amountSchemaAllowing(allowed: Allowed, range = "an amount is 0 or more"): z.ZodType<string, string | number> {
  const error = ({ input }: { input?: unknown }): string =>
    input === undefined ? "is missing" : `must be an amount, not ${describeValue(input)}`;
  return z.union([z.string(), z.number()], { error }).transform((input, context) => {
    const reading = readAmount(input, allowed);
    if (typeof reading === "string") return reading;
    const fault = reading === NEGATIVE ? `${reading.fault}; ${range}` : reading.fault;
    context.issues.push({ code: "custom", input, message: `${quote(String(input))} ${fault}` });
    return z.NEVER;
  });
}

export const amountSchema = amountSchemaAllowing({ fractions: true, unlimited: false });
export const capacitySchema = amountSchemaAllowing({ fractions: true, unlimited: true });
export const costSchema = amountSchemaAllowing({ fractions: true, unlimited: false }, "a cost is 0 or more");
export const weightSchema = amountSchemaAllowing({ fractions: true, unlimited: false }, WEIGHT_RANGE).refine(
  (weight) => weight !== "0",
  `is 0; ${WEIGHT_RANGE}`,
);
// Reports take no fractions: one operator's denominator would slow everyone's arithmetic.
export const decimalSchema = amountSchemaAllowing({ fractions: false, unlimited: false });
export const reportedCapacitySchema = amountSchemaAllowing({ fractions: false, unlimited: true });

/** Degrees from `-bound` to `bound`, kept as text like an amount. */
export function coordinateSchema(bound: number): z.ZodType<string, string | number> {
  const expected = `must be degrees from -${bound} to ${bound}`;
  return z.union([z.string(), z.number()], { error: expected }).transform((input, context) => {
    const text = String(input).trim();
    const size = readAmount(text.replace(/^-(?![+-])/, ""), { fractions: false, unlimited: false });
    if (typeof size === "string" && Number(size) <= bound)
      return text.startsWith("-") && size !== "0" ? `-${size}` : size;
    context.issues.push({ code: "custom", input, message: `${expected}, not ${quote(text)}` });
    return z.NEVER;
  });
}
