// Imports point one way, type imports included. docs/architecture.md shows the same layers.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

const BASE = ["lib/limits.ts", "lib/support", "lib/market"];
const CLEARING = [...BASE, "lib/proof", "lib/solver", "lib/lots", "lib/solve.ts"];

/** What each part may import besides itself. */
const MAY_IMPORT = {
  "lib/support": ["lib/limits.ts"],
  "lib/market": ["lib/limits.ts", "lib/support"],
  "lib/proof": BASE,
  // The solver knows only the shape of a proof, so that a fault in shared code cannot fool the checker too.
  "lib/solver": [...BASE, "lib/proof/proof.ts"],
  "lib/lots": [...BASE, "lib/proof", "lib/solver"],
  "lib/solve.ts": CLEARING,
  "lib/signed": [...BASE, "lib/proof"],
  "lib/analysis": CLEARING,
  // A workbook gives the same sums as the summary.
  "lib/files": [
    ...BASE,
    "lib/proof",
    "lib/analysis/summary.ts",
    "lib/analysis/summary-goods.ts",
    "lib/analysis/summary-sums.ts",
  ],
  "lib/api": [...BASE, "lib/signed", "lib/analysis", "lib/files"],
  "lib/service": [...CLEARING, "lib/signed", "lib/analysis", "lib/files", "lib/api"],
  functions: ["lib"],
  infra: ["functions", "lib"],
  client: ["lib"],
  web: ["client", "lib"],
  cli: ["client", "infra/local", "lib", "examples", "package.json"],
};

const SOURCES = ["lib", "functions", "infra", "client", "web", "cli"].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => posix.join(folder, name.replaceAll("\\", "/"))),
);

const IMPORTS = SOURCES.flatMap((file) =>
  [...readFileSync(file, "utf8").matchAll(/(?:\bfrom |\bimport[ (])"([^"\s]+)"/g)].map(([, target]) => {
    const isOurs = target.startsWith(".");
    return { file, isOurs, target: isOurs ? posix.join(posix.dirname(file), target) : target };
  }),
);
const OURS = IMPORTS.filter(({ isOurs }) => isOurs);

const liesIn = (path, place) => `${path}/`.startsWith(`${place}/`);

/** A cycle among the names that `nameOf` gives to files, or undefined. */
function findCycle(imports, nameOf) {
  const targets = new Map();
  for (const { file, target } of imports) {
    const [from, to] = [nameOf(file), nameOf(target)];
    if (from !== to) targets.set(from, (targets.get(from) ?? new Set()).add(to));
  }
  const done = new Set();
  function visit(name, path) {
    if (path.includes(name)) return [...path.slice(path.indexOf(name)), name];
    if (done.has(name)) return undefined;
    done.add(name);
    return [...(targets.get(name) ?? [])].map((next) => visit(next, [...path, name])).find(Boolean);
  }
  return [...targets.keys()].map((name) => visit(name, [])).find(Boolean);
}

test.each(Object.entries(MAY_IMPORT))("%s imports only from itself and %j", (part, others) => {
  const imports = OURS.filter(({ file }) => liesIn(file, part));
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ target }) => ![part, ...others].some((place) => liesIn(target, place)))).toEqual([]);
});

test("every part of lib has its place among the layers", () => {
  const placed = ["lib/index.ts", "lib/limits.ts", ...Object.keys(MAY_IMPORT)];
  expect(SOURCES.filter((file) => !placed.some((place) => liesIn(file, place)))).toEqual([]);
});

test("the picture and the chart run none of the client's code, and need none of the console's state", () => {
  const entryPoints = SOURCES.filter((file) => liesIn(file, "web/picture"));
  const options = { bundle: true, packages: "external", metafile: true, write: false, outdir: "unused" } as const;
  const bundled = Object.keys(buildSync({ entryPoints, ...options }).metafile.inputs);
  const shared = ["web/format.ts", "web/hooks.ts", "web/parts/states.tsx", "web/wording.ts"];
  const allowed = [...CLEARING, "lib/analysis", "web/picture", ...shared];
  expect(bundled).toContain("web/picture/chart.tsx");
  expect(bundled.filter((file) => !allowed.some((place) => liesIn(file, place)))).toEqual([]);
});

test("no files import each other in a circle", () => {
  expect(findCycle(OURS, (file) => file)).toBeUndefined();
  const circle = [...OURS, { file: "lib/limits.ts", target: "lib/solve.ts" }];
  expect(findCycle(circle, (file) => file)).toContain("lib/limits.ts");
});

test("no folders of the service import each other in a circle", () => {
  const inService = OURS.filter(({ target }) => liesIn(target, "lib/service"));
  expect(findCycle(inService, (file) => file.split("/").slice(0, 3).join("/"))).toBeUndefined();
});

test.each(["lib", "client", "web"])("%s has no AWS code and none of Node's own", (folder) => {
  const foreign = IMPORTS.filter(({ file, isOurs }) => liesIn(file, folder) && !isOurs);
  expect(foreign.filter(({ target }) => /aws|^node:|middy/.test(target))).toEqual([]);
});

test("the lock file names no registry", () => {
  expect(readFileSync("package-lock.json", "utf8")).not.toContain('"resolved"');
});
