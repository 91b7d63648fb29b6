// How one function reaches another: through SQS, Lambda or EventBridge.
import { type EventBridgeClient, PutEventsCommand } from "@aws-sdk/client-eventbridge";
import { InvokeCommand, type LambdaClient } from "@aws-sdk/client-lambda";
import { SendMessageCommand, type SQSClient } from "@aws-sdk/client-sqs";
import type { ApiServices, ClearingServices, Queue, Start } from "../../lib/service/ports.ts";
import { EVENT } from "./names.ts";

export function sqsQueue(client: Pick<SQSClient, "send">, QueueUrl: string): Queue {
  return {
    async send({ body, group, id }) {
      await client.send(
        new SendMessageCommand({ QueueUrl, MessageBody: body, MessageGroupId: group, MessageDeduplicationId: id }),
      );
    },
  };
}

export function lambdaStarter(
  client: Pick<LambdaClient, "send">,
  functionName: (name: Parameters<Start>[0]) => string,
): Start {
  return async (name, event) => {
    await client.send(
      new InvokeCommand({ FunctionName: functionName(name), InvocationType: "Event", Payload: JSON.stringify(event) }),
    );
  };
}

export function lambdaCertifier(
  client: Pick<LambdaClient, "send">,
  FunctionName: string,
): ApiServices["certifyReceiptKey"] {
  return async () => {
    const Payload = JSON.stringify({ task: "certify" });
    const { FunctionError } = await client.send(new InvokeCommand({ FunctionName, Payload }));
    // A function's own failure comes under HTTP 200.
    if (FunctionError) throw new Error("the upkeep function failed; its log says why");
  };
}

export function eventBridgeAnnouncer(
  client: Pick<EventBridgeClient, "send">,
  EventBusName: string,
): ClearingServices["announce"] {
  return async (announcement) => {
    const entry = { EventBusName, Source: EVENT.source, DetailType: EVENT.detailType };
    const answer = await client.send(
      new PutEventsCommand({ Entries: [{ ...entry, Detail: JSON.stringify(announcement) }] }),
    );
    // An entry can fail under HTTP 200.
    if (answer.FailedEntryCount) throw new Error(`EventBridge refused the event: ${answer.Entries?.[0]?.ErrorCode}`);
  };
}
