import { FUNCTIONS } from "../../infra/settings.ts";

export const IAM_PREFIXES = {
  table: "dynamodb",
  bucket: "s3",
  queue: "sqs",
  signingKey: "kms",
  receiptSecret: "secretsmanager",
  adminSecret: "secretsmanager",
  eventBus: "events",
};

/** All that a function's role allows. */
export const listGrants = (name) => [
  ...Object.keys(IAM_PREFIXES).flatMap((resource) => FUNCTIONS[name][resource] ?? []),
  ...(FUNCTIONS[name].invokes ?? []).map((other) => `invoke ${other}`),
];
