import { rmSync } from "node:fs";
import { GetItemCommand } from "@aws-sdk/client-dynamodb";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { dynamoTable } from "../../functions/aws/table.ts";
import { runtime } from "../../functions/handlers/runtime.ts";
import { openDataFolder } from "../../infra/local/data-folder.ts";
import { tablePort } from "../../infra/local/services.ts";
import { createTable, openTable } from "../../infra/local/table/open-table.ts";
import { startDynalite, TABLE_NAME } from "../support/emulators.ts";
import { seeded } from "../support/random.ts";
import { temporaryFolder } from "../support/service.ts";
import { memoryTable } from "./memory.ts";

const { client, stop } = await startDynalite();
const real = dynamoTable(client, TABLE_NAME, runtime.sleep);
afterAll(stop);

async function localTable() {
  const { paths, release } = await openDataFolder(temporaryFolder(), createTable);
  const table = await openTable(paths, 2);
  onTestFinished(async () => {
    await table.close();
    await release();
    rmSync(paths.root, { recursive: true });
  });
  return tablePort(table);
}

async function collect(items) {
  const found = [];
  for await (const entry of items) found.push(entry);
  return found;
}

test.each([
  // UTF-16 and UTF-8 put the last two in opposite orders, and 10 comes before 9 only as text.
  ["local mode's table", localTable, ["10", "9", "B", "a", "\uffee", "😀"]],
  ["the tests' table in memory", memoryTable, ["1", "10", "9", "B", "a"]],
])("%s agrees with the adapter on dynalite over seeded changes and queries", async (name, open, sorts) => {
  const ours = await open();
  const { pick, between, next } = seeded(1);
  const address = () => ({ partition: pick([name, `${name}#`]), sort: pick(sorts) });
  const maybe = (fields) => (next() < 0.35 ? fields : undefined);
  const numbers = () => maybe({ [pick(["clock", "count", "state"])]: between(0, 3) });

  for (let step = 0; step < 200; step++) {
    const when = { equal: maybe(numbers()), above: numbers(), absent: maybe([pick(["state", "count"])]) };
    when.below = maybe({ [pick(["clock", "count"])]: between(0, 3) });
    const set = { ...maybe({ clock: between(0, 3) }), ...maybe({ state: "🚢" }), ...maybe(maybe({ format: 2 })) };
    const change = [address(), { set, add: maybe({ count: 1 }), when }];
    expect(await ours.update(...change)).toEqual(await real.update(...change));
    if (step % 10 > 0) continue;
    const deleted = address();
    await Promise.all([ours.delete(deleted), real.delete(deleted)]);
    const query = [address().partition, { after: maybe(pick(sorts)), newestFirst: maybe(true), batch: maybe(2) }];
    expect(await collect(ours.query(...query))).toEqual(await collect(real.query(...query)));
    const some = [address(), address(), deleted];
    expect(await ours.getMany(some)).toEqual(await real.getMany(some));
  }
});

test("an item has format 1 until a change gives it format 2, and a later format is not read", async () => {
  const address = { partition: "formats", sort: "a" };
  const Key = { pk: { S: "formats" }, sk: { S: "a" } };
  const stored = [];
  for (const set of [{}, { format: 2 }, {}]) {
    await real.update(address, { set });
    stored.push((await client.send(new GetItemCommand({ TableName: TABLE_NAME, Key }))).Item.format.N);
  }
  expect(stored).toEqual(["1", "2", "2"]);
  await expect(real.update(address, { set: { format: 3 } })).rejects.toThrow("format 3, from a later release");
});
