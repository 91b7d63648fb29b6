// What the stack and local mode must agree on. Both are built from this file, so they cannot drift.
export { ENVIRONMENT, EVENT, METRICS, TABLE, UPLOADS_PREFIX } from "../functions/aws/names.ts";

import { CLEARING_SECONDS, type ENVIRONMENT, UPLOAD_SECONDS } from "../functions/aws/names.ts";

export type FunctionName = "api" | "ingest" | "tick" | "clearing" | "upload";

export interface FunctionSettings {
  readonly timeoutSeconds: number;
  readonly memoryMegabytes: number;
  readonly environment: readonly (keyof typeof ENVIRONMENT)[];
  /** The IAM actions that it needs on each resource. */
  readonly table: readonly string[];
  readonly bucket?: readonly string[];
  readonly queue?: readonly string[];
  readonly signingKey?: readonly string[];
  readonly adminSecret?: readonly string[];
  readonly eventBus?: readonly string[];
  /** The functions that it starts, asynchronously. */
  readonly invokes?: readonly FunctionName[];
}

const READ_AND_WRITE = ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:UpdateItem"];
/** Without ListBucket, S3 reports a missing blob as AccessDenied. */
const GET_AND_PUT = ["s3:GetObject", "s3:PutObject", "s3:ListBucket"];

/** Each is bundled from the file of its name in functions/, and exports `handler`. */
export const FUNCTIONS: Record<FunctionName, FunctionSettings> = {
  api: {
    timeoutSeconds: 29,
    memoryMegabytes: 1769,
    environment: ["table", "bucket", "queueUrl", "signingKey", "adminSecret", "clearingFunction", "uploadFunction"],
    table: READ_AND_WRITE,
    bucket: GET_AND_PUT,
    queue: ["sqs:SendMessage"],
    signingKey: ["kms:GetPublicKey"],
    adminSecret: ["secretsmanager:GetSecretValue"],
    invokes: ["clearing", "upload"],
  },
  ingest: { timeoutSeconds: 10, memoryMegabytes: 512, environment: ["table"], table: ["dynamodb:UpdateItem"] },
  tick: {
    timeoutSeconds: 120,
    memoryMegabytes: 256,
    environment: ["table", "clearingFunction"],
    table: READ_AND_WRITE,
    invokes: ["clearing"],
  },
  clearing: {
    timeoutSeconds: CLEARING_SECONDS,
    memoryMegabytes: 8192,
    environment: ["table", "bucket", "signingKey", "eventBus"],
    table: READ_AND_WRITE,
    bucket: GET_AND_PUT,
    signingKey: ["kms:GetPublicKey", "kms:Sign"],
    eventBus: ["events:PutEvents"],
  },
  upload: {
    timeoutSeconds: UPLOAD_SECONDS,
    memoryMegabytes: 8192,
    environment: ["table", "bucket"],
    table: ["dynamodb:GetItem", "dynamodb:UpdateItem"],
    bucket: GET_AND_PUT,
  },
};

/** Both queues are FIFO. A message group is one operator in one market. */
export const QUEUE = {
  visibilitySeconds: 6 * FUNCTIONS.ingest.timeoutSeconds,
  retentionSeconds: 14 * 86_400,
  maxReceiveCount: 5,
  batchSize: 10,
} as const;

/** How long the parts of an upload are kept. */
export const UPLOAD_KEPT_DAYS = 3;

/** The scheduler starts `tick` this often, with the event `{ watchSeconds }`: it stays that long for gates to come. */
export const TICK = { everyMinutes: 1, watchSeconds: 60 } as const;
