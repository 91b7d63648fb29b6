// What the stack and local mode must agree on. Both are built from this file, so they cannot drift.
import type { ENVIRONMENT } from "../functions/aws/names.ts";
import { CLEARING_SECONDS, UPLOAD_SECONDS } from "../lib/service/timing.ts";

export type FunctionName = "api" | "ingest" | "tick" | "clearing" | "upload" | "upkeep" | "notify";

export interface FunctionSettings {
  readonly timeoutSeconds: number;
  readonly memoryMegabytes: number;
  readonly environment: readonly (keyof typeof ENVIRONMENT)[];
  /** The IAM actions that it needs on each resource. */
  readonly table: readonly string[];
  readonly bucket?: readonly string[];
  readonly queue?: readonly string[];
  readonly signingKey?: readonly string[];
  readonly receiptSecret?: readonly string[];
  readonly adminSecret?: readonly string[];
  readonly eventBus?: readonly string[];
  readonly invokes?: readonly FunctionName[];
  /** Lambda's retries of an asynchronous invocation. The next tick restarts a round anyway. */
  readonly retries?: number;
}

const READ_AND_WRITE = ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:UpdateItem"];
/** Without ListBucket, S3 reports a missing blob as AccessDenied. */
const GET_AND_PUT = ["s3:GetObject", "s3:PutObject", "s3:ListBucket"];
const READ_SECRET = ["secretsmanager:GetSecretValue"];
/** A function that has the bucket checks that the table is the bucket's own. */
const DESCRIBE = "dynamodb:DescribeTable";
const HOUSE_KEYS = ["signingKey", "formerSigningKey"] as const;

/** Each is bundled from the file of its name in functions/, and exports `handler`. */
export const FUNCTIONS: Record<FunctionName, FunctionSettings> = {
  api: {
    timeoutSeconds: 29,
    memoryMegabytes: 1769,
    environment: [
      "table",
      "bucket",
      "queueUrl",
      ...HOUSE_KEYS,
      "receiptSecret",
      "adminSecret",
      "clearingFunction",
      "uploadFunction",
      "upkeepFunction",
      "webhookNetworks",
    ],
    table: [...READ_AND_WRITE, DESCRIBE],
    bucket: GET_AND_PUT,
    queue: ["sqs:SendMessage"],
    signingKey: ["kms:GetPublicKey"],
    receiptSecret: READ_SECRET,
    adminSecret: READ_SECRET,
    invokes: ["clearing", "upload", "upkeep"],
  },
  ingest: { timeoutSeconds: 10, memoryMegabytes: 512, environment: ["table"], table: ["dynamodb:UpdateItem"] },
  tick: {
    timeoutSeconds: 120,
    memoryMegabytes: 256,
    environment: ["table", "clearingFunction"],
    table: READ_AND_WRITE,
    invokes: ["clearing"],
    retries: 0,
  },
  clearing: {
    timeoutSeconds: CLEARING_SECONDS,
    memoryMegabytes: 3008,
    environment: ["table", "bucket", ...HOUSE_KEYS, "eventBus"],
    table: [...READ_AND_WRITE, DESCRIBE],
    bucket: GET_AND_PUT,
    signingKey: ["kms:GetPublicKey", "kms:Sign"],
    eventBus: ["events:PutEvents"],
    retries: 0,
  },
  upload: {
    timeoutSeconds: UPLOAD_SECONDS,
    memoryMegabytes: 3008,
    environment: ["table", "bucket"],
    table: [...READ_AND_WRITE, DESCRIBE],
    bucket: GET_AND_PUT,
    retries: 2,
  },
  upkeep: {
    timeoutSeconds: 900,
    memoryMegabytes: 1024,
    environment: ["table", "bucket", ...HOUSE_KEYS, "receiptSecret", "keepRoundsDays", "keepReportsDays"],
    table: [...READ_AND_WRITE, DESCRIBE, "dynamodb:DeleteItem"],
    bucket: [...GET_AND_PUT, "s3:DeleteObject"],
    signingKey: ["kms:GetPublicKey", "kms:Sign"],
    receiptSecret: READ_SECRET,
    retries: 2,
  },
  notify: {
    timeoutSeconds: 90,
    memoryMegabytes: 256,
    environment: ["table", "webhookNetworks"],
    table: ["dynamodb:GetItem", "dynamodb:Query", "dynamodb:UpdateItem"],
    retries: 0,
  },
};

/** Both queues are FIFO. A message group is one operator in one market. */
export const QUEUE = {
  visibilitySeconds: 6 * FUNCTIONS.ingest.timeoutSeconds,
  retentionSeconds: 14 * 86_400,
  /** A batch that Lambda throttles counts as received, so this is high enough to outlast a burst. */
  maxReceiveCount: 15,
  batchSize: 10,
} as const;

/** How long the parts of an upload are kept. */
export const UPLOAD_KEPT_DAYS = 3;

/** How often old rounds and reports are removed, where the host has set how long they are kept. */
export const EXPIRY_MINUTES = 60;

/** The scheduler starts `tick` this often, and it then waits up to `watchSeconds` for gates to fall due. */
export const TICK = { everyMinutes: 1, watchSeconds: 60 } as const;
