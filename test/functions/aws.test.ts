// The deployed handlers and their adapters, with the SDK's clients mocked.
import { generateKeyPairSync, sign, verify } from "node:crypto";
import { Readable } from "node:stream";
import {
  BatchGetItemCommand,
  DescribeTableCommand,
  DynamoDBClient,
  GetItemCommand,
  QueryCommand,
  UpdateItemCommand,
} from "@aws-sdk/client-dynamodb";
import { EventBridgeClient, PutEventsCommand } from "@aws-sdk/client-eventbridge";
import { GetPublicKeyCommand, KMSClient, SignCommand } from "@aws-sdk/client-kms";
import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { GetObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { mockClient } from "aws-sdk-client-mock";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { handler as api } from "../../functions/api.ts";
import { s3BlobStore } from "../../functions/aws/blob-store.ts";
import { kmsSigner, secretReader, signerAcrossChange } from "../../functions/aws/keys.ts";
import { eventBridgeAnnouncer } from "../../functions/aws/messaging.ts";
import { ENVIRONMENT } from "../../functions/aws/names.ts";
import { dynamoTable } from "../../functions/aws/table.ts";
import { adoptTable, guardTable } from "../../functions/aws/table-guard.ts";
import { handler as clearing } from "../../functions/clearing.ts";
import { handler as ingest } from "../../functions/ingest.ts";
import { handler as tick } from "../../functions/tick.ts";
import { handler as upload } from "../../functions/upload.ts";
import { handOver } from "../../lib/service/evidence/house-key.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { newKey } from "../signed/keys.ts";
import { memoryBlobStore } from "./memory.ts";
import { M, START, worldWith } from "./world.ts";

const mocks = {
  dynamodb: mockClient(DynamoDBClient),
  events: mockClient(EventBridgeClient),
  kms: mockClient(KMSClient),
  lambda: mockClient(LambdaClient),
  s3: mockClient(S3Client),
  secrets: mockClient(SecretsManagerClient),
};
const inputsOf = (mock, command) => mock.commandCalls(command).map(({ args }) => args[0].input);
const named = (name) => Object.assign(new Error(name), { name });
const attributesOf = (item) =>
  Object.fromEntries(
    Object.entries(item).map(([name, value]) => [name, typeof value === "string" ? { S: value } : { N: `${value}` }]),
  );

let printed = [];
beforeEach(() => {
  for (const mock of Object.values(mocks)) mock.reset();
  mocks.dynamodb.on(DescribeTableCommand).resolves({ Table: { TableId: "id" } });
  mocks.s3.on(GetObjectCommand, { Key: "table-id" }).rejects(named("NoSuchKey"));
  for (const [name, variable] of Object.entries(ENVIRONMENT)) {
    if (!/^(former|keep|webhook)/.test(name)) vi.stubEnv(variable, `the-${name}`);
  }
  printed = [];
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockImplementation((line) => printed.push(JSON.parse(line)) > 0),
  );
  return () => {
    for (const spy of spies) spy.mockRestore();
    vi.unstubAllEnvs();
  };
});

