// Measures one market file in a process of its own, so that no other run's garbage or compiled code counts.
import { readFileSync } from "node:fs";
import { readMarket } from "../../lib/files/read-document.ts";
import { checkProof } from "../../lib/legacy/proof/check.ts";
import { findProof } from "../../lib/legacy/solver/find-proof.ts";
import { dinic } from "./dinic.ts";

const WARM_MILLISECONDS = 2000;
const LEAST_RUNS = 3;
const LARGEST_FOR_PROGRAMS = 10_000;

/** Times by phase, in milliseconds, of solving and checking once. */
function solveOnce({ market, network }, rule) {
  const phases = {};
  const start = performance.now();
  let [current, since] = ["maximum flow", start];
  const enter = (phase) => {
    if (phase === current) return;
    const now = performance.now();
    const column = current.startsWith("sweep at") ? "sweep again" : current;
    phases[column] = (phases[column] ?? 0) + now - since;
    [current, since] = [phase, now];
  };
  const proof = findProof(network, rule, enter);
  enter("check");
  const { total } = checkProof(market, network, proof);
  enter("done");
  return { milliseconds: since - start, phases, total: Number(total) };
}

function timed(work) {
  const start = performance.now();
  const outcome = work();
  return { milliseconds: performance.now() - start, outcome };
}

/** The median of the later half of the runs that fit in the warming time. */
function warm(runOnce) {
  const runs = [];
  const end = performance.now() + WARM_MILLISECONDS;
  while (runs.length < LEAST_RUNS || performance.now() < end) runs.push(runOnce());
  const later = runs.slice(runs.length >> 1).sort((a, b) => a.milliseconds - b.milliseconds);
  return later[(later.length - 1) >> 1];
}

async function programs(network, seconds) {
  if (network.from.length > LARGEST_FOR_PROGRAMS || seconds === 0) return {};
  const { edgeFairByPrograms } = await import("../support/linear-programs.ts");
  // The first run has the WebAssembly compiled in full.
  edgeFairByPrograms(network, { seconds: 1 });
  const run = (afresh) => {
    const { milliseconds, outcome } = timed(() => edgeFairByPrograms(network, { afresh, seconds }));
    return { milliseconds, stopped: outcome.stopped, done: outcome.done };
  };
  return { programs: run(false), programsAfresh: run(true) };
}

export async function measure(file, seconds) {
  const readingStart = performance.now();
  const parsed = await readMarket(readFileSync(file));
  const reading = performance.now() - readingStart;
  const edgeFair = warm(() => solveOnce(parsed, "edge-fair"));
  const maximumFlow = warm(() => timed(() => dinic(parsed.network)));
  if (Math.abs(maximumFlow.outcome - edgeFair.total) > 1e-9 * edgeFair.total) {
    throw new Error(`${file}: Dinic's method moves ${maximumFlow.outcome} units, but the solver ${edgeFair.total}`);
  }
  return {
    links: parsed.network.from.length,
    reading,
    edgeFair,
    egalitarian: warm(() => solveOnce(parsed, "egalitarian")).milliseconds,
    dinic: maximumFlow.milliseconds,
    ...(await programs(parsed.network, seconds)),
  };
}
