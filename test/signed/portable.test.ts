// The checks as a browser runs them, without Node's cryptography, on documents that Node's made.
import { afterAll, expect, test, vi } from "vitest";
import { solve } from "../../lib/index.ts";
import { hubNetwork, newHouse } from "./house.ts";
import { newKeyring } from "./keys.ts";

const keyring = newKeyring();
const house = newHouse(...(await keyring.rotate()));
const { whole, prove } = house.publish(solve(hubNetwork()), { agents: "both" });
const receipt = await keyring.issueReceipt([{ link: "Köln", capacity: "4" }]);

vi.resetModules();
const withoutNode = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
afterAll(() => withoutNode.mockRestore());
const { nodeCrypto } = await import("../../lib/signed/hash.ts");
const { parseResult } = await import("../../lib/proof/read-result.ts");
const { checkInclusionProof } = await import("../../lib/signed/check-documents.ts");
const { checkReceipt } = await import("../../lib/signed/check-documents.ts");
const { checkSignedResult } = await import("../../lib/signed/check-documents.ts");

test("a result, a proof and a receipt pass the portable checks, and a false signature does not", () => {
  const pinned = { key: whole.signed.handovers[0].from };
  expect(nodeCrypto).toBeUndefined();
  expect(checkSignedResult(parseResult(whole), pinned).clearing.total).toBe(whole.total);
  expect(checkInclusionProof(prove(1), pinned).reversed).toBe(true);
  expect(checkReceipt(receipt, pinned).reported).toHaveLength(1);
  const forged = { ...receipt, signed: { ...receipt.signed, signature: whole.signed.signature } };
  expect(() => checkReceipt(forged, pinned)).toThrow("is not what the receipt key");
});
