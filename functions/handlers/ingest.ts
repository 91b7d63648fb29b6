import type { SQSBatchResponse } from "aws-lambda";
import * as z from "zod";
import { loggableError } from "../../lib/service/loggable-error.ts";
import type { CoreServices } from "../../lib/service/ports.ts";
import { ingest } from "../../lib/service/reports/message.ts";
import { type Handler, typedHandler } from "./typed.ts";

const recordSchema = z.object({
  messageId: z.string(),
  body: z.string(),
  attributes: z.object({ MessageGroupId: z.string() }),
});
const eventSchema = z.object({ Records: z.array(recordSchema) });

type SqsRecord = z.output<typeof recordSchema>;

export function createIngestHandler(services: CoreServices): Handler<SQSBatchResponse> {
  /** Returns the records that were not stored. A FIFO group stops at its first failure. */
  async function storeInOrder(records: readonly SqsRecord[]): Promise<SqsRecord[]> {
    for (const [index, { messageId, body }] of records.entries()) {
      try {
        await ingest(services, body);
      } catch (error) {
        services.telemetry.log("error", "report not stored", { messageId, failure: loggableError(error) });
        return records.slice(index);
      }
    }
    return [];
  }

  return typedHandler(services.telemetry, eventSchema, async ({ Records }) => {
    const groups = [...new Set(Records.map(({ attributes }) => attributes.MessageGroupId))].map((group) =>
      Records.filter(({ attributes }) => attributes.MessageGroupId === group),
    );
    const failed = (await Promise.all(groups.map(storeInOrder))).flat();
    return { batchItemFailures: failed.map(({ messageId }) => ({ itemIdentifier: messageId })) };
  });
}
