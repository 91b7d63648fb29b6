import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { temporaryFolder } from "../support/service.ts";
import { expectTranscript, readBlocks, readSteps, runShell } from "../support/transcript.ts";

const pages = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []))];
const textOf = (page) => readFileSync(page, "utf8");

// A folder that looks like a clone with the package installed, in which the pages' commands may write.
const folder = temporaryFolder();
for (const name of ["examples", "test", "dist", "package.json"]) symlinkSync(resolve(name), join(folder, name));
afterAll(() => rmSync(folder, { recursive: true }));

// The tutorial needs a service, and has a test of its own.
const offlinePages = pages.filter((page) => page !== "docs/tutorial.md" && readSteps(page).length > 0);

test.each(offlinePages)("%s shows real output", async (page) => {
  // This test is itself run after `npm ci`.
  const steps = readSteps(page).filter(({ line }) => line !== "npm ci");
  await expectTranscript(steps, folder);
});

/** A comment after `console.log` is what it prints. */
test("the library's example runs", async () => {
  const [code] = readBlocks("docs/library.md", "js");
  writeFileSync(join(folder, "example.mjs"), code);
  const promised = [...code.matchAll(/console\.log\(.*\/\/ (.*\n)/g)].map(([, output]) => output).join("");
  expect(await runShell('"$NODE" example.mjs', folder)).toBe(promised);
});

test("the market on the page of periods keeps its reserve before it waters the orchards", () => {
  const { links, nodes } = solve(JSON.parse(readBlocks("docs/periods.md", "json")[0]));
  expect([nodes[1].received, links[0].allocation.at(-1)]).toEqual([["3", "3", "3"], "4"]);
});

test.each(pages)("the links and scripts that %s names exist", (page) => {
  const anchorsOf = (file) =>
    [...textOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const file = path === "" ? page : join(dirname(page), path);
    return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
  const { scripts } = JSON.parse(textOf("package.json"));
  expect((textOf(page).match(/(?<=npm run )[\w:]+/g) ?? []).filter((name) => !(name in scripts))).toEqual([]);
});

test("the README lists every page", () => {
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});

test("the page of limits gives the real ones", () => {
  const rows = [...textOf("docs/limits.md").matchAll(/^\|.*\| ([\d,]+)( MiB)? \| `(\w+)` \|$/gm)];
  expect(rows.length).toBeGreaterThan(10);
  for (const [, figure, mebibytes, name] of rows) {
    const unit = mebibytes === undefined ? 1 : 2 ** 20;
    expect(Number(figure.replaceAll(",", "")) * unit, name).toBe(limits[name]);
  }
});
