// Gives the processor time of each analysis beside that of the clearing, and the audit's time by the clock:
//   node scripts/run.mjs test/analysis/measure.ts LINKS [FAMILY...]
import { auditSubject } from "../../lib/analysis/audit/audit.ts";
import { findBottlenecks } from "../../lib/analysis/bottlenecks.ts";
import { decomposeSubject } from "../../lib/analysis/decompose.ts";
import { listReasons } from "../../lib/analysis/explain.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { clearMarket } from "../../lib/solve.ts";
import { FAMILIES, familyMarket, NETWORK_FAMILIES } from "../bench/families.ts";

const [links = "100000", ...chosen] = process.argv.slice(2);

for (const family of chosen.length > 0 ? chosen : [...FAMILIES, ...NETWORK_FAMILIES]) {
  const times = [];
  const timed = (name, work) => {
    const start = process.cpuUsage();
    const value = work();
    times.push(`${name} ${(process.cpuUsage(start).user / 1e6).toFixed(1)}`);
    return value;
  };
  const market = parseMarket(familyMarket(family, Number(links)));
  const clearing = timed("clearing", () => clearMarket(market));
  timed("bottlenecks", () => findBottlenecks(clearing));
  timed("sentences", () => listReasons({ market, clearing }, {}));
  timed("decomposition", () => decomposeSubject({ market, clearing }));
  for (const lot of ["1", "2"]) timed(`lots of ${lot}`, () => clearMarket(market, { lot, knownProof: clearing.proof }));
  // The budget starts once the audit has cleared the market, which is between its first two looks at the clock.
  const looks = [];
  const now = () => {
    if (looks.length < 2) looks.push(performance.now());
    return performance.now();
  };
  auditSubject({ market }, { seconds: 5 }, { now });
  times.push(`audit with 5 s allowed ${((performance.now() - looks[1]) / 1000).toFixed(2)}`);
  console.log(`${family}, ${market.links.id.length} links, in seconds: ${times.join(", ")}`);
}
