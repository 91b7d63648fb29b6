// The formats as docs/signed-formats.md states them, written again from that page with node:crypto alone.
import { createPublicKey, verify } from "node:crypto";
import { expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkInclusionProof, checkInclusionProofs, checkSignedResult } from "../../lib/signed/check-documents.ts";
import { parsePublicKey } from "../../lib/signed/house-key.ts";
import { manifestBytes, manifestSchema } from "../../lib/signed/manifest.ts";
import { toSignedResult } from "../../lib/signed/signed-result.ts";
import { smallMarket, smallNetwork } from "../support/random.ts";
import { fanMarket, hubNetwork, newHouse, sha256 } from "./house.ts";
import { countersign, newKey, newKeyring } from "./keys.ts";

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

const messageFor = (kind, statement) => `edgefair ${kind}\n${sortedJson(statement)}`;

function expectSigned(kind, statement, signature, publicKey) {
  const x = Buffer.from(publicKey, "hex").toString("base64url");
  const key = createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x } });
  expect(verify(null, Buffer.from(messageFor(kind, statement)), key, Buffer.from(signature, "hex")), kind).toBe(true);
}

/** The product of some decimals or fractions, in lowest terms. */
function multiply(...texts) {
  let [above, below] = [1n, 1n];
  for (const text of texts) {
    const [digits, divisor = `1${"0".repeat(text.split(".")[1]?.length ?? 0)}`] = text.split("/");
    [above, below] = [above * BigInt(digits.replace(".", "")), below * BigInt(divisor)];
  }
  const gcd = (a, b) => (b === 0n ? a : gcd(b, a % b));
  return `${above / gcd(above, below)}/${below / gcd(above, below)}`.replace(/\/1$/, "");
}

function listLeaves({ levels, links, suppliers = [], demanders = [], nodes = [], signed }) {
  const { manifest, secret, reports, setBy } = signed;
  const report = (amount) => reports[setBy[amount]];
  const pick = (row, names) => names.split(" ").map((name) => row[name]);
  const later = (row, names) => (manifest.format === 2 ? pick(row, names) : []);
  const rows = links.map((link, at) => {
    const exact = link.level === null ? multiply(link.capacity) : levels[link.level];
    const flow = exact.length > 80 ? `#${sha256(`\x02${exact}`)}` : exact;
    const figures = pick({ ...link, flow }, "from to capacity level flow allocation reason scheduled");
    return ["link", link.id, report(at), ...figures, ...later(link, "twoWay reversed cost weight")];
  });
  if (manifest.agents !== "links") {
    for (const row of suppliers) {
      rows.push(["supplier", row.id, report(rows.length), row.supply, row.shipped, ...later(row, "weight")]);
    }
    for (const row of demanders) {
      rows.push(["demander", row.id, report(rows.length), row.demand, row.received, ...later(row, "weight")]);
    }
    for (const row of nodes) {
      const figures = pick(row, "supply demand shipped received weight lon lat");
      rows.push(["node", row.id, report(rows.length), report(rows.length + nodes.length), ...figures]);
    }
  }
  return rows.map((row, at) => sha256(`\x00${JSON.stringify([sha256(`\x03${secret}${at}`).slice(0, 32), ...row])}`));
}

/** Holds a round to the page, and then to the product's own checks, row by row. */
function expectAsDocumented(result, options) {
  const { whole, prove } = house.publish(result, options);
  const { signed, links, ...rest } = whole;
  const { manifest, signature, publicKey, ...opening } = signed;
  expect(manifest.format).toBe(manifest.agents === "both" ? 2 : result.format);
  expect(manifest.root).toBe(treeHash(listLeaves(whole)));
  expect(manifest.proofHash).toBe(sha256(`\x04${sortedJson([opening, rest])}`));
  expectSigned("manifest", manifest, signature, publicKey);

  expect(toSignedResult(checkSignedResult(parseResult(whole), { key: publicKey }))).toEqual(whole);
  const rows = [...links, ...(result.nodes ?? [...result.suppliers, ...result.demanders])].slice(0, manifest.rows);
  const proofs = checkInclusionProofs(
    rows.map((_, index) => prove(index)),
    { key: publicKey },
  );
  expect(proofs).toMatchObject(rows);
  for (const [index, { level, capacity, weight = "1" }] of links.entries()) {
    expect(proofs[index].flow).toBe(level === null ? multiply(capacity) : multiply(result.levels[level], weight));
  }
}

test.each([0, 1, 2, 3, 4, 5, 7, 8, 9, 21, 33])(
  "%i rows hash and sign as documented, in chunks of any size",
  (count) => {
    const capacities = Array.from({ length: count }, (_, index) => `${index}.5`);
    for (const chunkRows of [1, 4, 64]) expectAsDocumented(solve(fanMarket("50", capacities)), { chunkRows });
  },
);

