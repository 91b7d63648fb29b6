import { expect, test } from "vitest";
import { asFlag } from "../../cli/flags.ts";
import { renumberFaults } from "../../client/report-parts.ts";
import { toServiceError } from "../../client/service-error.ts";
import { InputError, solve } from "../../lib/index.ts";
import { word } from "../../lib/support/phrase.ts";
import { readReports } from "../../web/jobs/reading.ts";
import { describeError, describeWarnings } from "../../web/wording.ts";
import { ADMIN, inHours, M, reportOf, rhine, worldWith } from "../functions/world.ts";

async function refusalOfReport(body) {
  const world = await worldWith();
  return toServiceError((await world.call(world.ann, "POST", `${M}/reports`, body)).body);
}

test("the API and the console each name a report's dates in their own terms", async () => {
  const dates = { effectiveAt: inHours(2), expiresAt: inHours(1) };
  const whole = await refusalOfReport(reportOf({ a1: 1 }, dates));
  expect([whole.message, describeError(whole)]).toEqual([
    "expiresAt: must be after effectiveAt",
    "the end must be after the start",
  ]);
  const row = await refusalOfReport({ reports: [{ link: "a1", capacity: 1, ...dates }] });
  expect(describeError(row)).toBe("the end in row 1 must be after the start");
});

test("a later part's rows are renumbered, and an id that looks like a place is not", async () => {
  const row = { link: "reports[1]", capacity: 1 };
  const { message, problem } = renumberFaults(100, await refusalOfReport({ reports: [row, row] }));
  expect(message).toBe('reports[101].link: "reports[1]" is repeated: reports[100] has it too');
  expect(problem).toMatchObject({ detail: message, errors: [{ path: ["reports", 101, "link"] }] });
});

test("a new unit is a flag for the command, and no warning in the console, which asks", async () => {
  const world = await worldWith(rhine({ unit: "t" }));
  await world.report(world.ann, { a1: "7" });
  const refusal = (await world.call(ADMIN, "PATCH", M, { unit: "kg" })).body;
  expect(word(refusal.parts, asFlag)).toMatch(/give --on-unit-change=lapse to end them, or --on-unit-change=keep to/);
  const trial = (await world.call(ADMIN, "PATCH", `${M}?dryRun=true`, { unit: "kg" })).body;
  expect(trial.warnings).toContain(refusal.detail);
  expect(describeWarnings(trial)).toEqual(trial.warnings.filter((warning) => warning !== refusal.detail));
});

test("the console names a reader's option by its label, and brings it forward", async () => {
  const file = new File(["link,capacity,start\na,1,03/05/2030 06:00 UTC"], "plan.csv");
  expect(await readReports(file, {}, [{ kind: "link", id: "a" }])).toMatchObject({
    refusal:
      'row 2, column C (start): "03/05/2030 06:00 UTC" can be read in two ways; set “Date order: day first” for 03 May 2030, or “Date order: month first” for 05 Mar 2030',
    offered: ["dateOrder", "dateOrder"],
  });
});

test("the library's faults have only a place and a message", async () => {
  const market = { nodes: [{ id: "a" }, { id: "a" }], links: [] };
  const error = await (async () => solve(market))().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.faults).toEqual([{ place: "nodes[1].id", message: '"a" is repeated: nodes[0] has it too' }]);
});
