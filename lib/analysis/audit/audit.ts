// Tests the paper's properties on one market. Every search has its own stream of choices from the seed, and the one that
// has used the least time takes the next turn, so the budget decides how far each gets and never what it tries.

import type { Rule } from "../../legacy/market/market.ts";
import { parseWith } from "../../support/input-error.ts";
import { randomFrom } from "../../support/random.ts";
import { counted } from "../../support/text.ts";
import { clear } from "../outcome.ts";
import { type MarketOrResult, ruleFor, type Subject, subjectOf } from "../subject.ts";
import type { Counterexample } from "./counterexample.ts";
import { type Conclusion, Inquiry, type Mechanism, OutOfTime, type Trials } from "./inquiry.ts";
import { type Agents, type AuditOptions, auditOptionsSchema } from "./options.ts";
import { type Definition, PROPERTIES, type Property } from "./properties.ts";

export interface Finding {
  readonly property: Property;
  /** "untested" means that the time ran out before the first trial, or that the market names no operators. */
  readonly verdict: "holds" | "fails" | "untested";
  /** "proven" is certain for this market, by an exhaustive check or a counterexample. */
  readonly basis: "proven" | "sampled" | null;
  /** Whether the rule is meant to have the property on every market. */
  readonly promised: boolean;
  /** The trials that it passed. */
  readonly trials: number;
  readonly sentence: string;
  readonly counterexample: Counterexample | null;
}

export interface Audit {
  /** False if a promised property fails. */
  readonly ok: boolean;
  readonly rule: Rule;
  readonly agents: Agents;
  readonly seed: string;
  /** Whether the time cut a search short. If not, the same seed gives the same audit again. */
  readonly outOfTime: boolean;
  readonly findings: readonly Finding[];
}

/** A slow search starts as if it had used this part of the budget, so that it cannot crowd out the quick ones. */
const HANDICAP = 0.05;

interface Run {
  readonly property: Property;
  readonly steps: Trials;
  trials: number;
  time: number;
  conclusion?: Conclusion;
}

/** Tests each of the paper's properties on a market, with a counterexample for each that fails. */
export function audit(document: MarketOrResult, options: AuditOptions = {}): Audit {
  return auditSubject(subjectOf(document), options);
}

/** A test may stand in a rule or a clock of its own. */
export function auditSubject(
  subject: Subject,
  options: AuditOptions,
  standIns: { readonly mechanism?: Mechanism; readonly now?: () => number } = {},
): Audit {
  const {
    agents = subject.market.agents ?? "links",
    seed,
    seconds,
    trials,
    ...rest
  } = parseWith(auditOptionsSchema, options);
  const rule = ruleFor(subject, rest);
  const byRule: Mechanism = ({ market, network }, checkTime) => clear(market, network, rule, checkTime);
  const { mechanism = byRule, now = () => performance.now() } = standIns;
  const inquiry = new Inquiry(subject, mechanism, { agents, seconds, trials, now });
  const runs = (Object.keys(PROPERTIES) as Property[]).map((property): Run => {
    const { isSlow }: Definition = PROPERTIES[property];
    return {
      property,
      steps: stepsOf(inquiry, property, seed),
      trials: 0,
      time: isSlow ? 1000 * seconds * HANDICAP : 0,
    };
  });
  const outOfTime = takeTurns(inquiry, runs);
  const findings = runs.map((run) => findingOf(run, rule, agents));
  const ok = !findings.some(({ promised, verdict }) => promised && verdict === "fails");
  return { ok, rule, agents, seed, outOfTime, findings };
}

function* stepsOf(inquiry: Inquiry, property: Property, seed: string): Trials {
  const search = PROPERTIES[property].search(inquiry, randomFrom(`${property} ${seed}`));
  return "sentence" in search ? search : yield* search;
}

/** Returns whether the time cut any run short. */
function takeTurns(inquiry: Inquiry, runs: readonly Run[]): boolean {
  const { now } = inquiry.terms;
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

function findingOf({ property, trials, conclusion }: Run, rule: Rule, agents: Agents): Finding {
  const { isPromised, trial = "trial" }: Definition = PROPERTIES[property];
  const finding = (verdict: Finding["verdict"], basis: Finding["basis"], sentence: string): Finding => ({
    property,
    verdict,
    basis,
    promised: isPromised(rule, agents),
    trials,
    sentence,
    counterexample: conclusion?.counterexample ?? null,
  });
  if (conclusion?.isUntested) return finding("untested", null, conclusion.sentence);
  if (conclusion) return finding(conclusion.counterexample ? "fails" : "holds", "proven", conclusion.sentence);
  if (trials === 0) return finding("untested", null, "There was not enough time for it.");
  return finding("holds", "sampled", `No counterexample in ${counted(trials, trial)}.`);
}
