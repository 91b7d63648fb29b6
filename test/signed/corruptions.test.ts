import { describe, expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { toVerdict } from "../../lib/proof/verify.ts";
import {
  checkInclusionProof,
  checkInclusionProofs,
  checkRun,
  checkSignedResult,
} from "../../lib/signed/check-documents.ts";
import { manifestHash } from "../../lib/signed/manifest.ts";
import { TextColumn } from "../../lib/support/text-column.ts";
import { fanMarket, hubNetwork, newHouse, sha256 } from "./house.ts";

const [house, forger] = [newHouse(), newHouse()];
const options = { key: house.publicKey };
const market = fanMarket("20", ["1", "2.5", "9", "9", "9", undefined, "unlimited"]);
const result = solve(market);
const published = house.publish(result);

const checkWhole = (document, options) => checkSignedResult(parseResult(document), options);
const withEntry = (column, index, text) => TextColumn.from([...column].with(index, text));
const misallocate = (clearing) => ({ ...clearing, allocation: withEntry(clearing.allocation, 2, "4") });

/** The condition that fails, and then the message. One condition covers several checks, which the message tells apart. */
function faultAfter(check, document, corrupt = (_copy) => {}) {
  const copy = structuredClone(document);
  corrupt(copy);
  const { ok, condition, message } = toVerdict(() => check(copy, options));
  return ok ? "accepted" : `${condition}: ${message}`;
}

const NOT_SIGNED = /^signature: the manifest .* is not what the key \w+ signed/;
const NOT_PINNED = /^key: .* but \w+ is pinned/;
const OTHER_ROOT = /^root: link "e2" leads to the root/;
const OTHER_ROWS = /^root: the rows have the root/;
const OTHER_PROOF = /^manifest: the proof's hash is/;
const broken = (earlier, later) => new RegExp(`^chain: rounds "${earlier}" and "${later}" do not join`);

test("of many proofs, a later one cannot shelter behind the first one's signature", () => {
  const proofs = [0, 1, 2].map((index) => published.prove(index));
  expect(checkInclusionProofs(proofs, options)).toEqual(proofs);
  const other = house.publish(result, { secret: sha256("another") }).prove(2);
  other.signed.signature = proofs[0].signed.signature;
  expect(faultAfter(checkInclusionProofs, proofs, (copy) => copy.push(other))).toMatch(NOT_SIGNED);
});

describe("a link proof is refused for", () => {
  const signedWith = (corrupt) => (proof) => Object.assign(proof, house.publish(result, { corrupt }).prove(2));
  const lowerCapacity = ({ market, ...clearing }) => {
    const links = { ...market.links, capacity: withEntry(market.links.capacity, 2, "1") };
    return { ...clearing, market: { ...market, links } };
  };
  const callFull = (clearing) => ({ ...clearing, reason: clearing.reason.with(2, 0) });
  const weakKey = { publicKey: `01${"00".repeat(31)}`, signature: `01${"00".repeat(63)}` };

  test.each([
    ["another report", OTHER_ROOT, (proof) => Object.assign(proof, { report: "report-9" })],
    ["a scheduled amount added", OTHER_ROOT, (proof) => Object.assign(proof, { scheduled: "4" })],
    ["its neighbour's place", OTHER_ROOT, (proof) => Object.assign(proof, { index: 3 })],
    ["a path in reverse", OTHER_ROOT, (proof) => proof.path.reverse()],
    ["a path cut short", /^path: the path has 2 hashes/, (proof) => proof.path.pop()],
    ["a path too long", /^path: the path has 4 hashes/, (proof) => proof.path.push(proof.path[0])],
    ["a place past the end", /^path: the index is 10/, (proof) => Object.assign(proof, { index: 10 })],
    ["another round's name", NOT_SIGNED, (proof) => Object.assign(proof.signed.manifest, { round: "r2" })],
    ["a forger's own key", NOT_PINNED, (proof) => Object.assign(proof, forger.publish(result).prove(2))],
    ["a signed flow above the capacity", /^figure: .* above its capacity of 1/, signedWith(lowerCapacity)],
    ["a signed allocation that is not the flow", /^figure: .* allocation must be "4.125"/, signedWith(misallocate)],
    ["a signed reason that is not true", /^figure: .* reason must be "shared"/, signedWith(callFull)],
  ])("%s", (_, fault, corrupt) => {
    expect(faultAfter(checkInclusionProof, published.prove(2), corrupt)).toMatch(fault);
  });

  test.each(["twoWay", "reversed", "cost", "weight"])("%s added to format 1, whose leaf does not hold it", (field) => {
    const proof = { ...published.prove(2), [field]: /^(?:cost|weight)$/.test(field) ? "1" : true };
    expect(() => checkInclusionProof(proof, options)).toThrow(`${field}: a link's proof in format 1 has no such field`);
  });

  test("a format other than its manifest's, or a place past the end of a tree whose path would fit", () => {
    const resign = (change) => (proof) =>
      Object.assign(proof, { signed: house.signManifest({ ...proof.signed.manifest, ...change }) });
    expect(faultAfter(checkInclusionProof, published.prove(2), resign({ format: 2 }))).toMatch(
      /^manifest: the format is 1/,
    );
    const alone = house.publish(solve(fanMarket("1", ["1"]))).prove(0);
    expect(faultAfter(checkInclusionProof, alone, (proof) => Object.assign(proof, { index: 1 }))).toMatch(
      /^path: the index is 1/,
    );
  });

  test("a weighted flow that is spelt in other terms", () => {
    const proof = house.publish(solve(hubNetwork())).prove(1);
    const [above, below] = proof.flow.split("/").map(Number);
    const respell = (copy) => Object.assign(copy, { flow: `${2 * above}/${2 * below}` });
    expect(faultAfter(checkInclusionProof, proof, respell)).toMatch(/^figure: .* not in lowest terms/);
  });

  test.each([
    ["on a one-way link", solve(hubNetwork()), 0, /^figure: .* it is not two-way/],
    [
      "on an empty link",
      solve(hubNetwork({ nodes: ["port", "hub", "town"].map((id) => ({ id })) })),
      1,
      /^figure: .* "0", so it is not reversed/,
    ],
  ])("a signed reversal %s", (_, network, link, fault) => {
    const corrupt = ({ flows, ...clearing }) => ({
      ...clearing,
      flows: { ...flows, reversed: flows.reversed.with(link, 1) },
    });
    const proof = house.publish(network, { corrupt }).prove(link);
    expect(faultAfter(checkInclusionProof, proof)).toMatch(fault);
  });

  test("a key under which any message would pass, though none is pinned", () => {
    const proof = published.prove(2);
    Object.assign(proof.signed, weakKey);
    expect(faultAfter((copy) => checkInclusionProof(copy), proof)).toMatch(NOT_SIGNED);
  });
});

describe("a signed result is refused for", () => {
  test.each(Object.entries({ format: 2, rule: "egalitarian", unit: "t", lot: "1", total: "21", rows: 8 }))(
    "a signed manifest that misstates the %s",
    (field, value) => {
      const misstate = ({ signed }) =>
        Object.assign(signed, house.signManifest({ ...signed.manifest, [field]: value }));
      const fault = `^manifest: the (number of )?${field} is .*, but the manifest has ${JSON.stringify(value)}$`;
      expect(faultAfter(checkWhole, published.whole, misstate)).toMatch(new RegExp(fault));
    },
  );

  const replacedBy = (other) => (whole) => Object.assign(whole, other);

  test.each([
    [
      "a fair result of other reports",
      OTHER_ROWS,
      replacedBy(solve(fanMarket("20", ["1", "2.5", "8", "9", "9", undefined, "unlimited"]))),
    ],
    ["a slack demand changed", OTHER_PROOF, (whole) => Object.assign(whole.demanders[0], { demand: "99" })],
    ["its unit removed", /^manifest: the unit is/, (whole) => delete whole.unit],
    ["two equal links swapped", OTHER_ROWS, (whole) => whole.links.splice(2, 2, whole.links[3], whole.links[2])],
    ["a report slipped into the list", OTHER_PROOF, (whole) => whole.signed.reports.push("report-9")],
    ["a report that is not in the list", /^rows: setBy names report 5/, (whole) => whole.signed.setBy.fill(5)],
    ["a row left out of setBy", /^manifest: the length of setBy is 6/, (whole) => whole.signed.setBy.pop()],
    [
      "a signed but unfair allocation",
      /^figure: .* the proof gives "4.125"/,
      replacedBy(house.publish(result, { corrupt: misallocate }).whole),
    ],
    ["a forger's own key", NOT_PINNED, replacedBy(forger.publish(result).whole)],
  ])("%s", (_, fault, corrupt) => {
    expect(faultAfter(checkWhole, published.whole, corrupt)).toMatch(fault);
  });
});

describe("a run of rounds", () => {
  const roundAfter = (before, day, { signer = house, ...overrides } = {}) =>
    signer.publish(result, {
      round: `r${day}`,
      gate: `2026-03-0${day}T06:00:00.000Z`,
      previous: before ? manifestHash(before.signed.manifest) : null,
      ...overrides,
    }).round;
  const run = [];
  for (const day of [1, 2, 3, 4]) run.push(roundAfter(run.at(-1), day));

  test("is accepted newest first, with failed rounds between", () => {
    const items = [...run, { id: "r5", gate: "2026-03-02T12:00:00.000Z", status: "failed" }].reverse();
    expect(checkRun({ items, next: null }, options)).toEqual(run.map(({ signed }) => signed));
  });

  test.each([
    ["a round left out", broken("r1", "r3"), (rounds) => rounds.splice(1, 1)],
    ["a round repeated", broken("r4", "r4"), (rounds) => rounds.push(rounds[3])],
    [
      "a round signed anew",
      broken("r2", "r3"),
      (rounds) => rounds.splice(1, 1, roundAfter(run[0], 2, { secret: sha256("") })),
    ],
    [
      "a gate no later than the last",
      /^chain: .* gates are out of order/,
      (rounds) => rounds.push(roundAfter(run[3], 4, { round: "r5" })),
    ],
    ["a fork", broken("r4", "r5"), (rounds) => rounds.push(roundAfter(run[2], 5))],
    [
      "another market's round",
      /^chain: .* different markets/,
      (rounds) => rounds.push(roundAfter(run[3], 5, { market: "danube" })),
    ],
    ["a signature stripped", /^signature: round "r4" .* has no signature/, (rounds) => delete rounds[3].signed],
  ])("is refused for %s, pinned or not", (_, fault, corrupt) => {
    expect(faultAfter(checkRun, run, corrupt)).toMatch(fault);
    expect(faultAfter((rounds) => checkRun(rounds), run, corrupt)).toMatch(fault);
  });

  test("is refused for a forger's round at the end, pinned or not", () => {
    const forged = [...run, roundAfter(run[3], 5, { signer: forger })];
    expect(faultAfter(checkRun, forged)).toMatch(NOT_PINNED);
    expect(faultAfter((rounds) => checkRun(rounds), forged)).toMatch(/^key: .* with no handover/);
  });

  test("has no required countersignature unless each round carries it", () => {
    const check = (rounds) => checkRun(rounds, { witnesses: [forger.publicKey] });
    expect(faultAfter(check, run)).toBe(`witness: round "r1" has no countersignature by ${forger.publicKey}`);
  });

  test("with nothing published is not called accepted", () => {
    expect(() => checkRun({ items: [] })).toThrow("nothing to check");
  });
});

test("nothing of format 3 passes as signed, even by the house", () => {
  const periods = { start: "2027-03-01", length: "1 day", count: 1 };
  const { whole } = house.publish(solve(hubNetwork({ periods })));
  expect(faultAfter(checkWhole, whole)).toBe("format: a result with periods or priorities cannot be signed");

  const { prove } = house.publish(solve(hubNetwork()), { agents: "both" });
  for (const added of [{ delay: 1 }, { opening: "1" }, { closing: "1" }, { priority: 1 }, { taken: ["1"] }]) {
    for (const proof of [prove(0), prove(4)]) {
      expect(() => checkInclusionProof({ ...proof, ...added }, options)).toThrow(`${Object.keys(added)}: `);
    }
  }
});
