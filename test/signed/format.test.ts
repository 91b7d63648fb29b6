// The format as docs/signed-rounds.md states it, written again from that page with node:crypto alone.
import { createPublicKey, verify } from "node:crypto";
import { expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkInclusionProof } from "../../lib/signed/check-inclusion.ts";
import { checkSignedResult } from "../../lib/signed/check-result.ts";
import { manifestBytes, manifestSchema } from "../../lib/signed/manifest.ts";
import { parsePublicKey } from "../../lib/signed/public-key.ts";
import { toSignedResult } from "../../lib/signed/signed-result.ts";
import { flowsOf } from "../support/cases.ts";
import { smallMarket } from "../support/random.ts";
import { fanMarket, newHouse, sha256 } from "./house.ts";

const house = newHouse();

/** The recursive definition in RFC 6962, section 2.1. */
function treeHash(leaves) {
  if (leaves.length <= 1) return leaves[0] ?? sha256("");
  const split = 2 ** Math.ceil(Math.log2(leaves.length) - 1);
  return sha256(`\x01${treeHash(leaves.slice(0, split))}${treeHash(leaves.slice(split))}`);
}

const sortedJson = (value) =>
  JSON.stringify(value, (_, inner) =>
    inner?.constructor === Object
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );

test.each([0, 1, 2, 3, 4, 5, 7, 8, 9, 21, 33])(
  "%i rows hash and sign as documented, in chunks of any size",
  (count) => {
    const result = solve(
      fanMarket(
        "50",
        Array.from({ length: count }, (_, index) => `${index}.5`),
      ),
    );
    for (const chunkRows of [1, 4, 64]) {
      const { whole, prove } = house.publish(result, { chunkRows });
      const { signed, links, ...rest } = whole;
      const { manifest, signature, publicKey, ...opening } = signed;
      const leaves = links.map(({ id, from, to, capacity, level, allocation, reason }, row) => {
        const salt = sha256(`\x03${opening.secret}${row}`).slice(0, 32);
        const report = opening.reports[opening.setBy[row]] ?? null;
        const figures = [capacity, level, flowsOf(whole)[row], allocation, reason, null];
        return sha256(`\x00${JSON.stringify([salt, "link", id, report, from, to, ...figures])}`);
      });
      expect(manifest.root).toBe(treeHash(leaves));
      expect(manifest.proofHash).toBe(sha256(`\x04${sortedJson([opening, rest])}`));
      const message = Buffer.from(`edgefair manifest\n${sortedJson(manifest)}`);
      expect(verify(null, message, createPublicKey(house.pem), Buffer.from(signature, "hex"))).toBe(true);
      if (chunkRows !== 4) continue;
      for (let index = 0; index < count; index++) {
        expect(checkInclusionProof(prove(index), { key: publicKey }).id).toBe(`e${index}`);
      }
    }
  },
);

test("every row of seeded markets has a proof, for links and for nodes, under both rules", () => {
  for (let seed = 0; seed < 16; seed++) {
    const amount = seed % 4 === 3 ? (random) => `${random.between(0, 9)}/${random.between(1, 7)}` : undefined;
    const result = solve(smallMarket(seed, { amount }), { rule: seed % 2 ? "egalitarian" : "edge-fair" });
    const { whole, prove } = house.publish(result, { agents: "nodes" });
    expect(toSignedResult(checkSignedResult(parseResult(whole), { key: house.publicKey }))).toEqual(whole);
    [...result.links, ...result.suppliers, ...result.demanders].forEach((row, index) => {
      expect(checkInclusionProof(prove(index))).toMatchObject(row);
    });
  }
});

test("a long flow is stored once, and its proof still shows it whole", () => {
  const supply = `${"7".repeat(60)}/${"1".repeat(58)}3`;
  const result = solve(fanMarket(supply, ["100", "100", "100"]));
  const { prove } = house.publish(result);
  const proof = checkInclusionProof(prove(1));
  expect(proof.flow).toBe(result.levels[1]);
  expect(() => checkInclusionProof({ ...proof, flow: `${proof.flow}1` })).toThrow("leads to the root");
});

test("a proof holds nothing of another row, and its hashes change with the secret", () => {
  const result = solve(fanMarket("1000000", ["31337.25", "42424.75", "900000"]));
  const proof = house.publish(result).prove(0);
  expect(JSON.stringify(proof)).not.toMatch(new RegExp(`42424\\.75|"e1"|${sha256("a secret")}`));
  const other = house.publish(result, { secret: sha256("another") }).prove(0);
  const hashesOf = ({ path, salt, signed }) => [...path, salt, signed.manifest.root, signed.manifest.proofHash];
  expect(hashesOf(proof).filter((hash) => hashesOf(other).includes(hash))).toEqual([]);
});

test("the longest manifest fits in what KMS signs", () => {
  const { manifest } = house.publish(solve(fanMarket("1", ["1"])));
  const longest = (field) => (manifestSchema.shape[field].unwrap?.() ?? manifestSchema.shape[field]).maxLength;
  const widest = { ...manifest, marketVersion: Number.MAX_SAFE_INTEGER, rows: 2 ** 31 - 1, previous: manifest.root };
  for (const field of ["market", "round", "unit"]) widest[field] = "\x01".repeat(longest(field));
  for (const field of ["total", "lot"]) widest[field] = "9".repeat(longest(field));
  expect(manifestBytes(manifestSchema.parse(widest)).length).toBeLessThan(4096);
  const denominator = limits.denominatorDigits + limits.amountPlaces;
  expect(longest("total")).toBeGreaterThan(2 * denominator + limits.amountDigits + `${limits.nodes}/`.length);
});

test("a public key is read from hex, PEM or JSON, but never from a signed document", () => {
  const { publicKey, pem } = house;
  for (const text of [`${publicKey.toUpperCase()}\n`, pem, JSON.stringify({ publicKey })]) {
    expect(parsePublicKey(text)).toBe(publicKey);
  }
  const { round } = house.publish(solve(fanMarket("1", ["1"])));
  expect(() => parsePublicKey(JSON.stringify(round))).toThrow("is a signed document");
  expect(() => parsePublicKey(pem.replace("MCow", "MCsw"))).toThrow("is not an Ed25519 public key");
  expect(() => parsePublicKey("hello")).toThrow("is not a public key");
});
