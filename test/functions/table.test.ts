import { once } from "node:events";
import { CreateTableCommand, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import dynalite from "dynalite";
import { expect, onTestFinished, test } from "vitest";
import { dynamoTable } from "../../functions/aws/table.ts";
import { runtime } from "../../functions/handlers/runtime.ts";
import { seeded } from "../support/random.ts";
import { memoryTable } from "./memory.ts";

test("the adapter on dynalite and the tests' table in memory agree on seeded changes and scans", async () => {
  const server = dynalite({ createTableMs: 0 }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = new DynamoDBClient({ endpoint: `http://127.0.0.1:${server.address().port}` });
  onTestFinished(() => {
    client.destroy();
    server.close();
  });
  await client.send(
    new CreateTableCommand({
      TableName: "table",
      BillingMode: "PAY_PER_REQUEST",
      AttributeDefinitions: ["pk", "sk"].map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
      KeySchema: [
        { AttributeName: "pk", KeyType: "HASH" },
        { AttributeName: "sk", KeyType: "RANGE" },
      ],
    }),
  );
  await runtime.sleep(20);
  const [real, memory] = [dynamoTable(client, "table", runtime.sleep), memoryTable()];
  const { pick, between, next } = seeded(1);
  const address = () => ({ partition: "p", sort: `${between(1, 9)}` });
  const maybe = (fields) => (next() < 0.35 ? fields : undefined);
  const numbers = () => maybe({ [pick(["clock", "count"])]: between(0, 3) });
  const scanned = async (table, scan) => {
    const found = [];
    for await (const entry of table.query("p", scan)) found.push(entry);
    return found;
  };

  for (let step = 0; step < 120; step++) {
    const when = {
      equal: maybe(numbers()),
      above: numbers(),
      below: numbers(),
      absent: maybe([pick(["state", "count"])]),
    };
    const change = [
      address(),
      { set: { ...maybe({ clock: between(0, 3) }), ...maybe({ state: "🚢" }) }, add: maybe({ count: 1 }), when },
    ];
    expect(await real.update(...change)).toEqual(await memory.update(...change));
    if (step % 10 > 0) continue;
    const [scan, some] = [
      { after: maybe(address().sort), newestFirst: maybe(true), batch: maybe(2) },
      [address(), address()],
    ];
    expect(await scanned(real, scan)).toEqual(await scanned(memory, scan));
    expect(await real.getMany(some)).toEqual(await memory.getMany(some));
  }
});
