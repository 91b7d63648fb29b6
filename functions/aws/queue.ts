import { SendMessageCommand, type SQSClient } from "@aws-sdk/client-sqs";
import type { Queue } from "../../lib/service/ports.ts";

export function sqsQueue(client: Pick<SQSClient, "send">, QueueUrl: string): Queue {
  return {
    async send({ body, group, id }) {
      await client.send(
        new SendMessageCommand({ QueueUrl, MessageBody: body, MessageGroupId: group, MessageDeduplicationId: id }),
      );
    },
  };
}
