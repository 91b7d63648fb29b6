// Documents that a released version signed, and that users may hold. They are never made again.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { runVerify } from "../../cli/verify/run.ts";
import { Memory } from "../../cli/witness/memory.ts";
import { temporaryFolder } from "../support/service.ts";

const sample = (name) => `test/fixtures/release-2/signed/${name}.json`;
const { house: key, witness } = JSON.parse(readFileSync(sample("public-keys")));
const withAll = { key, witness: [witness], receipt: [sample("receipt"), sample("withdrawal")] };

async function verify(file, flags) {
  const pieces = [];
  const write = vi.spyOn(process.stdout, "write").mockImplementation((piece) => pieces.push(Buffer.from(piece)) > 0);
  await runVerify(file, { ...flags, json: true }).finally(() => write.mockRestore());
  return JSON.parse(Buffer.concat(pieces));
}

test.each([
  ["test/fixtures/release-1/signed-result.json", "signed result", {}],
  ["test/fixtures/release-1/link-proof.json", "link proof", {}],
  [sample("result"), "signed result", withAll],
  [sample("link-proof"), "link proof", withAll],
  [sample("node-proof"), "node proof", withAll],
  [sample("rounds"), "rounds", { key }],
  [sample("withdrawal"), "receipt", { key }],
])("%s still verifies", async (file, kind, flags) => {
  expect(await verify(file, flags)).toMatchObject({ ok: true, kind });
});

test("a witness's memory still opens", async () => {
  const root = temporaryFolder();
  cpSync(sample("witness-memory"), join((await Memory.open(root, "delta")).folder, "2.json"));
  const { position } = await Memory.open(root, "delta");
  rmSync(root, { recursive: true });
  expect(position.houseKeys[0]).toBe(key);
});
