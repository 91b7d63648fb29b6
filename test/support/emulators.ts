// Others' emulators of DynamoDB and SQS on loopback, each with the real SDK's client.
import { once } from "node:events";
import { CreateTableCommand, DynamoDBClient, waitUntilTableExists } from "@aws-sdk/client-dynamodb";
import { CreateQueueCommand, SQSClient } from "@aws-sdk/client-sqs";
import dynalite from "dynalite";
import { buildApp } from "fauxqs";
import { clientOptions } from "../../functions/aws/deployed.ts";
import { TABLE } from "../../functions/aws/names.ts";
import { QUEUE } from "../../infra/settings.ts";

export const TABLE_NAME = "edgefair";

export async function startDynalite() {
  const server = dynalite({ createTableMs: 0 }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = new DynamoDBClient({ ...clientOptions(60), endpoint: `http://127.0.0.1:${server.address().port}` });
  await client.send(
    new CreateTableCommand({
      TableName: TABLE_NAME,
      BillingMode: "PAY_PER_REQUEST",
      AttributeDefinitions: Object.values(TABLE).map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
      KeySchema: [
        { AttributeName: TABLE.partitionKey, KeyType: "HASH" },
        { AttributeName: TABLE.sortKey, KeyType: "RANGE" },
      ],
    }),
  );
  await waitUntilTableExists({ client, minDelay: 0.01, maxWaitTime: 60 }, { TableName: TABLE_NAME });
  const stop = () => {
    client.destroy();
    server.close();
  };
  return { client, stop };
}

/** Gives the URLs of the two queues, which are set up as the stack's are. */
export async function startFauxqs() {
  const app = buildApp({ logger: false, defaultRegion: "eu-west-1" });
  const endpoint = await app.listen({ host: "127.0.0.1", port: 0 });
  const client = new SQSClient({ ...clientOptions(60), endpoint, useQueueUrlAsEndpoint: false });
  const create = async (QueueName, attributes = {}) => {
    const command = new CreateQueueCommand({ QueueName, Attributes: { FifoQueue: "true", ...attributes } });
    return (await client.send(command)).QueueUrl;
  };
  const deadLetters = await create("dead-letters.fifo");
  const reports = await create("reports.fifo", {
    VisibilityTimeout: String(QUEUE.visibilitySeconds),
    RedrivePolicy: JSON.stringify({
      deadLetterTargetArn: "arn:aws:sqs:eu-west-1:000000000000:dead-letters.fifo",
      maxReceiveCount: QUEUE.maxReceiveCount,
    }),
  });
  const stop = async () => {
    client.destroy();
    await app.close();
  };
  return { client, reports, deadLetters, stop };
}
