import { expect, test } from "vitest";
import { word } from "../../lib/support/phrase.ts";
import { reportsIn as read, refusalOf } from "./support.ts";

test.each([
  ["link,capacity\na,1\nb,n/a\n", 'row 3, column B (capacity): "n/a" is not an amount'],
  ["link,capacity\na,1\nb,2\na,3\n", 'row 4, column A (link): "a" is repeated: row 2 has it too'],
  ["supplier,supply\na,unlimited\n", 'row 2, column B (supply): "unlimited" is not an amount'],
  ['{"reports":[{"link":"a"}]}', "reports[0].capacity: is missing"],
  ['{"reports":[{"demander":"a","demand":"4/3"}]}', 'reports[0].demand: "4/3" is a fraction'],
  ['{"reports":[null]}', "reports[0]: must be an object"],
  ['{"reports":[]}', "reports: must not be empty"],
])("%j is refused at its place", async (file, message) => {
  expect(await refusalOf(read(file))).toContain(message);
});

test("a last row that totals the others is left out, and the user is told", async () => {
  const notes = [];
  const rows = await read("link,capacity\na,0.1\nb,0.2\nTotal,0.3\n", { warn: (note) => notes.push(word(note)) });
  expect(rows.map(({ link }) => link)).toEqual(["a", "b"]);
  expect(notes).toEqual(["row 4 is left out as a row of totals"]);
});

test("a link that is only called Total is kept", async () => {
  expect(await read("link,capacity\na,1\nb,2\nTotal,7\n")).toContainEqual({ link: "Total", capacity: "7" });
});

test("a firm's name is no total, even beside the sum", async () => {
  expect(await read("link,capacity\na,1\nb,2\nTotal Energies,3\n")).toHaveLength(3);
});

test("a no-break space in an id is a space", async () => {
  expect(await read("link,capacity\nnight\u00a0train,1\n")).toEqual([{ link: "night train", capacity: "1" }]);
});
