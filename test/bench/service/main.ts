// The service at full size, over HTTP. It prints the tables of docs/service-benchmarks.md.
import { execFileSync } from "node:child_process";
import { cpus, loadavg, totalmem } from "node:os";
import { resolve } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { FAMILIES, NETWORK_FAMILIES } from "../families.ts";
import { size } from "./figures.ts";
import { benchHistory } from "./history.ts";
import { benchReports } from "./reports.ts";
import { benchRounds } from "./rounds.ts";
import { serveMetered } from "./server.ts";

const PARTS = { reports: benchReports, rounds: benchRounds, history: benchHistory };

function whole(text) {
  if (Number.isInteger(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a whole number above 0.");
}
const wholes = (text) => text.split(",").map(whole);

const options = new Command("bench:service")
  .addOption(new Option("--only <parts...>", "the parts to run").choices(Object.keys(PARTS)))
  .option("--links <count>", "reports: links in the market", whole, 100_000)
  .option("--operators <count>", "reports: operators", whole, 1000)
  .option("--rows-in-request <list>", "reports: links in each request", wholes, [100, 10])
  .option("--sizes <list>", "rounds: links in each market", wholes, [10_000, 100_000, 1_000_000])
  .addOption(
    new Option("--family <name>", "rounds: the kind of market")
      .choices([...FAMILIES, ...NETWORK_FAMILIES])
      .default("sparse"),
  )
  .option("--no-download", "rounds: do not page through, download or verify the result")
  .option("--rounds <count>", "history: rounds to clear", whole, 1000)
  .option("--against <folder>", "also run each part on this checkout of another commit, installed and built")
  .addOption(new Option("--serve <folders...>").hideHelp())
  .parse()
  .opts();

if (options.serve !== undefined) {
  await serveMetered(...options.serve);
} else {
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
  const machine = `${cpus().length} cores of ${cpus()[0].model} with ${size(totalmem())}`;
  console.log(`Node ${process.versions.node} on ${machine}, under a load of ${loadavg()[0].toFixed(1)}.\n`);
  const checkouts = options.against === undefined ? ["."] : [".", options.against];
  for (const part of options.only ?? Object.keys(PARTS)) {
    for (const checkout of checkouts) {
      if (checkouts.length > 1) console.log(`# ${resolve(checkout)}\n`);
      await PARTS[part]({ ...options, checkout: resolve(checkout) });
    }
  }
}
