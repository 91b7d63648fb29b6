import { parseMarket } from "../../lib/market/read-market.ts";
import { toResult } from "../../lib/proof/write-result.ts";
import { clearMarket } from "../../lib/solve.ts";
import { flowsOf } from "../support/cases.ts";

/** The exact flows, once the checker has accepted them, and the phases that the solver went through. */
export function traced(market, rule = "edge-fair") {
  const phases = [];
  const progress = (phase) => phase !== phases.at(-1) && phases.push(phase);
  return { flows: flowsOf(toResult(clearMarket(parseMarket(market), { rule, progress }))), phases };
}

/** Rung i sends 1 - 2^-(i+1) to the next rung and to the yard, so its levels come ever closer together. */
export function ladder(rungs) {
  const each = (make) => Array.from({ length: rungs }, (_, rung) => make(rung));
  const link = (id, from, to) => ({ id, from, to, capacity: "unlimited" });
  return {
    suppliers: [...each((rung) => ({ id: `s${rung}`, supply: 11 })), { id: "spare", supply: 10 }],
    demanders: [...each((rung) => ({ id: `d${rung}`, demand: 10 })), { id: "yard", demand: rungs + 10 }],
    links: [
      ...each((rung) => link(`out${rung}`, `s${rung}`, "yard")),
      ...each((rung) => link(`on${rung}`, `s${rung}`, rung + 1 < rungs ? `d${rung + 1}` : "yard")),
      ...each((rung) => link(`home${rung}`, `s${rung}`, `d${rung}`)),
      link("spare", "spare", "yard"),
    ],
  };
}
