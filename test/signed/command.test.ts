import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { edgefair } from "../support/command.ts";
import { fanMarket, newHouse } from "./house.ts";
import { countersign, newKey, newKeyring } from "./keys.ts";

const folder = mkdtempSync(join(tmpdir(), "edgefair-verify-"));
afterAll(() => rmSync(folder, { recursive: true }));

const house = newHouse();
const result = solve(fanMarket("10", ["1", "9", "9"]));
const { whole, round, prove } = house.publish(result);
const verify = (document, ...flags) => edgefair(["verify", "-", ...flags], { input: JSON.stringify(document) });

test.each([
  ["signed result", whole, '3 links, total 10, in round "r1" of market "rhine"'],
  ["link proof", prove(1), 'with report "r2": capacity 9, allocation 4.5 (shared)'],
  ["proofs", { items: [prove(0), prove(2)], next: null }, '2 proofs, in round "r1" of market "rhine"'],
  ["rounds", { items: [round], next: null }, 'round "r1" of market "rhine"'],
  ["rounds", round, 'round "r1" of market "rhine"'],
])("accepts %s, and says when the signer is not proven", (kind, document, summary) => {
  const unpinned = verify(document);
  expect(unpinned).toMatchObject({ status: 0, stdout: expect.stringContaining(summary) });
  expect(unpinned.stdout).toContain("Not proven: who signed it");
  const { stdout } = verify(document, "--key", house.publicKey, "--json");
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, kind, signer: { publicKey: house.publicKey, pinned: true } });
  expect(stdout).not.toContain("who signed it");
});

test("pins a key from a file, and says no to another signer", () => {
  const file = join(folder, "key.pem");
  writeFileSync(file, newHouse().pem);
  const { status, stdout, stderr } = verify(whole, "--key", file, "--json");
  expect([status, JSON.parse(stdout).condition]).toEqual([1, "key"]);
  expect(stderr).toContain(house.publicKey);
});

test("reads a key that PowerShell saved, as UTF-16", () => {
  const file = join(folder, "house.key");
  writeFileSync(file, `\ufeff${house.publicKey}\r\n`, "utf16le");
  expect(verify(whole, "--key", file).status).toBe(0);
});

test("a result stripped of its signature passes alone, but not against a pinned key", () => {
  expect(verify(result)).toEqual({ status: 0, stdout: "Accepted: 3 links, total 10.\n", stderr: "" });
  expect(verify(result, "--key", house.publicKey)).toMatchObject({ status: 1, stdout: "" });
});

test("a mistyped key or a broken proof is bad input, named by its place", () => {
  expect(verify(whole, "--key", "abc")).toMatchObject({ status: 2, stderr: expect.stringContaining("--key") });
  expect(verify({ ...prove(0), salt: "x" })).toMatchObject({ status: 2, stderr: expect.stringContaining(": salt: ") });
});

test("a page of proofs by two signers is refused, though no key is pinned", () => {
  expect(verify([prove(0), newHouse().publish(result).prove(1)])).toMatchObject({ status: 1, stdout: "" });
});

test("a saved error from the service is named as one", () => {
  const problem = { type: "urn:edgefair:not-found", title: "Not found", status: 404, detail: 'there is no market "x"' };
  const stderr = 'edgefair: standard input: is an error from the service: there is no market "x"\n';
  expect(verify(problem)).toEqual({ status: 2, stdout: "", stderr });
});

const { issueReceipt } = newKeyring(house.key);
const rows = [{ link: "e1", capacity: "9" }];
const receipt = await issueReceipt(rows, { id: "r2" });

function save(name, contents) {
  writeFileSync(join(folder, name), typeof contents === "string" ? contents : JSON.stringify(contents));
  return join(folder, name);
}

test("takes the house's key as --public-key too, and a witness's as a PEM file", () => {
  const [witness, proof] = [newKey(), prove(1)];
  const flags = ["--public-key", house.publicKey, "--witness", save("witness.pem", witness.pem)];
  expect(verify(proof, ...flags)).toMatchObject({ status: 1, stderr: expect.stringContaining("(witness)") });
  proof.signed.witnesses = [countersign(proof.signed.manifest, witness)];
  const { status, stdout } = verify(proof, ...flags);
  expect([status, stdout]).toEqual([0, expect.stringContaining("Signed by the pinned key")]);
  expect(stdout).not.toContain("Not proven");
});

test("a flag that cannot apply to a document is never passed over", () => {
  expect(verify(result, "--witness", newKey().hex).status).toBe(1);
  expect(verify(receipt, "--witness", newKey().hex).status).toBe(2);
  for (const document of [result, round]) expect(verify(document, "--receipt", save("r.json", receipt)).status).toBe(2);
});

test("holds a proof against a folder of receipts, which must be of the same house though no key is pinned", async () => {
  mkdirSync(join(folder, "receipts"));
  save("receipts/r1.json", { items: [await issueReceipt([{ link: "e1", capacity: "3" }], { id: "r1" })] });
  save("receipts/r2.json", receipt);
  const check = () => verify(prove(1), "--receipt", join(folder, "receipts"), "--json");
  expect(JSON.parse(check().stdout).receipts.map(({ status }) => status)).toEqual(["overridden", "counted"]);
  save("receipts/r3.json", await newKeyring().issueReceipt([{ link: "e1", capacity: "5" }]));
  expect(JSON.parse(check().stdout)).toMatchObject({ ok: false, condition: "key" });
});

test("a receipt without its rows takes them from the file that was sent, or from the service's list", async () => {
  const dated = [{ ...rows[0], expiresAt: "2026-04-01T00:00:00.000Z" }];
  const strip = ({ signed: { reported: _rows, ...signed }, ...rest }) => ({ ...rest, signed });
  const large = save("large.json", strip(receipt));
  expect(edgefair(["verify", large]).stdout).toContain("Not proven: which rows were reported");
  const sent = save("sent.csv", "link,capacity\ne1,9.0\n");
  expect(verify(prove(1), "--receipt", large, "--rows", sent).stdout).toContain("is counted");
  const listed = save("rows.json", { items: [{ ...rows[0], expiresAt: "2026-04-01T02:00:00+02:00" }], next: null });
  expect(verify(strip(await issueReceipt(dated)), "--rows", listed).status).toBe(0);
  expect(verify(receipt, "--rows", listed).status).toBe(1);
});
