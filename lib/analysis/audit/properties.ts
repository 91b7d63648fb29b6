// The paper's properties, and which of them carry over to a market with transit, costs, weights, priorities or periods.
import type { Agents, Rule } from "../../market/market-schema.ts";
import { checkConsistency } from "./consistency.ts";
import { checkLorenzDominance } from "./dominance.ts";
import { checkMaximumFlow, checkParetoEfficiency } from "./efficiency.ts";
import {
  checkLinkEqualTreatment,
  checkLinkNoEnvy,
  checkNodeEqualTreatment,
  checkNodeNoEnvy,
  checkPriorities,
} from "./envy.ts";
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
  /** Openings and closings are classes too. */
  readonly hasClasses: boolean;
  readonly hasPeriods: boolean;
  readonly hasDelays: boolean;
  /** Whether the market has operators or periods, and the guarantee for sums covers everyone. */
  readonly coversOperators: boolean;
}

export interface Definition {
  readonly search: Search;
  readonly isPromised: (setting: Setting) => boolean;
  /** How the property differs here from the paper's, if it does. */
  readonly note?: (setting: Setting) => string | false;
  /** The first result format whose audits have it. */
  readonly since?: 3;
  /** What one trial of a sampling search tries. */
  readonly trial?: string;
  /** Every trial clears the whole market. */
  readonly isSlow?: true;
}

const always = (): boolean => true;
const edgeFair = ({ rule }: Setting): boolean => rule === "edge-fair";
const egalitarian = ({ rule }: Setting): boolean => rule === "egalitarian";
const linksMayCircle = ({ hasTransit, agents }: Setting): boolean => hasTransit && agents !== "nodes";

function noteLimits(...limits: (string | false)[]): string | false {
  const given = limits.filter(Boolean);
  return given.length > 0 && `Carries over only ${given.join(", and ")}.`;
}

function noteLinkTerms({ hasCosts, hasLinkWeights, hasClasses }: Setting): string | false {
  return noteLimits(
    hasCosts && "among links of equal cost",
    hasLinkWeights && "for flow divided by weight",
    hasClasses && "where every priority is served as well",
  );
}

function noteNodeTerms({ hasNodeWeights, hasClasses }: Setting): string | false {
  return noteLimits(hasNodeWeights && "for a node's total divided by its weight", hasClasses && "within one priority");
}

function noteSums({ hasPeriods, hasDelays }: Setting): string {
  if (hasDelays) {
    return "Is not in the paper. With delays, even one link may raise its sum over the periods. It is promised where every operator has only supplies or only demands.";
  }
  return `Is not in the paper. It is promised${hasPeriods ? ", period by period," : ""} where every operator's links leave one node or enter one, or it has only supplies or only demands.`;
}

/** In the order of the report, which is also that of the first turns. */
export const PROPERTIES = {
  "maximum-flow": { search: checkMaximumFlow, isPromised: always },
  priorities: {
    search: checkPriorities,
    isPromised: always,
    note: () => "Is not in the paper. Openings come first, and closings without a priority last.",
    since: 3,
  },
  "pareto-efficiency": {
    search: checkParetoEfficiency,
    isPromised: (setting) => !linksMayCircle(setting),
    note: (setting) => linksMayCircle(setting) && "Does not carry over: links would gain by circles and detours.",
  },
  "link-no-envy": { search: checkLinkNoEnvy, isPromised: edgeFair, note: noteLinkTerms },
  "link-equal-treatment": { search: checkLinkEqualTreatment, isPromised: edgeFair, note: noteLinkTerms },
  "node-no-envy": { search: checkNodeNoEnvy, isPromised: egalitarian, note: noteNodeTerms },
  "node-equal-treatment": { search: checkNodeEqualTreatment, isPromised: egalitarian, note: noteNodeTerms },
  ranking: {
    search: checkRanking,
    isPromised: always,
    note: ({ hasCosts, hasLinkWeights, hasNodeWeights, hasClasses }) =>
      noteLimits(
        (hasCosts || hasLinkWeights || hasNodeWeights) && "where costs and weights are the same too",
        hasClasses && "within one priority",
      ),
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
    note: noteSums,
    trial: "joint misreport",
    isSlow: true,
  },
  symmetry: { search: checkSymmetry, isPromised: always, trial: "reordering", isSlow: true },
  continuity: { search: checkContinuity, isPromised: always, trial: "tiny change", isSlow: true },
} satisfies Record<string, Definition>;

export type Property = keyof typeof PROPERTIES;