describe("the deployed handlers", () => {
  test("ingest returns a group from its first failure on, and stores the other groups", async () => {
    const world = await worldWith();
    for (const capacity of [1, 2, 3]) await world.report(world.ann, { a1: capacity });
    await world.report(world.bob, { b1: 4 });
    const Records = [...world.messages, { body: "broken", group: "other" }].map(({ body, group }, index) => {
      return { messageId: `m${index}`, body, attributes: { MessageGroupId: group } };
    });
    const stored = [];
    mocks.dynamodb.on(UpdateItemCommand).callsFake(({ Key }) => {
      if (Number(Key.sk.S) === 2) throw named("ThrottlingException");
      if (Key.pk.S.startsWith("ledger")) stored.push(Number(Key.sk.S));
      return { Attributes: {} };
    });
    expect(await ingest({ Records }, {})).toEqual({
      batchItemFailures: ["m1", "m2", "m4"].map((itemIdentifier) => ({ itemIdentifier })),
    });
    expect(stored).toEqual([1, 4]);
    expect(printed).toContainEqual(expect.objectContaining({ level: "INFO", message: "report stored", report: "r1" }));
    expect(printed.find((line) => "ReportsStored" in line)).toMatchObject({
      service: "edgefair",
      _aws: { CloudWatchMetrics: [{ Namespace: "edgefair", Dimensions: [["service"]] }] },
    });
    expect(await ingest({ Records: [] }, {})).toEqual({ batchItemFailures: [] });
  });

  test("the API and the tick start a clearing without waiting for it", async () => {
    const world = await worldWith();
    const head = async () =>
      attributesOf({
        pk: addresses.marketRecord("rhine").partition,
        sk: "head",
        ...(await world.table.get(addresses.marketRecord("rhine"))),
      });
    mocks.secrets.on(GetSecretValueCommand, { SecretId: "the-adminSecret" }).resolves({ SecretString: "hush" });
    mocks.dynamodb
      .on(GetItemCommand)
      .callsFake(async ({ Key }) => ({ Item: Key.sk.S === "head" ? await head() : undefined }));
    mocks.dynamodb.on(BatchGetItemCommand).callsFake(async () => ({ Responses: { "the-table": [await head()] } }));
    mocks.dynamodb.on(QueryCommand).callsFake(({ ExpressionAttributeValues }) => ({
      Items:
        ExpressionAttributeValues[":partition"].S === "markets" ? [attributesOf({ sk: "x", market: "rhine" })] : [],
    }));
    await world.ok("the-admin-key", "POST", `${M}/rounds`);
    mocks.dynamodb.on(UpdateItemCommand).resolves({ Attributes: await head() });

    const headers = { authorization: "Bearer hush" };
    const answer = await api({ rawPath: `${M}/rounds`, headers, requestContext: { http: { method: "POST" } } }, {});
    expect(answer.statusCode).toBe(202);
    await tick({ watchSeconds: 0 }, {});
    const start = { FunctionName: "the-clearingFunction", InvocationType: "Event", Payload: '{"market":"rhine"}' };
    expect(inputsOf(mocks.lambda, InvokeCommand)).toEqual([start, start]);
    expect(JSON.stringify(printed)).not.toContain("hush");
  });

  test.each([clearing, upload])("a function that fails throws, for Lambda to try again", async (handler) => {
    mocks.dynamodb.on(DescribeTableCommand).rejects(named("ThrottlingException"));
    await expect(handler({ market: "rhine", upload: "0".repeat(16) }, {})).rejects.toThrow("ThrottlingException");
    await expect(handler({}, {})).rejects.toThrow("ZodError");
  });

  test("none has a third parameter, which Node 24 refuses", () => {
    expect([api, ingest, tick, clearing, upload].map(({ length }) => length)).toEqual([2, 2, 2, 2, 2]);
  });
});

describe("the table", () => {
  const table = dynamoTable(new DynamoDBClient(), "t", async () => {});
  const at = (sort) => ({ partition: "p", sort: `${sort}` });

  test("goes on past an empty page", async () => {
    const key = attributesOf({ pk: "p", sk: "1" });
    mocks.dynamodb
      .on(QueryCommand)
      .resolvesOnce({ Items: [], LastEvaluatedKey: key })
      .resolves({ Items: [key] });
    const found = [];
    for await (const { sort } of table.query("p")) found.push(sort);
    expect(found).toEqual(["1"]);
    expect(inputsOf(mocks.dynamodb, QueryCommand)[1]).toMatchObject({ ExclusiveStartKey: key, ConsistentRead: true });
  });

  test("asks again for unprocessed keys, in batches of 100 without repeats", async () => {
    mocks.dynamodb.on(BatchGetItemCommand).callsFake(
      ({
        RequestItems: {
          t: { Keys, ConsistentRead },
        },
      }) => {
        expect([ConsistentRead, Keys.length <= 100, new Set(Keys.map(({ sk }) => sk.S)).size]).toEqual([
          true,
          true,
          Keys.length,
        ]);
        const items = Keys.slice(-7).map((key) => ({ ...key, n: { N: key.sk.S } }));
        return { Responses: { t: items }, UnprocessedKeys: { t: { Keys: Keys.slice(0, -7) } } };
      },
    );
    const numbers = [5, ...Array(150).keys()];
    expect(await table.getMany(numbers.map(at))).toEqual(numbers.map((n) => ({ n })));
  });

  test("fails rather than take a key that stays unprocessed for absent", async () => {
    mocks.dynamodb.on(BatchGetItemCommand).callsFake(({ RequestItems }) => ({ UnprocessedKeys: RequestItems }));
    await expect(table.getMany([at(1)])).rejects.toThrow("unprocessed");
  });

  test("tells a failed condition from a failure", async () => {
    mocks.dynamodb.on(UpdateItemCommand).rejectsOnce(named("ConditionalCheckFailedException")).rejects(named("Other"));
    expect(await table.update(at(1), { when: { absent: ["x"] } })).toBeUndefined();
    await expect(table.update(at(1), {})).rejects.toThrow("Other");
  });
});

