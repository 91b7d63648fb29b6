import { TABLE } from "../../../functions/aws/names.ts";
import { awsError, requireThat } from "./errors.ts";
import { compareValues, conditionHolds, readChanges } from "./expressions.ts";

const { partitionKey, sortKey } = TABLE;
const ITEM_BYTES = 400 * 1024;
const PAGE_BYTES = 2 ** 20;

const pickKey = (item) => ({ [partitionKey]: item[partitionKey], [sortKey]: item[sortKey] });
const countBytes = (item) =>
  Object.entries(item).reduce((bytes, [name, { S, N }]) => bytes + Buffer.byteLength(name + (S ?? N)), 0);

/** DynamoDB, with a method for each command. fakes.test.ts holds its answers to dynalite's. */
export class FakeTable {
  #partitions = new Map();

  constructor(faults) {
    this.faults = faults;
  }

  #partition({ S: name }) {
    if (!this.#partitions.has(name)) this.#partitions.set(name, new Map());
    return this.#partitions.get(name);
  }

  #find(key) {
    requireThat(key[partitionKey].S && key[sortKey].S, "a key is never empty");
    requireThat(Buffer.byteLength(key[sortKey].S) <= 1024, "a sort key holds 1,024 bytes");
    return this.#partition(key[partitionKey]).get(key[sortKey].S);
  }

  listItems() {
    return [...this.#partitions.values()].flatMap((partition) => [...partition.values()]);
  }

  /** Changes a field behind the service's back, unless the service has changed it meanwhile. */
  swapField(key, field, from, to) {
    const item = this.#find(key);
    if (item?.[field]?.S === from.S) this.#partition(key[partitionKey]).set(key[sortKey].S, { ...item, [field]: to });
  }

  /** Returns what takes the table back to this moment. */
  markTime() {
    const copy = structuredClone(this.#partitions);
    return () => {
      this.#partitions = copy;
    };
  }

  GetItem({ Key, ConsistentRead }) {
    requireThat(ConsistentRead, "a read that is not consistent can be stale");
    return { Item: this.#find(Key) };
  }

  BatchGetItem({ RequestItems }) {
    const [[name, { Keys, ConsistentRead }]] = Object.entries(RequestItems);
    requireThat(Keys.length >= 1 && Keys.length <= 100, "a batch holds from 1 to 100 keys");
    requireThat(new Set(Keys.map((key) => JSON.stringify(key))).size === Keys.length, "a batch repeats no key");
    // At least one key is always read, or the whole call is throttled.
    const isCut = Keys.length > 1 && this.faults.strikes("unprocessed keys");
    const read = isCut ? this.faults.random.between(1, Keys.length - 1) : Keys.length;
    const items = Keys.slice(-read).flatMap((Key) => this.GetItem({ Key, ConsistentRead }).Item ?? []);
    return {
      // They come in no particular order.
      Responses: { [name]: items.reverse() },
      UnprocessedKeys: isCut ? { [name]: { Keys: Keys.slice(0, -read), ConsistentRead } } : {},
    };
  }

  Query(input) {
    const { ExclusiveStartKey: start, Limit = Infinity, ScanIndexForward = true, ConsistentRead } = input;
    requireThat(ConsistentRead, "a read that is not consistent can be stale");
    requireThat(Limit >= 1, "a limit is at least 1");
    if (start && this.faults.strikes("empty page")) return { Items: [], LastEvaluatedKey: start };

    const [, placeholder] = input.KeyConditionExpression.match(new RegExp(`^${partitionKey} = (:\\w+)$`));
    const order = (a, b) => (ScanIndexForward ? 1 : -1) * compareValues(a[sortKey], b[sortKey]);
    const items = [...this.#partition(input.ExpressionAttributeValues[placeholder]).values()]
      .filter((item) => !start || order(item, start) > 0)
      .sort(order);
    const most = items.length > 0 && this.faults.strikes("short page") ? 1 : Limit;
    let [count, bytes] = [0, 0];
    while (count < Math.min(most, items.length) && bytes < PAGE_BYTES) bytes += countBytes(items[count++]);
    // A full page has a next, even if that one turns out to be empty.
    const hasNext = count === most || count < items.length;
    return { Items: items.slice(0, count), LastEvaluatedKey: hasNext ? pickKey(items[count - 1]) : undefined };
  }

  DeleteItem({ Key }) {
    this.#partition(Key[partitionKey]).delete(Key[sortKey].S);
    return {};
  }

  UpdateItem(input) {
    const old = this.#find(input.Key);
    for (const { N } of Object.values(input.ExpressionAttributeValues)) {
      requireThat(
        N === undefined || Number.isSafeInteger(Number(N)),
        `${N} is no safe whole number: store it as a string`,
      );
    }
    if (!conditionHolds(old ?? {}, input)) throw awsError("ConditionalCheckFailedException");
    const item = { ...input.Key, ...old, ...readChanges(old ?? {}, input) };
    requireThat(countBytes(item) <= ITEM_BYTES, "an item holds 400 KB");
    this.#partition(item[partitionKey]).set(item[sortKey].S, item);
    return input.ReturnValues === "ALL_NEW" ? { Attributes: item } : {};
  }
}
