// The synthesised stack under checks that we did not write. It needs Python, so `npm test` leaves it out.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CreateBackupCommand, RestoreTableFromBackupCommand } from "@aws-sdk/client-dynamodb";
import { PutRuleCommand, PutTargetsCommand } from "@aws-sdk/client-eventbridge";
import { ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { Client } from "../../client/index.ts";
import { s3BlobStore } from "../../functions/aws/blob-store.ts";
import { solve } from "../../lib/index.ts";
import { checkReceipt, checkRun } from "../../lib/signed/check-documents.ts";
import { temporaryFolder } from "../support/service.ts";
import { Account, ADMIN_KEY } from "./account.ts";
import { lint, synthesise } from "./tools.ts";

const scratch = temporaryFolder();
afterAll(() => rmSync(scratch, { recursive: true }));

const usual = synthesise(join(scratch, "usual"));
const withEveryProp = synthesise(join(scratch, "every"), {
  protect: true,
  concurrency: 1000,
  domain: "house.example.com",
  certificate: "arn:aws:acm:eu-west-1:111111111111:certificate/12345678-1234-1234-1234-123456789012",
  keepRoundsDays: 30,
  keepReportsDays: 30,
  webhookNetworks: "10.0.0.0/8",
  signingKeyGeneration: 2,
  restoredTable: "restored",
});

describe("cfn-lint", () => {
  // CDK repeats a dependency that a reference already makes.
  const flags = ["--ignore-checks", "W3005"];

  test.each([
    ["the usual template", usual],
    ["one with every prop", withEveryProp],
  ])("finds nothing in %s", (_, { file }) => {
    expect(lint(file, ...flags)).toEqual([]);
  });

  test("does find a fault", () => {
    const broken = join(scratch, "broken.json");
    writeFileSync(broken, readFileSync(usual.file, "utf8").replace('"Timeout": 900', '"Timeout": 9000'));
    expect(lint(broken, ...flags)).toEqual([expect.stringMatching(/^E\d+ 9000/)]);
  });
});

describe("the bundles on moto", () => {
  const account = new Account();
  const network = JSON.parse(readFileSync("examples/corridor.json", "utf8"));
  const link = network.links.find(({ operator }) => operator !== undefined);
  let [publicKey, admin, operatorKey] = [];
  const marketFor = (key) => new Client({ url: account.gateway.url, key, publicKey, retries: 0 }).market("corridor");
  const seen = [];

  async function clear() {
    await account.drainQueue();
    const { id } = await admin.closeGate();
    seen.push(await admin.waitForRound(id, { timeoutSeconds: 60 }));
    return admin.result(id);
  }

  beforeAll(async () => {
    await account.start();
    await account.deploy(usual);
    publicKey = await new Client({ url: account.gateway.url, key: ADMIN_KEY }).publicKey();
    admin = marketFor(ADMIN_KEY);
  });
  afterAll(() => account.stop());

  test("take a network through a whole round, which the stack's rule hears of", async () => {
    const { events, sqs } = account.clients;
    const { EventPattern } = Object.values(usual.resources).find(({ Type }) => Type === "AWS::Events::Rule").Properties;
    const [EventBusName, QueueUrl] = [account.findName("Events").split("/")[1], account.findName("Failures")];
    await events.send(new PutRuleCommand({ Name: "rule", EventBusName, EventPattern: JSON.stringify(EventPattern) }));
    const Arn = `arn:aws:sqs:eu-west-1:123456789012:${QueueUrl.split("/").at(-1)}`;
    await events.send(new PutTargetsCommand({ Rule: "rule", EventBusName, Targets: [{ Id: "queue", Arn }] }));

    await admin.put({ ...network, schedule: undefined });
    operatorKey = await admin.issueKey(link.operator);
    checkReceipt(await marketFor(operatorKey.key).report([{ link: link.id, capacity: "12.5" }]), { key: publicKey });
    const links = network.links.map((other) => (other === link ? { ...link, capacity: "12.5" } : other));
    expect((await clear()).links).toEqual(solve({ ...network, links }).links);

    const receive = async () => (await sqs.send(new ReceiveMessageCommand({ QueueUrl }))).Messages[0];
    const { detail } = JSON.parse((await vi.waitFor(receive, { timeout: 30_000 })).Body);
    expect(detail).toMatchObject({ market: "corridor", round: seen[0].id });
    await account.invoke("notify", { market: detail.market });
    await account.invoke("tick", {});
  });

  test("read a market that is sent in parts", async () => {
    const call = (method, path, body) =>
      fetch(`${account.gateway.url}/v1/markets/parts/uploads${path}`, {
        method,
        headers: { authorization: `Bearer ${ADMIN_KEY}` },
        body: JSON.stringify(body),
      }).then((response) => response.json());
    const { id } = await call("POST", "");
    await call("PUT", `/${id}/parts/0`, network);
    await call("POST", `/${id}`, { parts: 1 });
    await vi.waitFor(async () => expect((await call("GET", `/${id}`)).status).toBe("done"), { timeout: 30_000 });
  });

  test("have a blob store that lists, deletes, presigns and names what is missing", async () => {
    const { s3 } = account.clients;
    const blobs = s3BlobStore(s3, account.findName("Bucket"));
    for (const name of ["a/1", "a/2", "ab"]) await blobs.put(name, Buffer.from("0123"));
    await blobs.delete("a/2");
    expect(await blobs.list("a/")).toEqual(["a/1"]);
    expect(await (await fetch(await blobs.downloadUrl("a/1"))).text()).toBe("0123");
    await expect(blobs.get("a/2")).rejects.toMatchObject({ name: "NoSuchKey" });
    for (const start of [2, 4])
      await expect(blobs.get("a/1", { start, end: 6 })).rejects.toMatchObject({ name: "InvalidRange" });
  });

  test("refuse a restored table until it is recovered, which revives no key and forks no chain", async () => {
    const { dynamodb } = account.clients;
    const backup = await dynamodb.send(
      new CreateBackupCommand({ TableName: account.findName("Table"), BackupName: "copy" }),
    );
    await admin.revokeKey(operatorKey.id);
    await clear();
    const { BackupArn } = backup.BackupDetails;
    await dynamodb.send(new RestoreTableFromBackupCommand({ BackupArn, TargetTableName: "restored" }));
    await account.deploy(withEveryProp);

    const report = () => marketFor(operatorKey.key).report([{ link: link.id, capacity: "1" }]);
    await expect(report()).rejects.toThrow(/it was restored/);
    const { markets } = await account.invoke("upkeep", { task: "recover" });
    expect(markets[0]).toMatchObject({ market: "corridor", latestRound: seen[1].id, recoveredRounds: 1, endedKeys: 1 });
    await expect(report()).rejects.toMatchObject({ status: 401 });
    await admin.resume();
    await clear();
    expect(checkRun(seen, { key: publicKey })).toHaveLength(3);
  });

  test("sign with the old key until the handover, after which the first key still verifies the run", async () => {
    expect(seen[2].signed.publicKey).toBe(publicKey);
    const { publicKey: newKey } = await account.invoke("upkeep", { task: "hand-over" });
    await clear();
    expect([newKey === publicKey, seen[3].signed.publicKey]).toEqual([false, newKey]);
    expect(checkRun(seen, { key: publicKey })).toHaveLength(4);
    await account.invoke("upkeep", { task: "expire" });
  });
});
