// Runs built commands as a user does, and builds the command of an earlier commit.
import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdirSync, openSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";

// On Linux, maxRSS starts at the size of the parent, which has just made a large market. VmHWM starts afresh.
const REPORT_PEAK = `data:text/javascript,import { readFileSync, writeSync } from "node:fs";
  const readLinuxPeak = () => /VmHWM:[^0-9]+([0-9]+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
  const readPeak = { linux: readLinuxPeak }[process.platform] || (() => process.resourceUsage().maxRSS);
  process.on("exit", () => writeSync(3, String(readPeak())));`;

/** The time and peak memory of one run, or undefined if it does not end with `status`. */
export function timeCommand(cli, args, outputFile, status = 0) {
  const output = openSync(outputFile, "w");
  const start = performance.now();
  const run = spawnSync(process.execPath, ["--import", REPORT_PEAK, cli, ...args], {
    stdio: ["ignore", output, "pipe", "pipe"],
    encoding: "utf8",
  });
  const milliseconds = performance.now() - start;
  closeSync(output);
  if (run.status === status) return { milliseconds, mebibytes: Number(run.output[3]) / 1024 };
  console.error(
    `  ${cli} ${args[0]} ended with ${run.status ?? run.signal}: ${run.stderr.slice(0, 200).split("\n")[0]}`,
  );
  return undefined;
}

/** Builds a commit under .cache/, with the packages of its own lock file, unless it is there. Gives its command. */
export function buildCommit(name) {
  const commit = execFileSync("git", ["rev-parse", "--verify", `${name}^{commit}`], { encoding: "utf8" }).trim();
  const folder = resolve(".cache", "commits", commit);
  const cli = join(folder, "dist", "cli.js");
  if (existsSync(cli)) return cli;
  console.error(`building ${name}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync("git", ["archive", "--output", join(folder, "source.tar"), commit]);
  const inFolder = { cwd: folder, stdio: ["ignore", "ignore", "inherit"] };
  execFileSync("tar", ["-xf", "source.tar"], inFolder);
  execFileSync("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund"], inFolder);
  execFileSync("npm", ["run", "build"], inFolder);
  return cli;
}
