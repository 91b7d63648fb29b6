import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { newKey } from "../signed/keys.ts";
import { temporaryFolder } from "../support/service.ts";
import { startCommands } from "./commands.ts";

const { run, output, json } = await startCommands();
const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true }));

output("market put corridor examples/corridor.json");
const report = { key: output("key issue corridor railco").trim(), input: "link,capacity\nmain-rail,7\n" };

test("nothing is reported if its receipt could not be kept", () => {
  const file = join(folder, "a-file");
  writeFileSync(file, "");
  expect(run(`report corridor - --receipts ${file}`, report).stderr).toMatch(/--receipts: .* so nothing was sent/);
  expect(json("reports corridor").items).toEqual([]);
});

test("a receipt that fails its check is kept all the same, under a name that says so", () => {
  const receipts = join(folder, "receipts");
  const { status, stdout, stderr } = run(
    `report corridor - --receipts ${receipts} --public-key ${newKey().hex}`,
    report,
  );
  expect([status, stdout]).toEqual([1, expect.stringContaining("Accepted 1 row as report r1")]);
  const [name] = readdirSync(receipts);
  expect(name).toMatch(/^r1-\w+\.json\.unchecked$/);
  expect(stderr).toContain(name);
  expect(output(`verify ${join(receipts, name)}`)).toContain("Accepted: report r1");
});

test("a refusal names the flag or the list at fault", () => {
  expect(run("allocations corridor --witness nobody").stderr).toContain('--witness: "nobody" is neither');
  const patch = (input) => run("market patch corridor - --capacity main-rail=1", { input }).stderr;
  expect(patch('{"links":{}}')).toContain("links: must be a list, not an object");
  expect(patch("[1]")).toContain("must be an object with the changes, not a list");
});
