import { expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { refusalOf, reportsIn, withNotes, workbook } from "./support.ts";

const BERLIN = { timeZone: "Europe/Berlin" };
const calendar = (start, end = "", titles = "valid from;valid until") =>
  `link;capacity;${titles}\na;0;${start};${end}\n`;
const datesIn = async (file, options) =>
  (await reportsIn(file, options)).flatMap((row) => [row.effectiveAt, row.expiresAt]);

test.each([
  ["2027-05-03T18:00:00+02:00", {}],
  ["2027-05-03T16:00:00.000Z", {}],
  ["2027-05-03 11:00 -0500", BERLIN],
  ["2027-05-03 16:00 UTC", BERLIN],
  ["2027-05-03 18:00 CEST", {}],
  ["2027-05-03 18:00 CET", BERLIN],
  ["2027-05-03 17:00 Europe/London", {}],
  ["2027/5/3 18:00", BERLIN],
  ["03.05.2027 18:00", BERLIN],
  ["3.5.27, 18.00 Uhr", BERLIN],
  ["3 May 2027 18:00", BERLIN],
  ["03-May-27 18:00:00", BERLIN],
  ["3. Mai 2027 18h00", BERLIN],
  ["Monday, May 3rd, 2027 at 6 pm", BERLIN],
  ["03/05/2027 18:00", { ...BERLIN, dateOrder: "day-first" }],
  ["5/3/27 12:00 PM", { timeZone: "America/New_York", dateOrder: "month-first" }],
  ["46510.75", BERLIN],
  ["2027-05-03 21:30", { timeZone: "+05:30" }],
])("%s with %j is 16:00 UTC on 3 May", async (text, options) => {
  expect(await datesIn(calendar(text), options)).toEqual(["2027-05-03T16:00:00Z", undefined]);
});

test.each([
  ["start;end", {}],
  ["From;To", {}],
  ["from;until", {}],
  ["Start date;End date", {}],
  ["effectiveAt;expiresAt", {}],
  ["Start (UTC);End (UTC)", BERLIN],
  ["ab;bis", { timeZone: "UTC", column: ["effectiveAt=ab", "expires-at=bis"] }],
])("the titles %s with %j hold dates", async (titles, options) => {
  const dates = await datesIn(calendar("13/05/2027 06:00", "01/06/2027 24:00", titles), {
    timeZone: "UTC",
    ...options,
  });
  expect(dates).toEqual(["2027-05-13T06:00:00Z", "2027-06-02T00:00:00Z"]);
});

test.each([
  [
    calendar("03/05/2027"),
    BERLIN,
    /^row 2, column C .*dateOrder=day-first for 03 May 2027, or dateOrder=month-first for 05 Mar 2027/,
  ],
  [calendar("13/05/2027", "05/14/2027"), BERLIN, /^row 2, column D .*read day-first like the other dates/],
  [calendar("2027-05-03 06:00"), {}, /^row 2, column C .*timeZone=Europe\/Berlin/],
  [calendar("2027-05-03 06:00 IST"), {}, /no sure time zone/],
  [calendar("2027-05-03 06:00"), { timeZone: "Mars/Olympus" }, /"Mars\/Olympus" is unknown/],
  [calendar("2027-03-28 02:30"), BERLIN, /the clocks skip/],
  [calendar("2027-10-31 02:30"), BERLIN, /the clocks repeat/],
  [calendar("2027-02-30"), BERLIN, /no day of the calendar/],
  [calendar("2027-05-03 evening"), BERLIN, /is not a date/],
  [calendar("2027-05-07 06:00", "2027-05-03 06:00"), BERLIN, /^row 2, column D .*not after the row's start/],
  [calendar("3 May", "7 May", "start;end"), BERLIN, /^row 2, column C .*"3 May" is not a date/],
  [calendar("Monday", "Friday", "start;end"), BERLIN, /"Monday" is not a date/],
  [calendar("2027-05-03", "soon", "from;to"), BERLIN, /^row 2, column D \(to\): "soon" is not a date/],
  [calendar("2027-05-03", "4", "start;days"), BERLIN, /"days" is not read as a length of time/],
  [calendar("2027-05-03", "06:00", "start date;start time"), BERLIN, /^row 2, column D: .*in one cell/],
  [calendar("03.05.2027", "07.05.2027", "ab;bis"), BERLIN, /^row 2, column C: "ab" .*column=effectiveAt=ab/],
  [calendar("", "2027-05-07", "x;last day"), BERLIN, /^row 2, column D: "last day"/],
  [calendar("May", "", "month;x"), BERLIN, /looks like a date/],
  [calendar("3-7 May", "", "when;x"), BERLIN, /looks like a date/],
  [calendar("2027-05-03 to 2027-05-07", "", "note;x"), BERLIN, /looks like a date/],
  [`${calendar("2027-05-03")}a;1;3 May 2027;`, BERLIN, /^row 3, column A \(link\): "a" is repeated: row 2/],
])("%j with %j is refused", async (file, options, message) => {
  expect(await refusalOf(reportsIn(file, options))).toMatch(message);
});

test.each([
  ["Rotterdam", "Basel", "start;end"],
  ["May", "Sun", "name;city"],
  ["47051", "4051", "from;to"],
  ["May", "Sun", "origin;destination"],
  ["2026-12-01", "Today the water is low", "last updated;note"],
])("%s and %s under %s are no plan", async (first, second, titles) => {
  expect(await reportsIn(calendar(first, second, titles))).toEqual([{ link: "a", capacity: "0" }]);
});

test("a link may have several plans, and a row may be open at either end", async () => {
  const file = `${calendar("2027-01-10 06:00", "until further notice")}a;5;2027-07-10 06:00;-\nb;7;;2027-07-01 00:00\nc;9;;`;
  expect(await reportsIn(file, BERLIN)).toEqual([
    { link: "a", capacity: "0", effectiveAt: "2027-01-10T05:00:00Z" },
    { link: "a", capacity: "5", effectiveAt: "2027-07-10T04:00:00Z" },
    { link: "b", capacity: "7", expiresAt: "2027-06-30T22:00:00Z" },
    { link: "c", capacity: "9" },
  ]);
});

test("a workbook's dates need no order, whatever their format or epoch", async () => {
  const sheet = (start, end) => ({
    Plan: [
      ["link", "capacity", "from", "to"],
      ["a", 0, start, end],
    ],
  });
  const expected = ["2027-05-03T04:00:00Z", "2027-05-07T22:00:00Z"];
  const { read, notes } = await withNotes(
    datesIn,
    workbook(sheet({ v: 46510.25, format: 22 }, { v: 46514, format: 14 })),
    BERLIN,
  );
  expect([read, notes.length]).toEqual([expected, 1]);
  const edit = (parts) => ({
    ...parts,
    "xl/workbook.xml": parts["xl/workbook.xml"].replace("<sheets>", '<workbookPr date1904="1"/>$&'),
  });
  const format = "dd/mm/yyyy hh:mm";
  expect(
    await datesIn(workbook(sheet({ v: "45048.249999999", format }, { v: 45053, format }), { edit }), BERLIN),
  ).toEqual(expected);
  const iso = sheet({ v: "2027-05-03T06:00:00", t: "d", format }, { v: "2027-05-07T00:00:00", t: "d", format: 14 });
  expect(await datesIn(workbook(iso), BERLIN)).toEqual(expected);
});

test("two columns that could each hold the start are refused", async () => {
  const file = calendar("2027-05-03", "2027-05-04", "valid from;from");
  expect(await refusalOf(reportsIn(file, BERLIN))).toMatch(/both "valid from" and "from" hold dates; keep one/);
});

test("a report may name only so many time zones", async () => {
  const zones = Intl.supportedValuesOf("timeZone").slice(0, limits.zonesInReport + 1);
  const read = (some) =>
    reportsIn(`link;capacity;valid from\n${some.map((zone, at) => `a${at};0;2027-05-03 18:00 ${zone}\n`).join("")}`);
  expect(await read(zones.slice(1))).toHaveLength(limits.zonesInReport);
  expect(await refusalOf(read(zones))).toMatch(/more than the limit of 50 time zones/);
});
