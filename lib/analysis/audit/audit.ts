// Tests the paper's properties on one market. Every search has its own stream of choices from the seed, and the one that
// has used the least time takes the next turn, so the budget decides how far each gets and never what it tries.
import { hasTwoLists } from "../../market/market.ts";
import type { Agents, Rule } from "../../market/market-schema.ts";
import { toNetwork } from "../../market/network.ts";
import { checkProof } from "../../proof/check.ts";
import { findProof } from "../../solver/find-proof.ts";
import { parseWith } from "../../support/input-error.ts";
import { randomFrom } from "../../support/random.ts";
import { counted } from "../../support/text.ts";
import type { Changes, NetworkChanges } from "../changes.ts";
import {
  type AnyDocument,
  chooseRule,
  type MarketOrResult,
  type PeriodsOrResult,
  parseSubject,
  type Subject,
} from "../subject.ts";
import { type Conclusion, type Counterexample, Inquiry, type Mechanism, OutOfTime, type Trials } from "./inquiry.ts";
import { type AuditOptions, auditOptionsSchema, type NetworkAuditOptions } from "./options.ts";
import { type Definition, PROPERTIES, type Property, type Setting } from "./properties.ts";

export interface Finding<Replay = Changes> {
  readonly property: Property;
  /** "untested" means that the time ran out before the first trial, or that the property does not apply. */
  readonly verdict: "holds" | "fails" | "untested";
  /** "proven" is certain for this market, by an exhaustive check or a counterexample. */
  readonly basis: "proven" | "sampled" | null;
  /** Whether the rule is meant to have the property on this market, whatever its amounts. */
  readonly promised: boolean;
  /** For a market with transit, costs, weights or priorities: whether the paper's property carries over, and in what form. */
  readonly carriesOver?: string;
  /** The trials that it passed. */
  readonly trials: number;
  readonly sentence: string;
  readonly counterexample: Counterexample<Replay> | null;
}

export interface NetworkAudit<Replay = Changes> {
  /** False if a promised property fails. */
  readonly ok: boolean;
  readonly rule: Rule;
  readonly agents: Agents;
  readonly seed: string;
  /** Whether the time cut a search short. If not, the same seed gives the same audit again. */
  readonly outOfTime: boolean;
  readonly findings: readonly Finding<Replay>[];
}

/** The same, where only one kind of agent reports. */
export interface Audit extends NetworkAudit {
  readonly agents: "links" | "nodes";
}

export const AS_IN_THE_PAPER = "Carries over as it stands.";

/** A slow search starts as if it had used this part of the budget, so that it cannot crowd out the quick ones. */
const HANDICAP = 0.05;

interface Run {
  readonly property: Property;
  readonly steps: Trials;
  trials: number;
  time: number;
  conclusion?: Conclusion;
}

/**
 * Tests each of the paper's properties on a market, with a counterexample for each that fails.
 *
 * @example
 * audit(market, { seconds: 30 }).findings.filter(({ verdict }) => verdict === "fails");
 */
export function audit(document: MarketOrResult, options?: AuditOptions): Audit;
export function audit(document: PeriodsOrResult, options?: NetworkAuditOptions): NetworkAudit<NetworkChanges>;
export function audit(document: AnyDocument, options?: NetworkAuditOptions): NetworkAudit;
// Last, because `ReturnType<typeof audit>` goes by the last signature.
export function audit(document: MarketOrResult, options?: AuditOptions): Audit;
export function audit(document: AnyDocument, options: NetworkAuditOptions = {}): NetworkAudit<NetworkChanges> {
  return auditSubject(parseSubject(document), options);
}

/** The rule itself, with the checker behind it. */
export function clearByRule(rule: Rule): Mechanism {
  return ({ market, network }, checkTime) => {
    const proof = findProof(network, rule, checkTime);
    checkTime();
    return { network, proof, flows: checkProof(market, network, proof) };
  };
}

