import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { openDataFolder } from "../../infra/local/data-folder.ts";
import { temporaryFolder } from "../support/service.ts";

let folder = "";
beforeEach(() => {
  folder = temporaryFolder();
});
afterEach(() => rmSync(folder, { recursive: true }));

const open = (path = folder, fill = async () => {}) => openDataFolder(path, fill);

test.each([
  ["format.json", '{"edgefairDataFormat": 3}', /has format 3, and this version reads only formats 1 and 2; upgrade/],
  ["format.json", '{"format": 1}', /format.json that is damaged, or is not edgefair's/],
  ["table-commits", "1", /has lost its format.json, which held \{"edgefairDataFormat":2\}/],
  ["drafts", "a thesis", /has "drafts" but no format.json/],
])("a folder with %s %s is refused and left as it was", async (name, text, message) => {
  writeFileSync(join(folder, name), text);
  await expect(open()).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([name]);
});

test("a path that cannot be a folder is refused", async () => {
  writeFileSync(join(folder, "file"), "");
  await expect(open(join(folder, "file"))).rejects.toThrow(
    "is a file, or has one in its path; choose another with --data",
  );
  await expect(open(join(folder, "file", "data"))).rejects.toThrow("has one in its path");
  symlinkSync(join(folder, "gone"), join(folder, "link"));
  await expect(open(join(folder, "link", "data"))).rejects.toThrow("cannot be made there");
});

// Root may write anywhere.
test.skipIf(process.getuid?.() === 0)("a folder that cannot be written to is refused", async () => {
  mkdirSync(join(folder, "closed"), { mode: 0o500 });
  await expect(open(join(folder, "closed"))).rejects.toThrow("cannot be written to: permission denied");
});

test("a folder is filled once, has one holder at a time, and loses the drafts of a crash", async () => {
  writeFileSync(join(folder, "market.csv"), "");
  const fill = vi.fn();
  const first = await open(folder, fill);
  const draft = join(first.paths.drafts, "half-written");
  writeFileSync(draft, "");
  await expect(open(folder, fill)).rejects.toThrow(`is in use by another server (process ${process.pid})`);
  expect(existsSync(draft)).toBe(true);
  await first.release();

  expect(readdirSync(folder)).toContain("market.csv");

  const second = await open(folder, fill);
  await second.release();
  expect([first.isNew, second.isNew, fill.mock.calls.length, existsSync(draft)]).toEqual([true, false, 1, false]);
});

test("a first start that was cut short begins again", async () => {
  const cutShort = async ({ table }) => {
    writeFileSync(join(table, "half-made"), "");
    throw new Error("cut short");
  };
  await expect(open(folder, cutShort)).rejects.toThrow("cut short");
  const { isNew, paths, release } = await open();
  await release();
  expect([isNew, readdirSync(paths.table)]).toEqual([true, []]);
});
