import { expect, test } from "vitest";
import { formatAmount, sumAmounts } from "../../web/format.ts";
import { readTyped } from "../../web/holdings.ts";
import { compareWithEarlier, selectLines, toLines } from "../../web/lines.ts";
import { placePaste } from "../../web/views/operator/paste.ts";

test.each([
  ["1234.125", "1234.125"],
  ["233.333333333", "233.33…"],
  ["700/3", "233.33…"],
  ["0.000012345", "0.000012…"],
  ["-3", "−3"],
  ["123456789012345678901", "123\u202f456\u202f789\u202f012\u202f345\u202f678\u202f901"],
  ["unlimited", "unlimited"],
])("%s is shown as %s", (amount, text) => {
  expect(formatAmount(amount)).toBe(text);
});

test("sums and differences are exact", () => {
  expect(sumAmounts(["0.1", "0.2"])).toBe("0.3");
  expect(sumAmounts(["9007199254740993", "0.05"])).toBe("9007199254740993.05");
  expect(sumAmounts(["3", "unlimited"])).toBe("unlimited");
  expect(sumAmounts([])).toBe("0");
  expect(sumAmounts(["0.25", "-1"])).toBe("-0.75");
  expect(sumAmounts(["-0.75", "1"])).toBe("0.25");
});

test("a node with a supply and a demand has a line for each, and they are not added up", () => {
  const lines = toLines({ kind: "node", id: "hub", supply: "5", demand: "9", shipped: "5", received: "7" }, 0);
  expect(lines).toMatchObject([
    { kind: "supplier", got: "5", outcome: "full" },
    { kind: "demander", got: "7", outcome: "shared" },
  ]);
  expect(selectLines(lines, {}).totals.isMixed).toBe(true);
  expect(toLines({ kind: "node", id: "junction", shipped: "0", received: "0" }, 0)).toEqual([]);
});

test("lines sort as numbers, and a flow that turned round has changed", () => {
  const line = (id, capacity, allocation, reversed?) =>
    toLines({ kind: "link", id, capacity, allocation, reversed, reason: "shared" }, 0)[0];
  const earlier = { l10: line("l10", "100", "4"), l9: line("l9", "20", "4") };
  const lines = [line("l10", "100", "4"), line("l9", "20", "4", true), line("l2", "unlimited", "1")].map((now) => ({
    ...now,
    change: compareWithEarlier(now, earlier[now.id]),
  }));
  const ids = (query) => selectLines(lines, query).lines.map(({ id }) => id);
  expect(ids({ order: { by: "offered" } })).toEqual(["l9", "l10", "l2"]);
  expect(ids({ order: { by: "id" } })).toEqual(["l2", "l9", "l10"]);
  expect(ids({ outcome: "changed" })).toEqual(["l9", "l2"]);
});

test.each([
  ["7,5", undefined, "7.5"],
  ["0.125", undefined, "0.125"],
  ["1.1250", undefined, "1.125"],
  ["1.234,5", undefined, "1234.5"],
  ["1.125", "comma", "1125"],
  ["1.125", "point", "1.125"],
  ["1,500", "point", "1500"],
  ["7.5", "comma", "7.5"],
  ["unlimited", "comma", "unlimited"],
  ["1.125", undefined, undefined],
  ["1,500", undefined, undefined],
  ["420 18", undefined, undefined],
])("%s, with the decimal mark %s, is read as %s", (typed, mark, amount) => {
  expect(readTyped("link", typed, mark).amount).toBe(amount);
});

const holdings = [..."abcd"].map((id) => ({ kind: "link", id }));
const paste = (...lines) => placePaste(lines, holdings, holdings[1]).map(([{ id }, typed]) => `${id}=${typed}`);

test("a paste fills rows downwards, or by their ids", () => {
  expect(paste("420", "", "375")).toEqual(["b=420", "d=375"]);
  expect(paste("d\t1", "a\t 2 ")).toEqual(["d=1", "a=2"]);
  expect(paste("\u200ed\t1")).toEqual(["d=1"]);
});

test.each([
  [["1", "2", "3", "4"], 'has 4 rows, but the list has 3 from "b" down'],
  [["420\t180"], '"420" is not in the list'],
  [["420\t180\t375"], "paste one column"],
  [["a\t1", "a\t2"], '"a" is repeated'],
])("the paste %j is refused", (lines, message) => {
  expect(() => paste(...lines)).toThrow(message);
});
