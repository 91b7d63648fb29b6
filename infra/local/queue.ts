// SQS. A queue would only put off the one write that makes a report durable, so a message goes straight to ingest, and
// counts as sent once it is stored.
import type { SQSBatchResponse } from "aws-lambda";
import type { Queue } from "../../lib/service/ports.ts";
import type { Invoke } from "./lambda.ts";
import { QUOTAS } from "./quotas.ts";
import { awsError } from "./role.ts";

export function directQueue(ingest: Invoke<unknown, SQSBatchResponse>): Queue {
  return {
    async send({ body, group, id }) {
      if (body.length > QUOTAS.messageBytes) throw awsError("InvalidParameterValue", "a message holds 1 MiB");
      const { batchItemFailures } = await ingest({
        Records: [{ messageId: id, body, attributes: { MessageGroupId: group } }],
      });
      if (batchItemFailures.length > 0) throw awsError("NotStored", "ingest could not store the report");
    },
  };
}
