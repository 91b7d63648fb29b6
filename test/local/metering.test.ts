// The server as the benchmark builds it: held to the IAM roles, and billed.
import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Client } from "../../client/index.ts";
import { addTo, emptyBill } from "../bench/service/bill.ts";
import { meter } from "../bench/service/metered.ts";
import { startMetered } from "../bench/service/server.ts";
import { memoryBlobStore, memoryTable } from "../functions/memory.ts";
import { temporaryFolder } from "../support/service.ts";
import { eventually, rhine } from "./rhine.ts";

test("a function may call only what its role allows, and its calls are billed in units", async () => {
  const bill = emptyBill();
  const ports = { table: memoryTable(), blobs: memoryBlobStore(), signer: {}, queue: {} };
  const servicesOf = (name) => meter(name, ports, {}, (usage) => addTo(bill, usage));
  const address = { partition: "p", sort: "a" };
  await servicesOf("api").table.update(address, { set: { text: "x".repeat(2500) } });
  await expect(servicesOf("api").table.delete(address)).rejects.toThrow("api may not call dynamodb:DeleteItem");
  await expect(servicesOf("ingest").blobs.get("a")).rejects.toThrow("ingest may not call s3:GetObject");
  expect(bill).toMatchObject({ tableCalls: 1, tableBytes: 2504, dollars: (3 * 0.625) / 1e6 });
});

test("a whole round keeps to the roles, and is metered in the server and in its sandboxes", async () => {
  const [folder, calls] = [temporaryFolder(), []];
  const notify = ({ usage }) => usage && calls.push(`${usage.by} ${usage.action}`);
  const { url, adminKey, stop } = await startMetered(process.cwd(), folder, notify);
  onTestFinished(() => stop().then(() => rmSync(folder, { recursive: true })));
  const marketFor = (key) => new Client({ url, key, retries: 0 }).market("rhine");
  const [admin, [{ id, operator }]] = [marketFor(adminKey), rhine.links];
  await admin.put(rhine);
  await marketFor((await admin.issueKey(operator)).key).report([{ link: id, capacity: "1" }]);
  await admin.waitForRound((await admin.closeGate()).id);
  await eventually(() => expect(calls).toContain("clearing lambda:Invoke"));
  for (const call of [
    "api sqs:SendMessage",
    "ingest lambda:Invoke",
    "clearing kms:Sign",
    "clearing events:PutEvents",
  ]) {
    expect(calls.filter((made) => made === call)).toEqual([call]);
  }
});
