// Takes the place of infra/local/services.ts in the benchmark's build of the server. Each call that would go to AWS is
// checked against the function's IAM role, and reported as a notice of the kind "usage", from which the bill is made.
import { createFunction as createPlainFunction, tablePort } from "../../../infra/local/services.ts";
import { countItemBytes } from "../../../infra/local/table/level-table.ts";
import { listGrants } from "../../support/grants.ts";

export * from "../../../infra/local/services.ts";

const UNIT_BYTES = { read: 4096, write: 1024 };
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const sizeOf = (item) => countItemBytes(item ?? {});
const inUnits = (unitBytes, sizes) => ({
  bytes: sum(sizes),
  units: sum(sizes.map((size) => Math.max(1, Math.ceil(size / unitBytes)))),
});

export function meter(by, services, platform, record) {
  const grants = listGrants(by);
  /** `measure` gives the amounts to bill, or nothing for a call that is not billed. */
  const call =
    (action, work, measure) =>
    async (...parameters) => {
      if (!grants.includes(action)) throw new Error(`${by} may not call ${action}`);
      const answer = await work(...parameters);
      const amounts = measure?.(answer, ...parameters);
      if (amounts) record({ by, action, ...amounts });
      return answer;
    };
  const read = (...items) => inUnits(UNIT_BYTES.read, items.map(sizeOf));
  const written = (item) => inUnits(UNIT_BYTES.write, [sizeOf(item)]);
  const { table, blobs, signer, queue } = services;
  const getMany = call("dynamodb:BatchGetItem", table.getMany, (items) => read(...items));
  return {
    ...services,
    table: {
      get: call("dynamodb:GetItem", table.get, (item) => read(item)),
      getMany: async (addresses) => (addresses.length === 0 ? [] : getMany(addresses)),
      update: call("dynamodb:UpdateItem", table.update, written),
      delete: call("dynamodb:DeleteItem", table.delete, written),
      query(...parameters) {
        let pages = 0;
        // A page is billed as a whole. DynamoDB needs no empty page to end a query.
        const measure = (page) =>
          (pages++ === 0 || page.length > 0) && inUnits(UNIT_BYTES.read, [sum(page.map(({ item }) => sizeOf(item)))]);
        return tablePort({ readPage: call("dynamodb:Query", platform.readPage, measure) }).query(...parameters);
      },
    },
    blobs: {
      put: call("s3:PutObject", blobs.put, (_answer, _name, { length }) => ({ bytes: length })),
      get: call("s3:GetObject", blobs.get, ({ length }) => ({ bytes: length })),
      list: call("s3:ListBucket", blobs.list),
      delete: call("s3:DeleteObject", blobs.delete),
      downloadUrl: call("s3:GetObject", blobs.downloadUrl),
    },
    signer: { publicKey: call("kms:GetPublicKey", signer.publicKey), sign: call("kms:Sign", signer.sign, () => ({})) },
    queue: { send: call("sqs:SendMessage", queue.send, (_, { body }) => ({ bytes: body.length })) },
    start: (name, event) => call(`invoke ${name}`, services.start)(name, event),
    certifyReceiptKey: call("invoke upkeep", services.certifyReceiptKey),
    announce: call("events:PutEvents", services.announce, () => ({})),
  };
}

export function createFunction(by, host, createHandler) {
  const record = (usage) => host.notify({ kind: "usage", usage });
  const invoke = createPlainFunction(by, host, (services) => createHandler(meter(by, services, host.platform, record)));
  return (event) => {
    const start = Date.now();
    return invoke(event).finally(() => {
      const peakBytes = process.resourceUsage().maxRSS * 1024;
      record({ by, action: "lambda:Invoke", milliseconds: Date.now() - start, peakBytes });
    });
  };
}
