import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startService, temporaryFolder } from "../support/service.ts";
import { expectTranscript, readBlocks, readSteps } from "../support/transcript.ts";

const PAGE = "docs/tutorial.md";

test("the tutorial goes from a spreadsheet to a verified round", async () => {
  const [, adminKey] = /^EDGEFAIR_ADMIN_KEY=(\S+) npm start\n$/.exec(readBlocks(PAGE, "sh").join(""));
  const service = await startService({ adminKey, example: true });
  const folder = temporaryFolder();
  onTestFinished(async () => {
    await service.stop();
    rmSync(folder, { recursive: true });
  });

  // The page's port may be taken here.
  const steps = readSteps(PAGE).map(({ line, shown }) => ({
    line: line.replace("http://127.0.0.1:8080", service.url),
    shown,
  }));
  expect(steps.filter(({ line }) => line.includes(service.url))).toHaveLength(1);
  await expectTranscript(steps, folder);

  const { body } = await service.call("GET", "/v1/markets/rhine/rounds/latest/allocations");
  expect(body.items.map(({ allocation }) => allocation)).toEqual(["45", "75", "100"]);
}, 60_000);
