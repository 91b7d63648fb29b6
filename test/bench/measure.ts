// Measures the solver's phases on one market file, in a process of its own, so that no other run's garbage or compiled
// code counts.
import { readFileSync } from "node:fs";
import { readMarket } from "../../lib/files/read-market.ts";
import { toNetwork } from "../../lib/market/network.ts";
import { clearMarket } from "../../lib/solve.ts";

const WARM_MILLISECONDS = 2000;
const LARGEST_FOR_PROGRAMS = 10_000;

/** Times by phase, in milliseconds, of solving and checking once. */
function solveOnce(market) {
  const phases = {};
  const start = performance.now();
  let [current, since] = ["maximum flow", start];
  const enter = (phase) => {
    if (phase === current) return;
    const now = performance.now();
    const column = current.startsWith("sweep") ? "sweep" : current;
    phases[column] = (phases[column] ?? 0) + now - since;
    [current, since] = [phase, now];
  };
  clearMarket(market, { rule: "edge-fair", progress: enter });
  enter("done");
  return { milliseconds: since - start, phases };
}

/** The median of the later half of the runs that fit in the warming time. */
function warm(runOnce) {
  const runs = [];
  const end = performance.now() + WARM_MILLISECONDS;
  while (runs.length === 0 || performance.now() < end) runs.push(runOnce());
  const later = runs.slice(runs.length >> 1).sort((a, b) => a.milliseconds - b.milliseconds);
  return later[(later.length - 1) >> 1];
}

async function timePrograms(network, seconds) {
  if (network.from.length > LARGEST_FOR_PROGRAMS || seconds === 0) return undefined;
  const { solveByPrograms } = await import("../support/linear-programs.ts");
  // The first run has the WebAssembly compiled in full.
  solveByPrograms(network, "edge-fair", { seconds: 1 });
  const start = performance.now();
  const { stopped, done } = solveByPrograms(network, "edge-fair", { seconds });
  return { milliseconds: performance.now() - start, stopped, done };
}

export async function measurePhases(file, seconds) {
  const market = await readMarket(readFileSync(file));
  return { ...warm(() => solveOnce(market)), programs: await timePrograms(toNetwork(market), seconds) };
}