/** A test may stand in a rule or a clock of its own. */
export function auditSubject(
  subject: Subject,
  options: NetworkAuditOptions,
  standIns: { readonly mechanism?: Mechanism; readonly now?: () => number } = {},
): NetworkAudit {
  const { settings } = subject.market;
  const {
    agents = settings.agents ?? "links",
    seed,
    seconds,
    trials,
    ...rest
  } = parseWith(auditOptionsSchema, options);
  const rule = chooseRule(subject, rest);
  const market = { ...subject.market, settings: { ...settings, agents } };
  const { mechanism = clearByRule(rule), now = () => performance.now() } = standIns;
  const inquiry = new Inquiry({ market, network: toNetwork(market) }, mechanism, { seconds, trials, now });
  const properties = (Object.keys(PROPERTIES) as Property[]).filter((property) => {
    const { since }: Definition = PROPERTIES[property];
    return since === undefined || since <= inquiry.network.format;
  });
  const runs = properties.map((property): Run => {
    const { isSlow }: Definition = PROPERTIES[property];
    return {
      property,
      steps: startSearch(inquiry, property, seed),
      trials: 0,
      time: isSlow ? 1000 * seconds * HANDICAP : 0,
    };
  });
  const outOfTime = takeTurns(inquiry, runs);
  const setting = describeSetting(inquiry, rule);
  const findings = runs.map((run) => toFinding(run, setting, inquiry.network.format));
  const ok = !findings.some(({ promised, verdict }) => promised && verdict === "fails");
  return { ok, rule, agents, seed, outOfTime, findings };
}

function* startSearch(inquiry: Inquiry, property: Property, seed: string): Trials {
  const search = PROPERTIES[property].search(inquiry, randomFrom(`${property} ${seed}`));
  return "sentence" in search ? search : yield* search;
}

/** Returns whether the time cut any run short. */
function takeTurns(inquiry: Inquiry, runs: readonly Run[]): boolean {
  const { now } = inquiry.budget;
  const active = new Set(runs);
  let outOfTime = false;
  while (active.size > 0) {
    const run = [...active].reduce((least, other) => (other.time < least.time ? other : least));
    const start = now();
    try {
      inquiry.checkTime();
      const step = run.steps.next();
      if (step.done) {
        run.conclusion = step.value;
        active.delete(run);
      } else run.trials++;
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      outOfTime = true;
      active.delete(run);
    }
    run.time += now() - start;
  }
  return outOfTime;
}

function describeSetting(inquiry: Inquiry, rule: Rule): Setting {
  const { settings, nodes, links } = inquiry.market;
  const { agents } = inquiry;
  return {
    rule,
    agents: inquiry.reporting,
    hasTransit: !hasTwoLists(inquiry.market),
    hasCosts: !links.cost.isBlank,
    hasLinkWeights: !links.weight.isBlank,
    hasNodeWeights: !nodes.weight.isBlank,
    hasClasses: inquiry.network.priority !== undefined,
    hasPeriods: settings.periods !== undefined,
    hasDelays: !links.delay.isBlank,
    coversOperators:
      agents.some((agent) => inquiry.owner(agent) !== "") &&
      inquiry.uncovered.size === 0 &&
      agents.every((agent) => inquiry.isCovered(agent)),
  };
}

function toFinding({ property, trials, conclusion }: Run, setting: Setting, format: number): Finding {
  const { isPromised, note, trial = "trial" }: Definition = PROPERTIES[property];
  const finding = (verdict: Finding["verdict"], basis: Finding["basis"], sentence: string): Finding => ({
    property,
    verdict,
    basis,
    promised: isPromised(setting),
    ...(format > 1 && { carriesOver: note?.(setting) || AS_IN_THE_PAPER }),
    trials,
    sentence,
    counterexample: conclusion?.counterexample ?? null,
  });
  if (conclusion?.isUntested) return finding("untested", null, conclusion.sentence);
  if (conclusion) return finding(conclusion.counterexample ? "fails" : "holds", "proven", conclusion.sentence);
  if (trials === 0) return finding("untested", null, "There was not enough time for it.");
  return finding("holds", "sampled", `No counterexample in ${counted(trials, trial)}.`);
}
