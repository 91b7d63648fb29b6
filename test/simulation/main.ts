// npm run simulate [-- --seeds N --from FIRST], or -- --seed N for one run with the functions' logs.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { Command } from "commander";
import { FAULTS } from "./faults.ts";
import { simulate } from "./simulate.ts";

const COUNTS = ["published rounds", "accepted reports", ...FAULTS];

function printLogs({ logs }) {
  for (const { at, level, message, ...fields } of logs) {
    const rest = JSON.stringify(fields, (_, value) => (value instanceof Error ? value.message : value));
    console.log(new Date(at).toISOString(), level, message, rest);
  }
}

/** Gives what the run counted, or the message of its failure. */
async function runSeed(seed, onLogs = () => {}) {
  try {
    const { cloud, rounds, reports } = await simulate(seed);
    onLogs(cloud);
    return { counts: { "published rounds": rounds, "accepted reports": reports, ...cloud.faults.counts } };
  } catch (error) {
    onLogs(error.cloud);
    return { failure: error.message };
  }
}

/** Shares the seeds out among a thread for each core. */
async function runSeeds(first, count, onOutcome) {
  const threads = Math.min(availableParallelism(), count);
  const workers = Array.from({ length: threads }, (_, thread) => {
    const workerData = { first: first + thread, end: first + count, step: threads };
    return new Worker(new URL(import.meta.url), { workerData, resourceLimits: { maxYoungGenerationSizeMb: 192 } }).on(
      "message",
      onOutcome,
    );
  });
  await Promise.all(workers.map((worker) => once(worker, "exit")));
}

async function main() {
  const wholeNumber = (text) =>
    /^\d+$/.test(text) ? Number(text) : program.error(`error: "${text}" is not a whole number`, { exitCode: 2 });
  const program = new Command("npm run simulate --")
    .option("--seeds <count>", "how many runs", wholeNumber, 200)
    .option("--from <seed>", "the first seed", wholeNumber, 1)
    .option("--seed <seed>", "run only this one, and print the functions' logs", wholeNumber);
  const { seed, seeds, from } = program.parse().opts();

  const totals = Object.fromEntries(COUNTS.map((name) => [name, 0]));
  let [runs, failures] = [0, 0];
  function note({ counts, failure }) {
    runs++;
    if (failure === undefined) for (const name of COUNTS) totals[name] += counts[name];
    else {
      failures++;
      console.error(failure);
    }
    if (process.stderr.isTTY) process.stderr.write(`${runs} of ${seeds}\r`);
  }
  if (seed === undefined) await runSeeds(from, seeds, note);
  else note(await runSeed(seed, printLogs));

  for (const [name, total] of Object.entries(totals)) console.log(total.toLocaleString("en").padStart(12), name);
  console.log(`${failures} of ${runs} runs failed, in ${Math.round(performance.now() / 1000)} s.`);
  process.exitCode = failures > 0 ? 1 : 0;
}

if (isMainThread) await main();
else {
  const { first, end, step } = workerData;
  for (let seed = first; seed < end; seed += step) parentPort.postMessage(await runSeed(seed));
}
