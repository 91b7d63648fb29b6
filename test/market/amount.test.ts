import fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { amountSchema, capacitySchema, reportedCapacitySchema } from "../../lib/market/amount.ts";
import { parseWith } from "../../lib/support/input-error.ts";

test.each([
  ["7.50", "7.5"],
  ["007", "7"],
  [" +.5 ", "0.5"],
  ["5.", "5"],
  ["-0", "0"],
  ["0e999999999", "0"],
  ["1.5E3", "1500"],
  ["1e-24", "0.000000000000000000000001"],
  ["999999999999999999999999.999999999999999999999999", "999999999999999999999999.999999999999999999999999"],
  ["8/6", "4/3"],
  ["6/3", "2"],
  [0.1, "0.1"],
  [1e21, "1000000000000000000000"],
  [1e-7, "0.0000001"],
])("%j is read as %s", (typed, amount) => {
  expect(parseWith(amountSchema, typed)).toBe(amount);
});

test.each([
  ["-1", /is negative/],
  ["-1/2", /is negative/],
  ["1e24", /below 10\^24/],
  ["1e999999999", /below 10\^24/],
  ["1e-25", /24 decimal places/],
  ["1/0", /divides by zero/],
  ["unlimited", /only a capacity/],
  ...["", "abc", "1,5", "0x10", "NaN", "Infinity", "1e", "."].map((typed) => [typed, /is not an amount/]),
  [2 ** 60, /may have lost digits/],
  [Number.NaN, /must be an amount/],
  [true, /must be an amount, not true/],
])("%j is refused", (typed, message) => {
  expect(() => parseWith(amountSchema, typed)).toThrow(message);
});

test("a market's capacity may be a fraction, and a report's may not", () => {
  expect(parseWith(capacitySchema, "4/3")).toBe("4/3");
  expect(parseWith(reportedCapacitySchema, "Unlimited")).toBe("unlimited");
  expect(() => parseWith(reportedCapacitySchema, "4/3")).toThrow(/a report takes a decimal/);
});

test("no digit is lost between a capacity and its allocation", () => {
  const property = fc.property(fc.bigInt(1n, 10n ** 48n - 1n), (units) => {
    const digits = `${units}`.padStart(25, "0");
    const decimal = `${digits.slice(0, -24)}.${digits.slice(-24)}`.replace(/\.?0*$/, "");
    const amount = `${units}e-24`;
    const { links, suppliers } = solve({
      suppliers: [{ id: "s", supply: amount }],
      demanders: [{ id: "d", demand: amount }],
      links: [{ from: "s", to: "d", capacity: "unlimited" }],
    });
    expect([links[0].allocation, suppliers[0].shipped]).toEqual([decimal, decimal]);
  });
  fc.assert(property, { seed: 1 });
});

test("an allocation is rounded down to 9 places", () => {
  const link = (id) => ({ id, from: "s", to: "d", capacity: 5 });
  const market = {
    suppliers: [{ id: "s", supply: 2 }],
    demanders: [{ id: "d", demand: 9 }],
    links: [1, 2, 3].map(link),
  };
  expect(solve(market)).toMatchObject({ levels: ["0", "2/3"], links: Array(3).fill({ allocation: "0.666666666" }) });
});
