// Seeded days in the real service. An honest round is never called a contradiction, and a lost report is found out.
import { expect, test } from "vitest";
import { toVerdict } from "../../lib/proof/verify.ts";
import { checkInclusionProofs, checkReceipt } from "../../lib/signed/check-documents.ts";
import { compareReceipts, listProvenAmounts } from "../../lib/signed/compare-receipts.ts";
import { randomFrom } from "../../lib/support/random.ts";
import { ADMIN, iso, M, PUBLIC_KEY, rhine, worldWith } from "../functions/world.ts";

const MINUTE = 60_000;
const pinned = { key: PUBLIC_KEY };

async function clearAndShow(world) {
  await world.clear();
  const proofs = checkInclusionProofs(await world.all(`${M}/rounds/latest/proofs`), pinned);
  return { manifest: proofs[0].signed.manifest, amounts: proofs.flatMap(listProvenAmounts), isWhole: true };
}

function drawDates(random, now) {
  const start = now + random.pick([-2, 0, 0, 1, 3, 8]) * MINUTE;
  const end = Math.max(now, start) + random.pick([2, 5]) * MINUTE;
  return { ...(start !== now && { effectiveAt: iso(start) }), ...(random.below(3) === 0 && { expiresAt: iso(end) }) };
}

function drawReport(random, now) {
  const row = (link) => ({ link, capacity: `${random.below(4)}` });
  if (random.below(4) > 0) return { reports: [row(random.pick(["a1", "a1", "a2"]))], ...drawDates(random, now) };
  const ahead = { effectiveAt: iso(now + 4 * MINUTE) };
  return { reports: [{ ...row("a1"), ...drawDates(random, now) }, { ...row("a1"), ...ahead }, row("a2")] };
}

test("no report, plan, calendar, withdrawal or new version makes an honest round a contradiction", async () => {
  const statuses = new Set();
  for (let seed = 0; seed < 6; seed++) {
    const random = randomFrom(`receipts ${seed}`);
    const world = await worldWith();
    const receipts = new Map();
    const rounds = [];
    const keep = (answer) => receipts.set(answer.id, checkReceipt(answer, pinned));
    for (let step = 0; step < 30; step++) {
      world.time += random.pick([0, 1, MINUTE]);
      const event = random.below(12);
      if (event < 3) rounds.push(await clearAndShow(world));
      else if (event === 3 && receipts.size > 0) {
        keep(await world.ok(world.ann, "POST", `${M}/reports/${random.pick([...receipts.keys()])}/withdraw`));
      } else if (event === 4 && seed % 2 === 1) {
        const { links } = rhine();
        await world.ok(ADMIN, "PUT", M, rhine({ links: links.with(0, { ...links[0], operator: "bob" }) }));
        rounds.push(await clearAndShow(world));
        await world.ok(ADMIN, "PUT", M, rhine());
      } else keep(await world.ok(world.ann, "POST", `${M}/reports`, drawReport(random, world.time)));
      await world.deliver();
    }
    for (const round of rounds) {
      for (const receipt of receipts.values()) compareReceipts(round, [receipt]);
      const outcomes = compareReceipts(round, [...receipts.values()]);
      for (const { status } of outcomes) statuses.add(status);
      // With every receipt at hand, only a new version leaves a doubt.
      if (round.manifest.marketVersion === 1)
        expect(outcomes.filter(({ status }) => status === "unsettled")).toEqual([]);
    }
  }
  expect([...statuses].sort()).toEqual(["counted", "not in effect", "overridden", "unsettled"]);
});

test.each([
  ["nobody", () => {}, "is left out"],
  ["another operator", (world) => world.report(world.bob, { b1: "3" }), 'link "b1" as 3 from report r3'],
  ["a report for another link", (world) => world.report(world.ann, { a2: "3" }), 'link "a2" as 3 from report r3'],
  ["a report of another amount", (world) => world.report(world.ann, { a1: "3" }), "gave 4"],
])(
  "a report that a restore lost is found out, with a plan ahead and its number reused by %s",
  async (_, goOn, words) => {
    const [before, restored] = [await worldWith(), await worldWith()];
    for (const world of [before, restored]) {
      await world.report(world.ann, { a1: "9" });
      await world.report(world.ann, { a1: "0" }, { effectiveAt: iso(world.time + 60 * MINUTE) });
    }
    const lost = checkReceipt(await before.report(before.ann, { a1: "4" }), pinned);
    restored.time += MINUTE;
    await goOn(restored);
    const round = await clearAndShow(restored);
    const amounts = round.amounts.toReversed();
    const verdict = toVerdict(() => compareReceipts({ ...round, amounts }, [lost]));
    expect(verdict).toMatchObject({ condition: "receipt", message: expect.stringContaining(words) });
  },
);
