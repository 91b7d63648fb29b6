// A folder of format 1 whose table is not sound. release.test.ts opens the sound one.
import { mkdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { locateFiles } from "../../infra/local/data-folder.ts";
import { checkTable, openTable } from "../../infra/local/table/open-table.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { unpackDataFolder } from "./stored-folder.ts";

let [paths, log] = [];
beforeEach(() => {
  paths = locateFiles(unpackDataFolder("test/fixtures/release-1"));
  log = join(paths.table, "000012.log");
  mkdirSync(paths.drafts);
});
afterEach(() => rmSync(paths.root, { recursive: true }));

test.each([
  ["deleted", () => rmSync(log), /has lost its log file/],
  ["changed", () => writeFileSync(log, readFileSync(log).fill(0x55, 9000, 9001)), /damaged log file, 000012.log/],
  ["cut short", () => truncateSync(log, 12_000), /is older than the stored rounds/],
])("it is refused when its log is %s", async (_, damage, message) => {
  damage();
  await expect(checkTable(paths, 1)).rejects.toThrow(message);
});

test("an upgrade gives it format 2, with checksums that hold", async () => {
  await checkTable(paths, 1);
  const table = await openTable(paths, 1);
  expect(table.getMany([addresses.listing("Köln")])).toEqual([{ market: "Köln" }]);
  await table.close();
  expect(JSON.parse(readFileSync(paths.format, "utf8"))).toEqual({ edgefairDataFormat: 2 });
  await checkTable(paths, 2);
});
