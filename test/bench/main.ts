// npm run bench -- [--families sparse,roads] [--sizes 1000,100000] [--parts solve,verify] [--against COMMIT] [FILE ...]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { limits } from "../../lib/limits.ts";
import { buildCommit, timeCommand } from "./commands.ts";
import { FAMILIES, familyMarket, NETWORK_FAMILIES } from "./families.ts";
import { compileLemon, timeLemon } from "./lemon.ts";
import { measurePhases } from "./measure.ts";
import { printReport } from "./report.ts";

const CLI = "dist/cli.js";
const REFUSED = 2;
const PARTS = ["solve", "verify", "egalitarian", "lemon", "phases", "refusal"];
/** Families whose levels pass the limits at larger sizes. */
const LARGEST_SIZE = { "long-shares": 20_000 };

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    families: { type: "string" },
    sizes: { type: "string", default: "1000,100000,1000000" },
    parts: { type: "string", default: PARTS.join() },
    against: { type: "string" },
    seconds: { type: "string", default: "20" },
    "phases-of": { type: "string" },
  },
});

function choose(list, known) {
  const unknown = list.split(",").find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`there is no ${unknown}; choose from ${known.join(", ")}`);
  return list.split(",");
}

/** Every other part reads what `solve` wrote, or is compared with it, so that one always runs. */
function timeCommands(cli, file, { folder, parts }) {
  const [result, scrap] = [join(folder, "result.json"), join(folder, "scrap")];
  const solve = timeCommand(cli, ["solve", file, "--json"], result);
  const timeIfWanted = (part, args) => (solve && parts.includes(part) ? timeCommand(cli, args, scrap) : undefined);
  return {
    solve,
    verify: timeIfWanted("verify", ["verify", result]),
    egalitarian: timeIfWanted("egalitarian", ["solve", file, "--json", "--rule", "egalitarian"]),
  };
}

function timePhases(file) {
  const args = [process.argv[1], "--phases-of", file, "--seconds", values.seconds];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

async function timeMarket(name, size, file, setup) {
  console.error(`${name} ${size ?? ""}`);
  const { folder, parts, earlierCli, lemon } = setup;
  const earlier = earlierCli && timeCommands(earlierCli, file, setup);
  const row = { name, size, earlier, ...timeCommands(CLI, file, setup) };
  if (row.solve === undefined) throw new Error(`${name} was not solved`);
  return {
    ...row,
    lemon: lemon && (await timeLemon(lemon, file, join(folder, "result.json"))),
    solver: parts.includes("phases") ? timePhases(file) : undefined,
  };
}

/** A file with one link more than the limit. */
function timeRefusal({ folder, earlierCli }) {
  const file = join(folder, "market.json");
  const size = limits.links + 1;
  writeFileSync(file, JSON.stringify(familyMarket("sparse", size)));
  const time = (cli) => ({ solve: timeCommand(cli, ["solve", file, "--json"], join(folder, "scrap"), REFUSED) });
  return { name: "sparse, refused", size, earlier: earlierCli && time(earlierCli), ...time(CLI) };
}

async function benchmark(folder) {
  const known = [...FAMILIES, ...NETWORK_FAMILIES];
  const families = values.families ? choose(values.families, known) : files.length > 0 ? [] : known;
  const parts = choose(values.parts, PARTS);
  const earlierCli = values.against && buildCommit(values.against);
  const setup = { folder, parts, earlierCli, lemon: parts.includes("lemon") ? compileLemon(folder) : undefined };
  const rows = [];
  for (const file of files) rows.push(await timeMarket(basename(file), undefined, file, setup));
  for (const family of families) {
    const sizes = values.sizes.split(",").map((size) => Math.min(Number(size), LARGEST_SIZE[family] ?? Infinity));
    for (const size of new Set(sizes)) {
      const file = join(folder, "market.json");
      writeFileSync(file, JSON.stringify(familyMarket(family, size)));
      rows.push(await timeMarket(family, size, file, setup));
    }
  }
  if (parts.includes("refusal") && families.includes("sparse")) rows.push(timeRefusal(setup));
  console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}`);
  printReport(rows, values.against);
}

if (values["phases-of"] !== undefined) {
  console.log(JSON.stringify(await measurePhases(values["phases-of"], Number(values.seconds))));
} else {
  const folder = mkdtempSync(join(tmpdir(), "edgefair-bench-"));
  try {
    await benchmark(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
