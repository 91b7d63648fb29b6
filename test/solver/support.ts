import { checkProof } from "../../lib/legacy/proof/check.ts";
import { FULL } from "../../lib/legacy/proof/proof.ts";
import { findProof } from "../../lib/legacy/solver/find-proof.ts";
import { fractionText } from "../../lib/market/fraction.ts";

export const AMOUNTS = {
  "small whole numbers": undefined,
  "near ties": (random) => `${random.between(1, 4)}.${String(random.between(0, 3)).padStart(20, "0")}`,
  "every magnitude": (random) => `${random.between(1, 999)}e${random.between(-24, 20)}`,
  fractions: (random) => `${random.between(0, 12)}/${random.between(1, 7)}`,
  "amounts around 2^53": (random) => `${2n ** BigInt(random.between(49, 54)) + BigInt(random.between(-2, 2))}`,
};

/** Each link's exact level, or "full", once the checker has accepted the proof. */
export function flowsBy({ market, network }, proof) {
  const { linkLevel } = checkProof(market, network, proof);
  return Array.from(linkLevel, (level) => (level === FULL ? "full" : fractionText(proof.levels[level])));
}

/** The checked flows, and the phases that the solver went through. */
export function traced(parsed, rule = "edge-fair", precisions = undefined) {
  const phases = [];
  const note = (phase) => phase !== phases.at(-1) && phases.push(phase);
  return { flows: flowsBy(parsed, findProof(parsed.network, rule, note, precisions)), phases };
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
