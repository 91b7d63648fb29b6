// A restored table may revive revoked keys and lack recent rounds, so it is refused until recovery has run. DynamoDB
// gives it a new id, which then differs from the id that is kept in the bucket.
import { DescribeTableCommand, type DynamoDBClient } from "@aws-sdk/client-dynamodb";
import type { BlobStore } from "../../lib/service/ports.ts";
import { DamagedData, findBlob } from "../../lib/service/storage/damage.ts";

const TABLE_BLOB = "table-id";

type Client = Pick<DynamoDBClient, "send">;

async function describeTable(client: Client, TableName: string): Promise<Buffer> {
  const { Table } = await client.send(new DescribeTableCommand({ TableName }));
  return Buffer.from(JSON.stringify({ format: 2, name: TableName, id: Table?.TableId }));
}

export async function adoptTable(client: Client, name: string, blobs: BlobStore): Promise<void> {
  await blobs.put(TABLE_BLOB, await describeTable(client, name));
}

/** The same client, whose calls fail unless the table is the bucket's own. That is checked once. */
export function guardTable(client: Client, name: string, blobs: BlobStore): Client {
  let isOwn = false;
  async function check(): Promise<void> {
    const [actual, expected] = await Promise.all([describeTable(client, name), findBlob(blobs, TABLE_BLOB)]);
    if (expected === undefined) await blobs.put(TABLE_BLOB, actual);
    else if (!actual.equals(expected)) {
      throw new DamagedData("the table", 'it was restored, and the upkeep function has yet to run its task "recover"');
    }
    isOwn = true;
  }
  const send = async (command: Parameters<Client["send"]>[0]): Promise<unknown> => {
    if (!isOwn) await check();
    return client.send(command);
  };
  return { send } as Client;
}
