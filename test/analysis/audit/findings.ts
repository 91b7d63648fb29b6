import { auditSubject } from "../../../lib/analysis/audit/audit.ts";
import { parseSubject } from "../../../lib/analysis/subject.ts";

// The clock stands still, so that a loaded machine changes no verdict.
export function findingsOn(market, options = {}, mechanism = undefined) {
  const { ok, findings } = auditSubject(parseSubject(market), { trials: 30, ...options }, { mechanism, now: () => 0 });
  const failing = findings.filter(({ verdict }) => verdict === "fails").map(({ property }) => property);
  return { ok, failing, ...Object.fromEntries(findings.map((finding) => [finding.property, finding])) };
}

export const afters = ({ counterexample }, group = "links") =>
  Object.fromEntries(counterexample[group].map(({ id, after }) => [id, after]));