test("a range of a blob is asked for with its last byte, and a download is presigned", async () => {
  const body = Object.assign(Readable.from([]), { transformToByteArray: async () => Uint8Array.of(7) });
  mocks.s3.on(GetObjectCommand, { Bucket: "b", Key: "k", Range: "bytes=23-23" }).resolves({ Body: body });
  const blobs = s3BlobStore(new S3Client(), "b");
  expect(await blobs.get("k", { start: 23, end: 24 })).toEqual(Uint8Array.of(7));
  expect(await blobs.downloadUrl("k")).toMatch(/X-Amz-Expires=300.*X-Amz-Signature=/);
});

test("KMS signs the raw message with Ed25519", async () => {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  mocks.kms.on(GetPublicKeyCommand).resolves({ PublicKey: publicKey.export({ type: "spki", format: "der" }) });
  mocks.kms
    .on(SignCommand, { KeyId: "k", MessageType: "RAW", SigningAlgorithm: "ED25519_SHA_512" })
    .callsFake(({ Message }) => ({ Signature: sign(null, Message, privateKey) }));
  const signer = kmsSigner(new KMSClient(), "k");
  const message = Buffer.from("a manifest");
  expect(verify(null, message, publicKey, Buffer.from(await signer.sign(message), "hex"))).toBe(true);
  expect(await signer.publicKey()).toBe(
    Buffer.from(publicKey.export({ format: "jwk" }).x, "base64url").toString("hex"),
  );
});

test("an event that fails under HTTP 200 is a failure", async () => {
  mocks.events.on(PutEventsCommand).resolves({ FailedEntryCount: 1, Entries: [{ ErrorCode: "InternalFailure" }] });
  await expect(eventBridgeAnnouncer(new EventBridgeClient(), "bus")({ round: "r" })).rejects.toThrow("InternalFailure");
  expect(inputsOf(mocks.events, PutEventsCommand)[0].Entries).toEqual([
    { EventBusName: "bus", Source: "edgefair", DetailType: "Round Published", Detail: '{"round":"r"}' },
  ]);
});

test("a new admin key holds within a minute, and an empty one never", async () => {
  let time = 0;
  const adminKey = secretReader(new SecretsManagerClient(), "s", () => time);
  mocks.secrets
    .on(GetSecretValueCommand)
    .resolvesOnce({ SecretString: "old" })
    .resolvesOnce({ SecretString: "new\n" })
    .resolves({ SecretString: "" });
  expect([await adminKey(), await adminKey()]).toEqual(["old", "old"]);
  time += 60_000;
  expect(await adminKey()).toBe("new");
  time += 60_000;
  await expect(adminKey()).rejects.toThrow("empty");
});

test("across a change of keys, the old one signs until the handover is stored", async () => {
  const [blobs, from, to] = [memoryBlobStore(), newKey(), newKey()];
  const signer = signerAcrossChange(blobs, { from: from.signer, to: to.signer });
  const message = Buffer.from("a manifest");
  expect([await signer.publicKey(), await signer.sign(message)]).toEqual([from.hex, from.signNow(message)]);
  await handOver({ blobs, now: () => START }, from.signer, to.signer);
  expect([await signer.publicKey(), await signer.sign(message)]).toEqual([to.hex, to.signNow(message)]);
});

test("a restored table is not read until it is adopted", async () => {
  const [client, blobs] = [new DynamoDBClient(), memoryBlobStore()];
  const read = (guarded) => guarded.send(new GetItemCommand({ TableName: "t", Key: {} }));
  await read(guardTable(client, "t", blobs));
  mocks.dynamodb.on(DescribeTableCommand).resolves({ Table: { TableId: "restored" } });
  const guarded = guardTable(client, "t", blobs);
  await expect(read(guarded)).rejects.toThrow("it was restored");
  expect(inputsOf(mocks.dynamodb, GetItemCommand)).toHaveLength(1);
  await adoptTable(client, "t", blobs);
  await read(guarded);
  expect(inputsOf(mocks.dynamodb, GetItemCommand)).toHaveLength(2);
});
