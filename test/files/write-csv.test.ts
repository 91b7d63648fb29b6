import fc from "fast-check";
import { expect, test } from "vitest";
import { guardText, unguardText } from "../../lib/files/spreadsheet-text.ts";
import { allocationsCsv, resultCsv } from "../../lib/files/write-csv.ts";
import { solve } from "../../lib/legacy/solve.ts";
import { marketIn, reportsIn } from "./support.ts";

const IDS = ["=1+1", "+1", "-1", "@a", "007", "1e5", "1-2", "MAR1", "true", "'=x", "'s", 'a,"b";c', "x\ny", "Köln 🚢"];
const marketOf = (ids, capacity) => ({
  suppliers: [{ id: "=A1", supply: "2.5" }],
  demanders: [{ id: "12", demand: "100" }],
  links: ids.map((id) => ({ id, from: "=A1", to: "12", capacity })),
});

test("a result opens in Excel with its text as text and its amounts as numbers", () => {
  const result = solve(marketOf(["=1+1", "007"], "4/3"));
  expect([...resultCsv(result)]).toEqual([
    "\uFEFFid,from,to,capacity,allocation,reason,supply,demand\r\n",
    "'=1+1,'=A1,12,'4/3,1.25,shared,2.5,100\r\n",
    "'007,'=A1,12,'4/3,1.25,shared,2.5,100\r\n",
  ]);
  expect([...resultCsv(result, { decimal: "comma" })][1]).toBe("'=1+1;'=A1;12;'4/3;1,25;shared;2,5;100\r\n");
});

test.each(["point", "comma"])("an export with a decimal %s reads back", async (decimal) => {
  const market = marketOf(IDS, "1.125");
  const result = solve(market);
  expect(await marketIn([...resultCsv(result, { decimal })].join(""))).toEqual(market);
  expect(await reportsIn([...allocationsCsv(result.links, { decimal })].join(""), { decimal })).toEqual(
    IDS.map((link) => ({ link, capacity: "1.125" })),
  );
});

test("guarded text never starts a formula, and comes back as it was", () => {
  const text = fc.string({ unit: fc.constantFrom(..."'=+-@\t\r 01e./amr") });
  const holds = (id) => !/^[=+\-@\t\r]/.test(guardText(id)) && unguardText(guardText(id)) === id;
  fc.assert(fc.property(text, holds), { seed: 1, numRuns: 3000 });
});