test.each(["links", "nodes", "both"])("seeded markets and networks are as documented where %s report", (agents) => {
  for (let seed = 0; seed < 12; seed++) {
    const amount = seed % 4 === 3 ? (random) => `${random.between(0, 9)}/${random.between(1, 7)}` : undefined;
    const options = { rule: seed % 2 ? "egalitarian" : "edge-fair", lot: seed % 3 ? undefined : "2" };
    expectAsDocumented(solve(smallMarket(seed, { amount }), options), { agents });
    expectAsDocumented(solve(smallNetwork(seed), options), { agents });
  }
  expectAsDocumented(solve(hubNetwork()), { agents });
});

test("ids that JSON escapes, weights in two lists, and decimals of every length are as documented", () => {
  const capacities = ["0.5", "0.125", "0.3", "0.00000000000064", "999999999999.999", "9007199254740.993", "1e-24"];
  const market = fanMarket("1e19", capacities);
  const ids = ['a"b', "a\\b", "a\nb\x01", "Köln", "\u{1f6a2}", "\u2028", "\ufeffa"];
  market.links = market.links.map((link, index) => ({ ...link, id: ids[index] }));
  expectAsDocumented(solve(market), { agents: "nodes" });
  expectAsDocumented(solve({ ...market, suppliers: [{ id: "port", supply: "3", weight: "2" }] }), { agents: "nodes" });
});

test("a receipt, its certificate and the handovers behind it are as documented", async () => {
  const first = newKey();
  const keyring = newKeyring(first);
  await keyring.rotate();
  await keyring.rotate();
  const rows = [{ link: "Köln", capacity: "4.5", expiresAt: "2026-04-01T00:00:00.000Z" }];
  const { signed, ...beside } = await keyring.issueReceipt(rows, { withdrawnAt: "2026-03-01T13:00:00.000Z" });
  const { receipt, signature, certificate, reported } = signed;
  const rowsHash = sha256(`\x05${sortedJson(reported)}`);
  expect(receipt).toEqual({ format: 1, market: "rhine", marketVersion: 1, plans: [], ...beside, rowsHash });
  expect(reported).toEqual(rows);
  const { receiptKey, publicKey, handovers } = certificate;
  expectSigned("receipt", receipt, signature, receiptKey);
  expectSigned("receipt key", { format: 1, receiptKey }, certificate.signature, publicKey);
  expect([first.hex, ...handovers.map(({ to }) => to)]).toEqual([...handovers.map(({ from }) => from), publicKey]);
  for (const { from, to, at, signature, acceptance } of handovers) {
    expectSigned("handover", { format: 1, from, to, at }, signature, from);
    expectSigned("handover", { format: 1, from, to, at }, acceptance, to);
  }
});

test("a countersignature is as documented", () => {
  const { manifest } = house.publish(solve(hubNetwork()));
  const { signature, witness, witnessedAt } = countersign(manifest);
  const manifestHash = sha256(messageFor("manifest", manifest));
  const statement = { format: 1, market: "rhine", round: "r1", manifestHash, witnessedAt, witness };
  expectSigned("countersignature", statement, signature, witness);
});

test("a long flow stands in its leaf as a hash, and its proof still shows it whole", () => {
  const supply = `${"7".repeat(60)}/${"1".repeat(58)}3`;
  const result = solve(fanMarket(supply, ["100", "100", "100"]));
  const { prove } = house.publish(result);
  expectAsDocumented(result);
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

test("a public key is read from hex, PEM or JSON, but never from a signed document", async () => {
  const { publicKey, pem } = house;
  const keyring = newKeyring();
  const [next, handovers] = await keyring.rotate();
  expect(parsePublicKey(JSON.stringify({ publicKey: next.hex, handovers }))).toBe(next.hex);
  const receipt = await keyring.issueReceipt([{ link: "a", capacity: "1" }]);
  expect(() => parsePublicKey(JSON.stringify(receipt))).toThrow("is a signed document");
  for (const text of [`${publicKey.toUpperCase()}\n`, pem, JSON.stringify({ publicKey })]) {
    expect(parsePublicKey(text)).toBe(publicKey);
  }
  const { round } = house.publish(solve(fanMarket("1", ["1"])));
  expect(() => parsePublicKey(JSON.stringify(round))).toThrow("is a signed document");
  expect(() => parsePublicKey(pem.replace("MCow", "MCsw"))).toThrow("is not an Ed25519 public key");
  expect(() => parsePublicKey("hello")).toThrow("is not a public key");
});
