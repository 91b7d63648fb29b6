import { expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { toVerdict } from "../../lib/proof/verify.ts";
import { describeHouseKey, handOver, signManifest } from "../../lib/service/evidence/house-key.ts";
import { checkReceipt, checkRun } from "../../lib/signed/check-documents.ts";
import { checkManifest } from "../../lib/signed/check-signatures.ts";
import { handoverBytes } from "../../lib/signed/house-key.ts";
import { manifestBytes, manifestHash } from "../../lib/signed/manifest.ts";
import { fanMarket, newHouse } from "./house.ts";
import { countersign, newKey, newKeyring } from "./keys.ts";

const result = solve(fanMarket("10", ["4", "9"]));
const rows = [{ link: "e0", capacity: "4" }];
const firstKey = newKey();
const keyring = newKeyring(firstKey);
const first = newHouse(firstKey);
const second = newHouse(...(await keyring.rotate()));
const third = newHouse(...(await keyring.rotate()));

const findCondition = (check) => toVerdict(check).condition;

function publishRun(...houses) {
  const run = [];
  for (const [day, house] of houses.entries()) {
    const previous = day === 0 ? null : manifestHash(run[day - 1].signed.manifest);
    run.push(house.publish(result, { round: `r${day}`, gate: `2026-03-1${day}T06:00:00.000Z`, previous }).round);
  }
  return run;
}

test("a key vouches for its successors, and not for the keys before it", () => {
  const houses = [first, second, third];
  const verdicts = houses.map(({ publicKey: key }) =>
    houses.map((signer) => findCondition(() => checkManifest(signer.publish(result).round.signed, { key })) ?? "yes"),
  );
  expect(verdicts.map(String)).toEqual(["yes,yes,yes", "key,yes,yes", "key,key,yes"]);
});

test("a run across two changes holds under any of its keys, and under no other", () => {
  const run = publishRun(first, first, third, third);
  for (const key of [undefined, first.publicKey, third.publicKey]) expect(checkRun(run, { key })).toHaveLength(4);
  expect(findCondition(() => checkRun(run, { key: newKey().hex }))).toBe("key");
});

test.each([
  ["a retired key that signs again", () => publishRun(first, second, first)],
  ["a new key without its handover", () => publishRun(first, newHouse(second.key))],
])("a run is refused for %s", (_, makeRun) => {
  expect(findCondition(() => checkRun(makeRun()))).toBe("key");
});

test("a forger can neither borrow a handover, nor make one from or to a key that is not its own", () => {
  const forger = newKey();
  const { handovers } = second.publish(result).round.signed;
  const check = (key, chain, pin) =>
    findCondition(() => checkManifest(newHouse(key, chain).publish(result).round.signed, { key: pin }));
  const forge = (from, to) => {
    const statement = { format: 1, from, to, at: handovers[0].at };
    const signature = forger.signNow(handoverBytes(statement));
    return [{ ...statement, signature, acceptance: signature }];
  };
  expect(check(forger, handovers, first.publicKey)).toBe("key");
  expect(check(forger, forge(first.publicKey, forger.hex), first.publicKey)).toBe("signature");
  expect(check(firstKey, forge(forger.hex, first.publicKey), forger.hex)).toBe("signature");
});

test("a handover is made once, and then needs the old key no more", async () => {
  const before = await describeHouseKey(keyring.services);
  const destroyed = { publicKey: () => Promise.reject(new Error("the key is gone")) };
  await handOver(keyring.services, destroyed, third.key.signer);
  expect(await describeHouseKey(keyring.services)).toEqual(before);
  await expect(handOver(keyring.services, firstKey.signer, firstKey.signer)).rejects.toThrow("is the same as the old");
});

test("nothing is signed over damaged or unreadable handovers, or by a signer that errs", async () => {
  const { services, rotate } = newKeyring();
  const { manifest } = first.publish(result);
  const [next] = await rotate();
  const faulty = { ...services, signer: { ...next.signer, sign: firstKey.signer.sign } };
  await expect(signManifest(faulty, manifest)).rejects.toThrow("is not what the key");
  const down = { ...services, blobs: { get: () => Promise.reject(new Error("timed out")) } };
  await expect(signManifest(down, manifest)).rejects.toThrow("timed out");
  const name = `keys/${next.hex}`;
  const text = Buffer.from(await services.blobs.get(name)).toString();
  await services.blobs.put(name, Buffer.from(text.replace("2030", "2031")));
  await expect(signManifest(services, manifest)).rejects.toThrow(`${name} is damaged`);
});

test("no round is signed by a retired key, or without the handovers that the round before had", async () => {
  const { manifest, round } = second.publish(result);
  const sign = (key, { blobs }) => signManifest({ blobs, signer: key.signer }, manifest, round.signed);
  await expect(sign(firstKey, keyring.services)).rejects.toThrow("a retired key is in use");
  await expect(sign(second.key, newKeyring().services)).rejects.toThrow(`keys/${second.publicKey} is damaged`);
  for (const key of [second.key, third.key, newKey()])
    checkManifest(await sign(key, keyring.services), { key: key.hex });
});

test("receipts follow a change of either key, and cost no call once the certificate is known", async () => {
  const key = newKey();
  const { services, rotate, issueReceipt } = newKeyring(key);
  const before = await issueReceipt(rows);
  const { table } = services;
  services.table = undefined;
  expect(await issueReceipt(rows)).toEqual(before);
  services.table = table;

  const [next] = await rotate();
  const after = await issueReceipt(rows);
  services.receiptSigner = newKey().signer;
  const latest = await issueReceipt(rows);
  expect(latest.signed.certificate.receiptKey).not.toBe(after.signed.certificate.receiptKey);
  for (const receipt of [before, after, latest]) checkReceipt(receipt, { key: key.hex });
  checkReceipt(after, { key: next.hex });
  expect(findCondition(() => checkReceipt(before, { key: next.hex }))).toBe("key");
});

test("no receipt is given whose key was replaced as it signed", async () => {
  const { services, issueReceipt } = newKeyring();
  await issueReceipt(rows);
  const { receiptSigner } = services;
  receiptSigner.sign = (message) => Object.assign(receiptSigner, newKey().signer).sign(message);
  await expect(issueReceipt(rows)).rejects.toThrow("was replaced");
});

test.each([
  ["damaged", async ({ certificate, signature }) => ({ ...certificate, signature })],
  ["foreign", async () => (await newKeyring().issueReceipt(rows)).signed.certificate],
])("a %s certificate is made again", async (_, spoil) => {
  const { services, issueReceipt } = newKeyring();
  const receipt = await issueReceipt(rows);
  const { publicKey, receiptKey } = receipt.signed.certificate;
  const certificate = JSON.stringify(await spoil(receipt.signed));
  await services.table.update({ partition: `certificates#${publicKey}`, sort: receiptKey }, { set: { certificate } });
  services.receiptSigner = { ...services.receiptSigner };
  expect(await issueReceipt(rows)).toEqual(receipt);
});

test("the receipt key cannot sign a round, even by passing its certificate off as a handover", async () => {
  const { certificate } = (await keyring.issueReceipt(rows)).signed;
  const { receiptSigner } = keyring.services;
  const { manifest } = first.publish(result);
  const signed = {
    manifest,
    signature: await receiptSigner.sign(manifestBytes(manifest)),
    publicKey: certificate.receiptKey,
  };
  expect(findCondition(() => checkManifest(signed, { key: third.publicKey }))).toBe("key");
  const statement = { format: 1, from: third.publicKey, to: certificate.receiptKey, at: "2030-05-01T06:00:00.000Z" };
  const acceptance = await receiptSigner.sign(handoverBytes(statement));
  const handovers = [{ ...statement, signature: certificate.signature, acceptance }];
  expect(findCondition(() => checkManifest({ ...signed, handovers }, { key: third.publicKey }))).toBe("signature");
});

test("a required countersignature may not be missing, foreign, moved or the house's own", () => {
  const witness = newKey();
  const { signed } = second.publish(result).round;
  const { manifest } = signed;
  const check = (countersignatures, keys = [witness]) =>
    toVerdict(() =>
      checkManifest({ ...signed, witnesses: countersignatures }, { witnesses: keys.map(({ hex }) => hex) }),
    );
  const refusal = (words) => ({ ok: false, condition: "witness", message: expect.stringContaining(words) });
  const own = countersign(manifest, witness);
  expect(check([countersign(manifest), own])).toEqual({ ok: true });
  expect(check(undefined)).toEqual(refusal("has no countersignature"));
  expect(check([countersign(manifest)])).toEqual(refusal("has no countersignature"));
  expect(check([own], [witness, newKey()])).toEqual(refusal("has no countersignature"));
  expect(check([{ ...countersign(manifest), witness: witness.hex }])).toEqual(refusal("is not what that key signed"));
  expect(check([countersign({ ...manifest, round: "r0" }, witness)])).toEqual(refusal('is for round "r0"'));
  expect(check([countersign({ ...manifest, market: "elbe" }, witness)])).toEqual(refusal('of market "elbe"'));
  expect(check([countersign({ ...manifest, total: "9" }, witness)])).toEqual(refusal("another manifest"));
  for (const key of [firstKey, second.key])
    expect(check([countersign(manifest, key)], [key])).toEqual(refusal("house's own"));
});
