import { describe, expect, test } from "vitest";
import { auditSubject, clearByRule } from "../../../lib/analysis/audit/audit.ts";
import { parseSubject } from "../../../lib/analysis/subject.ts";
import { seeded } from "../../support/random.ts";
import { marketOf, seeds } from "../oracles.ts";
import { findingsOn } from "./findings.ts";

describe("the budget", () => {
  const wide = (() => {
    const { between } = seeded(1);
    const peaks = () => seeds(20).map(() => between(10, 99));
    return marketOf(
      peaks(),
      peaks(),
      seeds(90).map(() => [between(1, 20), between(1, 20), between(5, 40)]),
    );
  })();

  /** An audit on a clock that moves only while a market is cleared: in ten steps, a millisecond for each link. */
  function timed(options, slowdown = () => 1) {
    let [time, clearings] = [0, 0];
    const mechanism = ({ market, network }, checkTime) => {
      const step = (network.from.length / 10) * slowdown(clearings++);
      for (const _ of seeds(10)) {
        time += step;
        checkTime();
      }
      return clearByRule("edge-fair")({ market, network }, () => {});
    };
    const answer = auditSubject(parseSubject(wide), options, { mechanism, now: () => time });
    return { ...answer, spent: time - wide.links.length };
  }

  test("is shared by all the searches", () => {
    const { spent, outOfTime, findings } = timed({ seconds: 2 });
    expect(spent).toBeLessThanOrEqual(2000);
    expect(outOfTime).toBe(true);
    const trials = findings.filter(({ basis }) => basis === "sampled").map((finding) => finding.trials);
    expect(trials).toHaveLength(6);
    // There is time for 22 clearings of the whole market.
    expect(Math.min(...trials)).toBe(3);
  });

  test("that is too short for one clearing leaves those properties untested, but for consistency on districts", () => {
    const { spent, findings } = timed({ seconds: 0.085, trials: 50 });
    expect(spent).toBeLessThan(90);
    const verdicts = Object.fromEntries(
      findings.map(({ property, verdict, basis }) => [property, `${verdict} ${basis}`]),
    );
    expect(verdicts).toMatchObject({
      "link-no-envy": "holds proven",
      consistency: "holds sampled",
      strategyproofness: "untested null",
    });
  });

  test("stops a clearing that takes far longer than the first", () => {
    expect(timed({ seconds: 1 }, (clearing) => (clearing === 0 ? 1 : 50)).spent).toBeLessThan(1500);
  });

  test("districts show that the egalitarian rule is not consistent", () => {
    const { counterexample } = findingsOn(wide, { rule: "egalitarian", trials: 20 }).consistency;
    expect(counterexample.kept).toHaveLength(40);
    expect(counterexample.kept).toEqual(expect.arrayContaining(counterexample.links.map(({ id }) => id)));
  });
});
