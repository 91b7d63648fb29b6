import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { openDataFolder } from "../../infra/local/data-folder.ts";
import { checkTable, createTable, openTable } from "../../infra/local/table/open-table.ts";
import { seeded } from "../support/random.ts";
import { temporaryFolder } from "../support/service.ts";

let [paths, release, table] = [];
beforeEach(async () => {
  ({ paths, release } = await openDataFolder(temporaryFolder(), createTable));
  table = await openTable(paths, 2);
});
afterEach(async () => {
  vi.restoreAllMocks();
  await table.close().catch(() => {});
  await release();
  rmSync(paths.root, { recursive: true });
});

const at = (sort) => ({ partition: "p", sort: `${sort}` });
const fileEndingIn = (end) =>
  join(
    paths.table,
    readdirSync(paths.table).find((name) => name.endsWith(end)),
  );

/** One commit for each item. Together they fill several of the 32 KiB blocks of LevelDB's log. */
async function fillAndClose(items = 40) {
  for (let sort = 0; sort < items; sort++) {
    table.update(at(sort), { set: { text: `${sort}`.repeat(2000) } });
    await table.synced();
  }
  await table.close();
}

function flipByte(file, position) {
  const bytes = readFileSync(file);
  bytes[position] ^= 1;
  writeFileSync(file, bytes);
}

test("an item may have 400 KB, counted in bytes and not in characters", () => {
  table.update(at("fits"), { set: { text: "€".repeat(136_000) } });
  expect(() => table.update(at("fits"), { set: { more: "€".repeat(1000) } })).toThrow("an item holds 400 KB");
});

test("changes made together share one synced write, which is done before `synced` resolves", async () => {
  const writes = [];
  const { batch } = ClassicLevel.prototype;
  vi.spyOn(ClassicLevel.prototype, "batch").mockImplementation(function () {
    const chained = batch.call(this);
    const write = chained.write.bind(chained);
    return Object.assign(chained, { write: (options) => write(options).then(() => writes.push(options)) });
  });
  for (let sort = 0; sort < 10; sort++) table.update(at(sort), {});
  await table.synced();
  expect(writes).toEqual([{ sync: true }]);
});

test("after a write that fails, nothing more is read, written or confirmed", async () => {
  vi.spyOn(ClassicLevel.prototype, "batch").mockImplementationOnce(() => {
    throw new Error("No space left on device");
  });
  table.update(at("lost"), {});
  await expect(table.synced()).rejects.toThrow("cannot be written to (No space left on device)");
  expect(() => table.getMany([at("lost")])).toThrow("cannot be written to");
  expect((await table.failed).message).toContain(paths.table);
});

test("a copy taken at any moment of a crash opens: only a commit that was never confirmed may be torn", async () => {
  await fillAndClose(3);
  const [log, commits] = [readFileSync(fileEndingIn(".log")), readFileSync(paths.commits)];
  writeFileSync(fileEndingIn(".log"), Buffer.concat([log, log.subarray(-500, -100)]));
  await checkTable(paths, 2);
  writeFileSync(paths.commits, commits.toString().replace("4", "2"));
  await checkTable(paths, 2);
});

test.each([
  ["its log is deleted", () => rmSync(fileEndingIn(".log")), /has lost its log file/],
  ["its log is emptied", () => truncateSync(fileEndingIn(".log")), /lacks its last 40 of 41 commits: its log file, 0/],
  ["its log is cut short", () => truncateSync(fileEndingIn(".log"), 100_000), /lacks its last \d+ of 41 commits/],
  ["a byte early in its log changes", () => flipByte(fileEndingIn(".log"), 5000), /has lost items: its log file/],
  ["CURRENT is deleted", () => rmSync(fileEndingIn("CURRENT")), /cannot be opened/],
  ["an .ldb file is deleted", () => rmSync(fileEndingIn(".ldb")), /cannot be opened .*missing files/],
  ["its whole folder is deleted", () => rmSync(paths.table, { recursive: true }), /cannot be opened/],
  ["the count of commits is deleted", () => rmSync(paths.commits), /table-commits is missing or damaged/],
  [
    "a round is stored that it does not know",
    () => mkdirSync(join(paths.blobs, "markets/m/rounds/20300101-000000-000-aa"), { recursive: true }),
    /is older than the stored rounds: it does not know .*20300101-000000-000-aa/,
  ],
])("the table is refused when %s", async (_, damage, message) => {
  await fillAndClose();
  damage();
  await expect(checkTable(paths, 2)).rejects.toThrow(message);
});

test("it is not taken for one of format 1, and emptied by an upgrade", async () => {
  await fillAndClose(1);
  await expect(checkTable(paths, 1)).rejects.toThrow(/was upgraded, and .*format.json is older/);
});

test("a refusal changes nothing, so the table opens once its log is put back", async () => {
  await fillAndClose();
  const [file, log] = [fileEndingIn(".log"), readFileSync(fileEndingIn(".log"))];
  truncateSync(file, 1000);
  await expect(checkTable(paths, 2)).rejects.toThrow("lacks its last");
  writeFileSync(file, log);
  await checkTable(paths, 2);
});

test("a changed byte in any of the table's files is refused, or changes no item", async () => {
  await fillAndClose(5);
  // Opening moves the log into an .ldb file.
  table = await openTable(paths, 2);
  await fillAndClose(2);
  const sound = join(paths.root, "sound");
  cpSync(paths.table, sound, { recursive: true });
  const { pick, between } = seeded(1);
  let refusals = 0;
  for (let trial = 0; trial < 40; trial++) {
    rmSync(paths.table, { recursive: true });
    cpSync(sound, paths.table, { recursive: true });
    const file = join(paths.table, pick(readdirSync(paths.table).filter((name) => /\d/.test(name))));
    flipByte(file, between(0, readFileSync(file).length - 1));
    const isRefused = await checkTable(paths, 2).then(
      () => false,
      () => true,
    );
    if (isRefused) {
      refusals++;
      continue;
    }
    table = await openTable(paths, 2);
    const sorts = [0, 1, 2, 3, 4];
    expect(table.getMany(sorts.map(at))).toEqual(sorts.map((sort) => ({ text: `${sort}`.repeat(2000) })));
    await table.close();
  }
  expect(refusals).toBeGreaterThan(10);
});
