// Small files that would cost much time or memory, and broken ones of every kind.
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { CsvScanner } from "../../lib/files/tables/scan-csv.ts";
import { limits } from "../../lib/limits.ts";
import { mutate, readEveryWay } from "./fuzz.ts";
import { marketIn, refusalOf, reportsIn, workbook } from "./support.ts";

const MIB = 2 ** 20;
const HEADER = "link,capacity\n";
const repeated = (make, count) => Array.from({ length: count }, (_, index) => make((index * index) % 1009)).join("");
const withParts = (edit) =>
  workbook(
    {
      R: [
        ["link", "capacity"],
        ["a", 1],
      ],
    },
    { edit: (parts) => ({ ...parts, ...edit(parts) }) },
  );
const withRows = (rows, more = {}) =>
  withParts((parts) => ({ ...more, "xl/s0.xml": parts["xl/s0.xml"].replace("</sheetData>", `${rows}$&`) }));

test.each(
  Object.entries({
    "a letter with 140,000 accents": [
      () => `${HEADER}a${"\u0301\u0316".repeat(70_000)},1`,
      /^row 2, column A .*limit of 4,096 bytes/,
    ],
    "a letter with 40 accents": [
      () => `${HEADER}a${"\u0301\u0316".repeat(20)},1`,
      /^row 2, column A .*limit of 30 accents/,
    ],
    "more rows than the market allows": [
      () => HEADER + repeated((n) => `l${n},1\n`, 101),
      /^row 102: .*limit of 100 rows/,
    ],
    "endless remarks": [() => HEADER + "# a\n".repeat(1000), /limit of 100 rows/],
    "endless JSON": [() => `{"reports":[${"[],".repeat(1000)}`, /limit of 100 rows/],
    "shared texts that unpack a thousandfold": [
      () => withParts(() => ({ "xl/sharedStrings.xml": "<si><t>a</t></si>".repeat(300_000) })),
      /limit of 200 times its size/,
    ],
    "more shared texts than the market could need": [
      () =>
        withParts(() => ({
          "xl/sharedStrings.xml": repeated((n) => `<si><t>${String(n).repeat(40)}</t></si>`, 70_000),
        })),
      /unpacks to more than the limit of 8 MiB/,
    ],
    "a long list of styles": [
      () => withParts(() => ({ "xl/styles.xml": `<s><cellXfs>${"<xf/>".repeat(140_000)}</cellXfs></s>` })),
      /limit of 131,072 styles/,
    ],
    "one long text in every cell": [
      () =>
        withRows(`<row><c/><c/>${'<c t="s"><v>0</v></c>'.repeat(3000)}</row>`, {
          "xl/sharedStrings.xml": `<si><t>${"a".repeat(4000)}</t></si>`,
        }),
      /unpacks to more than/,
    ],
    "cells in the last column": [
      () => withRows('<row><c r="XFD1"><v>1</v></c></row>'.repeat(600)),
      /unpacks to more than/,
    ],
    "a tag that never ends": [() => withRows(`<row r="${"1".repeat(2 * MIB)}`), /damaged/],
    "merged ranges that overlap": [
      () =>
        workbook(
          {
            R: [
              ["link", "capacity"],
              ["a", 1],
            ],
          },
          { after: '<mergeCell ref="A5:A9"/>'.repeat(2) },
        ),
      /two merged ranges/,
    ],
  }),
)("a report of %s is refused by its limit", async (_, [make, message]) => {
  expect(await refusalOf(reportsIn(make(), { mostRows: 100 }))).toMatch(message);
});

test("a table one link past the limit is refused", async () => {
  const file = Buffer.concat([
    Buffer.from("from,to,capacity,supply,demand\n"),
    Buffer.alloc(6 * (limits.links + 1), "a,b,1\n"),
  ]);
  expect(await refusalOf(marketIn(file))).toBe("row 2000002: the table has more than the limit of 2,000,000 rows");
});

test("a part that is larger than it says, or has another checksum, is damaged", async () => {
  const sound = Buffer.from(zipSync(unzipSync(withRows("")), { level: 0 }));
  const changed = Buffer.from(sound.toString("latin1").replace("<v>1</v>", "<v>9</v>"), "latin1");
  const understated = Buffer.from(sound);
  understated.writeUInt32LE(10, sound.indexOf("PK\x01\x02", 0, "latin1") + 24);
  expect(await reportsIn(sound)).toHaveLength(1);
  for (const file of [changed, understated]) expect(await refusalOf(reportsIn(file))).toContain("damaged");
});

test("CSV is cut into the cells that Papa Parse wrote", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1é🚢 ,;\t"\n'), maxLength: 6 });
  const rows = fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { minLength: 1, maxLength: 4 });
  const holds = (table, delimiter, newline, quotes) => {
    const row = new CsvScanner(Buffer.from(Papa.unparse(table, { delimiter, newline, quotes })), delimiter);
    const read = [];
    while (row.next()) read.push(Array.from({ length: row.width }, (_, position) => row.cell(position)));
    expect([read, row.fault]).toEqual([table, undefined]);
  };
  const property = fc.property(
    rows,
    fc.constantFrom(..."\t,;"),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.boolean(),
    holds,
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a changed file is read or refused, and nothing else", async () => {
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 1; seed <= 250; seed++) outcomes[await readEveryWay(mutate(seed))]++;
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(15);
});
