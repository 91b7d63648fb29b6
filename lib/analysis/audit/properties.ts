import type { Rule } from "../../legacy/market/market.ts";
import { lorenzDominance } from "./dominance.ts";
import { maximumFlow, paretoEfficiency } from "./efficiency.ts";
import { linkEqualTreatment, linkNoEnvy, nodeEqualTreatment, nodeNoEnvy } from "./envy.ts";
import type { Search } from "./inquiry.ts";
import {
  groupStrategyproofness,
  operatorStrategyproofness,
  strategyproofness,
  strongInvariance,
} from "./misreports.ts";
import type { Agents } from "./options.ts";
import { ranking } from "./ranking.ts";
import { consistency, continuity, symmetry } from "./stability.ts";

export interface Definition {
  readonly search: Search;
  readonly isPromised: (rule: Rule, agents: Agents) => boolean;
  /** What one trial of a sampling search tries. */
  readonly trial?: string;
  /** Every trial clears the whole market. */
  readonly isSlow?: true;
}

type Promised = Definition["isPromised"];
const always: Promised = () => true;
const never: Promised = () => false;
const edgeFair: Promised = (rule) => rule === "edge-fair";
const egalitarian: Promised = (rule) => rule === "egalitarian";
const truthful: Promised = (rule, agents) => rule === "edge-fair" || agents === "nodes";

/** In the order of the report, which is also that of the first turns. */
export const PROPERTIES = {
  "maximum-flow": { search: maximumFlow, isPromised: always },
  "pareto-efficiency": { search: paretoEfficiency, isPromised: always },
  "link-no-envy": { search: linkNoEnvy, isPromised: edgeFair },
  "link-equal-treatment": { search: linkEqualTreatment, isPromised: edgeFair },
  "node-no-envy": { search: nodeNoEnvy, isPromised: egalitarian },
  "node-equal-treatment": { search: nodeEqualTreatment, isPromised: egalitarian },
  ranking: { search: ranking, isPromised: always },
  "lorenz-dominance": { search: lorenzDominance, isPromised: never, trial: "threshold" },
  consistency: { search: consistency, isPromised: edgeFair, trial: "reduced problem" },
  "strong-invariance": { search: strongInvariance, isPromised: truthful, trial: "changed report", isSlow: true },
  strategyproofness: { search: strategyproofness, isPromised: truthful, trial: "misreport", isSlow: true },
  "group-strategyproofness": {
    search: groupStrategyproofness,
    isPromised: truthful,
    trial: "joint misreport",
    isSlow: true,
  },
  "operator-strategyproofness": {
    search: operatorStrategyproofness,
    isPromised: never,
    trial: "joint misreport",
    isSlow: true,
  },
  symmetry: { search: symmetry, isPromised: always, trial: "reordering", isSlow: true },
  continuity: { search: continuity, isPromised: always, trial: "tiny change", isSlow: true },
} satisfies Record<string, Definition>;

export type Property = keyof typeof PROPERTIES;
