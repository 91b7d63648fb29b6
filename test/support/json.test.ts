import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../lib/support/json.ts";
import { RowList, writeJsonDocument } from "../../lib/support/row-list.ts";
import { TextColumn } from "../../lib/support/text-column.ts";

test("a number that a double might change keeps its digits", () => {
  expect(parseJson('[9007199254740993, 0.1000000000000000001, 1e400, 12.5, "1e3"]')).toEqual([
    "9007199254740993",
    "0.1000000000000000001",
    "1e400",
    12.5,
    "1e3",
  ]);
});

test("text is left alone, whatever it holds", () => {
  const texts = fc.array(
    fc.string({ maxLength: 40, size: "max", unit: fc.constantFrom('"', "\\", ":", "{", "]", "1e5", "é", '},{"id":') }),
  );
  const property = fc.property(texts, (ids) => {
    const document = { links: ids.map((id) => ({ id })) };
    expect(parseJson(JSON.stringify(document))).toEqual(document);
    const column = TextColumn.from(ids.map((id) => `.${id}`));
    const written = writeJsonDocument({
      links: new RowList([{ name: "id", texts: column }], 0, ids.length),
      ids: column,
    });
    expect(parseJson(Buffer.concat([...written]).toString())).toEqual({
      links: [...column].map((id) => ({ id })),
      ids: [...column],
    });
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['{"a": 1,\n "a": 2}', 'line 2, column 2: the field "a" is given twice'],
  ['{"a": [1, 2,]}', "line 1, column 13: broken JSON"],
  ['{"a":\n', "line 2, column 1: broken JSON: value expected at the end"],
  ['{"a": 01}', "line 1, column 8: broken JSON"],
  ["{12345678901234567890: 1}", "line 1, column 2: broken JSON"],
  [" ", "is empty"],
  ["[".repeat(100_000), "line 1, column 33: nested deeper than the limit of 32"],
])("case %# is refused with its place", (text, message) => {
  expect(() => parseJson(text)).toThrow(message);
});
