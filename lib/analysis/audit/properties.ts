// The paper's properties, and which of them carry over to a market with transit, costs or weights.
import type { Agents, Rule } from "../../market/market-schema.ts";
import { checkConsistency } from "./consistency.ts";
import { checkLorenzDominance } from "./dominance.ts";
import { checkMaximumFlow, checkParetoEfficiency } from "./efficiency.ts";
import { checkLinkEqualTreatment, checkLinkNoEnvy, checkNodeEqualTreatment, checkNodeNoEnvy } from "./envy.ts";
import type { Search } from "./inquiry.ts";
import {
  checkGroupStrategyproofness,
  checkOperatorStrategyproofness,
  checkStrategyproofness,
  checkStrongInvariance,
} from "./misreports.ts";
import { checkRanking } from "./ranking.ts";
import { checkContinuity, checkSymmetry } from "./stability.ts";

/** What decides which properties are promised. */
export interface Setting {
  readonly rule: Rule;
  readonly agents: Agents;
  readonly hasTransit: boolean;
  readonly hasCosts: boolean;
  readonly hasLinkWeights: boolean;
  readonly hasNodeWeights: boolean;
  /** Whether the market names operators, and the guarantee for sums covers them all. */
  readonly coversOperators: boolean;
}

export interface Definition {
  readonly search: Search;
  readonly isPromised: (setting: Setting) => boolean;
  /** How the property differs here from the paper's, if it does. */
  readonly note?: (setting: Setting) => string | false;
  /** What one trial of a sampling search tries. */
  readonly trial?: string;
  /** Every trial clears the whole market. */
  readonly isSlow?: true;
}

const always = (): boolean => true;
const edgeFair = ({ rule }: Setting): boolean => rule === "edge-fair";
const egalitarian = ({ rule }: Setting): boolean => rule === "egalitarian";
const linksMayCircle = ({ hasTransit, agents }: Setting): boolean => hasTransit && agents !== "nodes";

function noteLinkTerms({ hasCosts, hasLinkWeights }: Setting): string | false {
  const terms = [hasCosts && "among links of equal cost", hasLinkWeights && "for flow divided by weight"].filter(
    Boolean,
  );
  return terms.length > 0 && `Carries over only ${terms.join(", and ")}.`;
}

function noteNodeWeights({ hasNodeWeights }: Setting): string | false {
  return hasNodeWeights && "Carries over only for a node's total divided by its weight.";
}

/** In the order of the report, which is also that of the first turns. */
export const PROPERTIES = {
  "maximum-flow": { search: checkMaximumFlow, isPromised: always },
  "pareto-efficiency": {
    search: checkParetoEfficiency,
    isPromised: (setting) => !linksMayCircle(setting),
    note: (setting) => linksMayCircle(setting) && "Does not carry over: links would gain by circles and detours.",
  },
  "link-no-envy": { search: checkLinkNoEnvy, isPromised: edgeFair, note: noteLinkTerms },
  "link-equal-treatment": { search: checkLinkEqualTreatment, isPromised: edgeFair, note: noteLinkTerms },
  "node-no-envy": { search: checkNodeNoEnvy, isPromised: egalitarian, note: noteNodeWeights },
  "node-equal-treatment": { search: checkNodeEqualTreatment, isPromised: egalitarian, note: noteNodeWeights },
  ranking: {
    search: checkRanking,
    isPromised: always,
    note: ({ hasCosts, hasLinkWeights, hasNodeWeights }) =>
      (hasCosts || hasLinkWeights || hasNodeWeights) && "Carries over only where costs and weights are the same too.",
  },
  "lorenz-dominance": {
    search: checkLorenzDominance,
    isPromised: () => false,
    note: ({ hasTransit, hasLinkWeights }) =>
      (hasTransit || hasLinkWeights) && "Does not carry over: it compares plain flows that add up to the same.",
    trial: "threshold",
  },
  consistency: {
    search: checkConsistency,
    isPromised: edgeFair,
    note: ({ hasTransit }) => hasTransit && "Carries over if the rest must still feed and empty the links that leave.",
    trial: "reduced problem",
  },
  "strong-invariance": { search: checkStrongInvariance, isPromised: always, trial: "changed report", isSlow: true },
  strategyproofness: { search: checkStrategyproofness, isPromised: always, trial: "misreport", isSlow: true },
  "group-strategyproofness": {
    search: checkGroupStrategyproofness,
    isPromised: always,
    trial: "joint misreport",
    isSlow: true,
  },
  "operator-strategyproofness": {
    search: checkOperatorStrategyproofness,
    isPromised: ({ coversOperators }) => coversOperators,
    note: () =>
      "Is not in the paper. It is promised where every operator's links leave one node or enter one, or it has only supplies or only demands.",
    trial: "joint misreport",
    isSlow: true,
  },
  symmetry: { search: checkSymmetry, isPromised: always, trial: "reordering", isSlow: true },
  continuity: { search: checkContinuity, isPromised: always, trial: "tiny change", isSlow: true },
} satisfies Record<string, Definition>;

export type Property = keyof typeof PROPERTIES;
