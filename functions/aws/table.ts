import {
  type AttributeValue,
  BatchGetItemCommand,
  DeleteItemCommand,
  type DynamoDBClient,
  GetItemCommand,
  QueryCommand,
  UpdateItemCommand,
  type UpdateItemInput,
} from "@aws-sdk/client-dynamodb";
import pMap from "p-map";
import type { Address, Change, CoreServices, Item, Table } from "../../lib/service/ports.ts";
import { TABLE } from "./names.ts";

type Attributes = Record<string, AttributeValue>;

const NEWEST_FORMAT = 2;
const KEYS_IN_BATCH = 100;
const BATCHES_AT_ONCE = 16;
const BATCH_ATTEMPTS = 8;

export function dynamoTable(
  client: Pick<DynamoDBClient, "send">,
  TableName: string,
  sleep: CoreServices["sleep"],
): Table {
  async function getBatch(keys: Attributes[]): Promise<Attributes[]> {
    const found: Attributes[] = [];
    for (let [Keys, attempt] = [keys, 0]; Keys.length > 0; attempt++) {
      if (attempt === BATCH_ATTEMPTS) throw new Error("DynamoDB kept leaving keys unprocessed");
      if (attempt > 0) await sleep(10 * 2 ** attempt);
      const answer = await client.send(
        new BatchGetItemCommand({ RequestItems: { [TableName]: { Keys, ConsistentRead: true } } }),
      );
      const items = answer.Responses?.[TableName] ?? [];
      found.push(...items);
      const left = answer.UnprocessedKeys?.[TableName]?.Keys ?? [];
      if (left.length < Keys.length) attempt = 0;
      Keys = left;
    }
    return found;
  }

  return {
    async get(address) {
      const { Item } = await client.send(
        new GetItemCommand({ TableName, Key: encodeKey(address), ConsistentRead: true }),
      );
      return Item && decodeItem(Item);
    },

    async getMany(addresses) {
      const keys = addresses.map(encodeKey);
      // A batch may not name a key twice.
      const distinct = [...new Map(keys.map((key) => [formatKey(key), key])).values()];
      const batches = Array.from({ length: Math.ceil(distinct.length / KEYS_IN_BATCH) }, (_, batch) =>
        distinct.slice(batch * KEYS_IN_BATCH, (batch + 1) * KEYS_IN_BATCH),
      );
      const found = (await pMap(batches, getBatch, { concurrency: BATCHES_AT_ONCE })).flat();
      const items = new Map(found.map((attributes) => [formatKey(attributes), decodeItem(attributes)]));
      return keys.map((key) => items.get(formatKey(key)));
    },

    async *query(partition, { after, newestFirst = false, batch } = {}) {
      let start = after === undefined ? undefined : encodeKey({ partition, sort: after });
      do {
        const page = await client.send(
          new QueryCommand({
            TableName,
            KeyConditionExpression: `${TABLE.partitionKey} = :partition`,
            ExpressionAttributeValues: { ":partition": { S: partition } },
            ExclusiveStartKey: start,
            ScanIndexForward: !newestFirst,
            Limit: batch,
            ConsistentRead: true,
          }),
        );
        for (const found of page.Items ?? []) yield { sort: found[TABLE.sortKey].S as string, item: decodeItem(found) };
        start = page.LastEvaluatedKey;
      } while (start !== undefined);
    },

    async update(address, change) {
      const input = {
        TableName,
        Key: encodeKey(address),
        ReturnValues: "ALL_NEW",
        ...buildExpressions(change),
      } as const;
      try {
        return decodeItem((await client.send(new UpdateItemCommand(input))).Attributes ?? {});
      } catch (error) {
        if (error instanceof Error && error.name === "ConditionalCheckFailedException") return undefined;
        throw error;
      }
    },

    async delete(address) {
      await client.send(new DeleteItemCommand({ TableName, Key: encodeKey(address) }));
    },
  };
}

function encodeKey({ partition, sort }: Address): Attributes {
  return { [TABLE.partitionKey]: { S: partition }, [TABLE.sortKey]: { S: sort } };
}

function formatKey(key: Attributes): string {
  return `${key[TABLE.partitionKey].S} ${key[TABLE.sortKey].S}`;
}

function decodeItem(attributes: Attributes): Item {
  const { [TABLE.partitionKey]: _partition, [TABLE.sortKey]: _sort, ...fields } = attributes;
  const format = Number(fields.format?.N);
  if (format > NEWEST_FORMAT) throw new Error(`an item has format ${format}, from a later release`);
  if (format === 1) delete fields.format;
  return Object.fromEntries(Object.entries(fields).map(([name, { S, N }]) => [name, S ?? Number(N)]));
}

function buildExpressions({ set, add = {}, when = {} }: Change): Partial<UpdateItemInput> {
  const names: Record<string, string> = {};
  const values: Attributes = {};
  const nameField = (field: string): string => {
    names[`#${field}`] = field;
    return `#${field}`;
  };
  const each = (fields: Item | undefined, phrase: (name: string, value: string) => string): string[] =>
    Object.entries(fields ?? {}).map(([field, value]) => {
      const placeholder = `:v${Object.keys(values).length}`;
      values[placeholder] = typeof value === "string" ? { S: value } : { N: String(value) };
      return phrase(nameField(field), placeholder);
    });

  const usualFormat = set?.format === undefined ? { format: 1 } : undefined;
  const assignments = [
    ...each(set, (name, value) => `${name} = ${value}`),
    ...each(usualFormat, (name, value) => `${name} = if_not_exists(${name}, ${value})`),
  ];
  const additions = each(add, (name, value) => `${name} ${value}`);
  const conditions = [
    ...each(when.equal, (name, value) => `${name} = ${value}`),
    ...each(when.above, (name, value) => `${name} > ${value}`),
    ...each(when.below, (name, value) => `(attribute_not_exists(${name}) OR ${name} < ${value})`),
    ...(when.absent ?? []).map((field) => `attribute_not_exists(${nameField(field)})`),
  ];
  return {
    UpdateExpression: `SET ${assignments.join(", ")}${additions.length > 0 ? ` ADD ${additions.join(", ")}` : ""}`,
    ...(conditions.length > 0 && { ConditionExpression: conditions.join(" AND ") }),
    ExpressionAttributeNames: names,
    ExpressionAttributeValues: values,
  };
}
