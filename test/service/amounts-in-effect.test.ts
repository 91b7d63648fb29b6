import { expect, test } from "vitest";
import { holdingOffer, stillStanding } from "../../lib/service/rounds/amounts-in-effect.ts";
import { seeded } from "../support/random.ts";

test("what a round keeps gives the same amount as the whole history would, at every later time", () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = seeded(seed);
    const history = [];
    let kept = [];
    for (let time = 0; time < 30; time++) {
      for (let count = random.between(0, time < 20 ? 2 : 0); count > 0; count--) {
        const effectiveAt = time + random.pick([0, 0, 1, 3]);
        const expiresAt = random.pick([null, effectiveAt + 1, effectiveAt + 5]);
        history.push({ amount: "1", report: { sequence: history.length, effectiveAt, expiresAt } });
        kept = [history.at(-1), ...kept];
      }
      kept = stillStanding(kept, time);
      const inEffect = history.filter(({ report }) => report.effectiveAt <= time && time < (report.expiresAt ?? 99));
      const last = inEffect.sort((a, b) => a.report.effectiveAt - b.report.effectiveAt).at(-1);
      expect(holdingOffer(kept, time), `seed ${seed}`).toBe(last);
    }
    expect(kept.length).toBeLessThan(2);
  }
});
