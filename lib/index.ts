export { type Audit, audit, type Finding, type NetworkAudit } from "./analysis/audit/audit.ts";
export type { AuditOptions, NetworkAuditOptions } from "./analysis/audit/options.ts";
export type { Changes, NetworkChanges } from "./analysis/changes.ts";
export { type Comparison, compareRules } from "./analysis/compare-rules.ts";
export { type Decomposition, decompose, type PeriodDecomposition } from "./analysis/decompose.ts";
export {
  type Explanation,
  explain,
  type NetworkExplanation,
  type PeriodExplanation,
  type PeriodReasons,
  type Reasons,
  type RunsExplanation,
  reasons,
} from "./analysis/explain.ts";
export { explainNode, type NodeExplanation } from "./analysis/explain-node.ts";
export { type WhatIf, whatIf } from "./analysis/what-if.ts";
export type { MarketInput, NetworkInput, PeriodInput, Rule } from "./market/market-schema.ts";
export type { Allocation, NetworkResult, PeriodResult, Reason, Result } from "./market/result-schema.ts";
export { Rejection } from "./proof/rejection.ts";
export { type Verdict, verify } from "./proof/verify.ts";
export { type SolveOptions, solve } from "./solve.ts";
export { type Fault, InputError } from "./support/input-error.ts";
