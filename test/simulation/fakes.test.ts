// The fakes were written beside the adapters, and could share a mistake with them. Here others' emulators judge them.
import * as dynamo from "@aws-sdk/client-dynamodb";
import * as sqs from "@aws-sdk/client-sqs";
import { afterAll, describe, expect, test } from "vitest";
import { sqsQueue } from "../../functions/aws/messaging.ts";
import { dynamoTable } from "../../functions/aws/table.ts";
import { startDynalite, startFauxqs, TABLE_NAME } from "../support/emulators.ts";
import { seeded } from "../support/random.ts";
import { Misuse } from "./aws/errors.ts";
import { FakeQueue } from "./aws/queue.ts";
import { FakeTable } from "./aws/table.ts";
import { Faults } from "./faults.ts";

const noFaults = new Faults(seeded(0));

describe("the fake table, beside dynalite", async () => {
  const { client, stop } = await startDynalite();
  afterAll(stop);

  const fake = new FakeTable(noFaults);
  const outcomeOf = async (call) => {
    try {
      const { $metadata: _, Count: __, ScannedCount: ___, ...answer } = await call();
      answer.Responses?.[TABLE_NAME].sort((a, b) => (a.pk.S + a.sk.S < b.pk.S + b.sk.S ? -1 : 1));
      return answer;
    } catch (error) {
      return { refused: error instanceof Misuse ? "ValidationException" : error.name };
    }
  };
  async function askBoth(command) {
    const operation = command.constructor.name.replace("Command", "");
    const real = await outcomeOf(() => client.send(command));
    expect(await outcomeOf(() => fake[operation](command.input)), JSON.stringify(command.input).slice(0, 500)).toEqual(
      real,
    );
    return real;
  }

  test("answers the adapter's calls in the same way, over a seeded run of them", async () => {
    const refusals = [];
    const send = async (command) => {
      const answer = await askBoth(command);
      if (answer.refused) refusals.push(answer.refused);
      return { Responses: {}, ...answer };
    };
    const table = dynamoTable({ send }, TABLE_NAME, async () => {});
    const { between, pick, next } = seeded(1);
    // UTF-16 and UTF-8 put the last two in opposite orders, and 10 comes before 9 only as text.
    const address = () => ({ partition: pick(["p", "q"]), sort: pick(["10", "9", "B", "a", "é", "\uffee", "😀"]) });
    const number = () => pick([-1, 0, 9, 10]);
    const some = (fields) => Object.fromEntries(Object.entries(fields).filter(() => next() < 0.3));
    for (let step = 0; step < 150; step++) {
      const when = some({
        equal: pick([{ text: "x" }, { count: number() }, { text: 9 }]),
        absent: [pick(["text", "count"])],
        below: { [pick(["count", "other"])]: number() },
        above: { [pick(["count", "other", "text"])]: number() },
      });
      const set = some({ text: pick(["x", "y", ""]), other: number() });
      await table.update(address(), { set, add: some({ count: number() }), when });
      if (step % 5 > 0) continue;
      await table.delete(address());
      await table.get(address());
      await table.getMany([address(), address(), address()]);
      const scan = { ...some({ after: address().sort, newestFirst: true }), batch: pick([undefined, between(1, 4)]) };
      for await (const _ of table.query(address().partition, scan));
    }
    expect(new Set(refusals)).toEqual(new Set(["ConditionalCheckFailedException"]));
  });

  const keyOf = (sort) => ({ pk: { S: "limits" }, sk: { S: sort } });
  const getAll = (Keys) =>
    new dynamo.BatchGetItemCommand({ RequestItems: { [TABLE_NAME]: { Keys, ConsistentRead: true } } });
  const store = (sort, value) =>
    new dynamo.UpdateItemCommand({
      TableName: TABLE_NAME,
      Key: keyOf(sort),
      UpdateExpression: "SET #field = :value",
      ExpressionAttributeNames: { "#field": "field" },
      ExpressionAttributeValues: { ":value": value },
    });

  test.each([
    ["a repeated key", getAll([keyOf("a"), keyOf("a")])],
    ["101 keys", getAll(Array.from({ length: 101 }, (_, index) => keyOf(`${index}`)))],
    ["an empty key", store("", { S: "x" })],
    ["a long sort key", store("k".repeat(1025), { S: "x" })],
    ["an item over 400 KB", store("a", { S: "x".repeat(400 * 1024) })],
    ["a number of 39 digits", store("a", { N: "7".repeat(39) })],
  ])("refuses %s", async (_, command) => {
    expect(await askBoth(command)).toEqual({ refused: "ValidationException" });
  });
});

async function drain(receive) {
  const batch = await receive();
  return batch.length === 0 ? [] : [...batch, ...(await drain(receive))];
}

test("the fake queue deduplicates, holds up groups and dead-letters as fauxqs does", async () => {
  const { client, reports, deadLetters, stop } = await startFauxqs();
  const ask = (Command, input, QueueUrl = reports) => client.send(new Command({ QueueUrl, ...input }));
  const fake = new FakeQueue({ now: 0, after: () => {} }, noFaults, () => {});
  const { between, next } = seeded(2);
  try {
    for (let step = 0; step < 90; step++) {
      // A few ids come twice. Each always comes in the same group, as the service's do.
      const number = next() < 0.2 ? between(0, step) : step;
      const message = {
        MessageBody: `${number}`,
        MessageGroupId: `g${number % 3}`,
        MessageDeduplicationId: `${number}`,
      };
      await sqsQueue(client, reports).send({ body: `${number}`, group: message.MessageGroupId, id: `${number}` });
      fake.SendMessage(message);
      if (next() < 0.4) continue;

      // One at a time: SQS puts several of a group in one batch, as the fake does, and fauxqs does not.
      const theirs = await drain(async () => (await ask(sqs.ReceiveMessageCommand, {})).Messages ?? []);
      const received = await drain(() => fake.receive(1));
      expect(received.map(({ body }) => body).sort()).toEqual(theirs.map(({ Body }) => Body).sort());
      for (const { ReceiptHandle, Body } of theirs) {
        const ours = received.find(({ body }) => body === Body);
        const isPoison = Number(Body) % 9 === 0;
        await ask(isPoison ? sqs.ChangeMessageVisibilityCommand : sqs.DeleteMessageCommand, {
          ReceiptHandle,
          VisibilityTimeout: 0,
        });
        if (isPoison) ours.visibleAt = 0;
        else fake.delete(ours);
      }
    }
    const { Attributes } = await ask(sqs.GetQueueAttributesCommand, { AttributeNames: ["All"] }, deadLetters);
    expect(fake.deadLetters.length).toBeGreaterThan(1);
    expect(Number(Attributes.ApproximateNumberOfMessages)).toBe(fake.deadLetters.length);
  } finally {
    await stop();
  }
});
