// Facts about AWS that the adapters rest on. The real SDK talks to a server on loopback that behaves as AWS says it may.
// docs/aws-facts.md lists these with the facts that are tested elsewhere.
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { s3BlobStore } from "../../functions/aws/blob-store.ts";
import { clientOptions, cloudWatchTelemetry } from "../../functions/aws/deployed.ts";
import { METRICS } from "../../functions/aws/names.ts";
import { dynamoTable } from "../../functions/aws/table.ts";

/** A client with the deployed options, whose requests get the given answers in turn. The last one repeats. */
async function scripted(Client, answers, { seconds = 60, ...settings } = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(await text(request));
    const answer = answers[Math.min(requests.length, answers.length) - 1];
    if (typeof answer === "function") answer(response);
    else response.writeHead(answer.__type ? 400 : 200).end(JSON.stringify(answer));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const client = new Client({
    ...clientOptions(seconds),
    endpoint: `http://127.0.0.1:${server.address().port}`,
    credentials: { accessKeyId: "local", secretAccessKey: "local" },
    defaultsMode: "standard",
    forcePathStyle: true,
    ...settings,
  });
  onTestFinished(() => {
    client.destroy();
    server.close().closeAllConnections();
  });
  return { client, requests, server };
}

describe("DynamoDB", () => {
  const at = (sort) => ({ partition: "p", sort });
  const tableWith = async (answers, settings) => {
    const { client, requests } = await scripted(DynamoDBClient, answers, settings);
    return { table: dynamoTable(client, "table", async () => {}), requests };
  };

  test("a call that gets no answer times out", async () => {
    const { table } = await tableWith([() => {}], { seconds: 0.05 });
    await expect(table.get(at("a"))).rejects.toMatchObject({ name: "TimeoutError" });
  });

  test("a write that loses its reply is sent again, and then looks like a failed condition", async () => {
    const refusal = { __type: "com.amazonaws.dynamodb.v20120810#ConditionalCheckFailedException" };
    const { table, requests } = await tableWith([(response) => response.destroy(), refusal]);
    expect(await table.update(at("a"), { set: { name: "a" }, when: { absent: ["name"] } })).toBeUndefined();
    expect(requests).toEqual([requests[0], requests[0]]);
  });
});

describe("S3", () => {
  test("every body is read to its end, so none holds a socket", async () => {
    const { client, server } = await scripted(S3Client, [(response) => response.end("x".repeat(500_000))]);
    let connections = 0;
    server.on("connection", () => connections++);
    for (let count = 0; count < 3; count++) expect((await s3BlobStore(client, "bucket").get("a")).length).toBe(500_000);
    expect(connections).toBe(1);
  });

  test("a connection that drops during a body is tried again", async () => {
    const drop = (response) => response.writeHead(200, { "content-length": 4 }).write("ab", () => response.destroy());
    const { client, requests } = await scripted(S3Client, [drop, (response) => response.end("abcd")]);
    expect(Buffer.from(await s3BlobStore(client, "bucket").get("a")).toString()).toBe("abcd");
    expect(requests).toHaveLength(2);
  });

  test("a body that stalls times out", async () => {
    const stall = (response) => response.writeHead(200, { "content-length": 10 }).write("ab");
    const { client } = await scripted(S3Client, [stall], { seconds: 0.2 });
    await expect(s3BlobStore(client, "bucket").get("a")).rejects.toMatchObject({ name: "TimeoutError" });
  });

  test("a presigned URL dies with its credentials, so each is made with those of the moment", async () => {
    let sessionToken = "first";
    const credentials = async () => ({ accessKeyId: "a", secretAccessKey: "b", sessionToken, expiration: new Date() });
    const { client } = await scripted(S3Client, [], { credentials });
    const blobs = s3BlobStore(client, "bucket");
    expect(await blobs.downloadUrl("a")).toContain("Security-Token=first");
    sessionToken = "second";
    expect(await blobs.downloadUrl("a")).toContain("Security-Token=second");
  });
});

test("CloudWatch knows a metric by all of its dimensions, so the functions write just the one that the alarms name", () => {
  vi.stubEnv("POWERTOOLS_SERVICE_NAME", "Freight-House");
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  cloudWatchTelemetry().metric("RoundsFailed", 1);
  const [[line]] = write.mock.calls;
  write.mockRestore();
  vi.unstubAllEnvs();
  expect(JSON.parse(line)).toMatchObject({
    _aws: { CloudWatchMetrics: [{ Namespace: METRICS.namespace, Dimensions: [["service"]] }] },
    service: "Freight-House",
    RoundsFailed: 1,
  });
});
