// Gives the processor time of reasons and lots beside that of the clearing, and the audit's time by the clock:
//   node scripts/run.mjs test/analysis/measure.ts LINKS [FAMILY...]
import { auditSubject } from "../../lib/analysis/audit/audit.ts";
import { decomposeSubject } from "../../lib/analysis/decompose.ts";
import { outcomeOf } from "../../lib/analysis/outcome.ts";
import { reasonsOfSubject } from "../../lib/analysis/reasons.ts";
import { parseMarket } from "../../lib/legacy/market/parse-market.ts";
import { checkLots } from "../../lib/legacy/proof/check-lots.ts";
import { proofOf } from "../../lib/legacy/proof/parse-result.ts";
import { scheduleLots } from "../../lib/lots/round-to-lots.ts";
import { solveParsed } from "../../lib/solve.ts";
import { FAMILIES, familyMarket } from "../bench/families.ts";

const [links = "100000", ...chosen] = process.argv.slice(2);

for (const family of chosen.length > 0 ? chosen : FAMILIES) {
  const times = [];
  const timed = (name, work) => {
    const start = process.cpuUsage();
    const value = work();
    times.push(`${name} ${(process.cpuUsage(start).user / 1e6).toFixed(1)}`);
    return value;
  };
  const parsed = parseMarket(familyMarket(family, Number(links)));
  const { market, network } = parsed;
  const result = timed("clearing", () => solveParsed(parsed));
  const proof = proofOf(result);
  const outcome = outcomeOf(market, network, proof);
  timed("reasons", () => reasonsOfSubject({ ...parsed, result }, {}));
  timed("decomposition", () => decomposeSubject({ ...parsed, result }));
  for (const lot of ["1", "2"]) {
    timed(`lots of ${lot}`, () => {
      checkLots(market, network, proof, outcome, { lot, ...scheduleLots(parsed, proof, outcome, { lot, draw: "0" }) });
    });
  }
  // The budget starts once the audit has cleared the market, which is between its first two looks at the clock.
  const looks = [];
  const now = () => {
    if (looks.length < 2) looks.push(performance.now());
    return performance.now();
  };
  auditSubject(parsed, { seconds: 5 }, { now });
  times.push(`audit with 5 s allowed ${((performance.now() - looks[1]) / 1000).toFixed(2)}`);
  console.log(`${family}, ${market.links.length} links, in seconds: ${times.join(", ")}`);
}
