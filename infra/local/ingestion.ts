// A report's way from the API to the table: the queue, its poller and the ingest function.
import type { SQSEvent } from "aws-lambda";
import { sqsQueue } from "../../functions/aws/queue.ts";
import { createIngestHandler } from "../../functions/handlers/ingest.ts";
import type { Queue } from "../../lib/service/ports.ts";
import { QUEUE } from "../settings.ts";
import { queueClient } from "./clients.ts";
import type { LocalFunction } from "./functions.ts";
import { HeldQueue } from "./held-queue.ts";
import { asLambda } from "./lambda.ts";
import { pollQueue } from "./poller.ts";
import { startQueues } from "./queues.ts";
import type { Role } from "./role.ts";

const DEAD_LETTER = `a report failed ${QUEUE.maxReceiveCount} times and is dropped; it was never acknowledged`;

export interface Ingestion {
  readonly queue: Queue;
  readonly stop: () => Promise<void>;
}

export async function startIngestion({ role, services, onFailure }: LocalFunction, sender: Role): Promise<Ingestion> {
  const { endpoint, reports, deadLetters, stop: stopQueues } = await startQueues();
  const queue = new HeldQueue(sqsQueue(queueClient(endpoint, sender), reports.url));
  const ingest = asLambda(role, createIngestHandler(services));
  const logDeadLetters = async ({ Records }: SQSEvent): Promise<undefined> => {
    for (const { attributes } of Records) services.telemetry.log("error", DEAD_LETTER, { ...attributes });
  };
  const stopping = new AbortController();
  const polling = { endpoint, onFailure, signal: stopping.signal };
  const pollers = [
    pollQueue({ ...polling, queue: reports, invoke: ingest, onHandled: (id) => queue.stored(id) }),
    pollQueue({ ...polling, queue: deadLetters, invoke: logDeadLetters }),
  ];
  return {
    queue,
    async stop() {
      stopping.abort();
      await Promise.all(pollers);
      await stopQueues();
    },
  };
}
