import { METRIC_UNITS } from "../../lib/service/ports.ts";

/** The environment variables that tell a function where its resources are. */
export const ENVIRONMENT = {
  table: "EDGEFAIR_TABLE",
  bucket: "EDGEFAIR_BUCKET",
  queueUrl: "EDGEFAIR_QUEUE_URL",
  signingKey: "EDGEFAIR_SIGNING_KEY",
  formerSigningKey: "EDGEFAIR_FORMER_SIGNING_KEY",
  receiptSecret: "EDGEFAIR_RECEIPT_SECRET",
  adminSecret: "EDGEFAIR_ADMIN_SECRET",
  eventBus: "EDGEFAIR_EVENT_BUS",
  clearingFunction: "EDGEFAIR_CLEARING_FUNCTION",
  uploadFunction: "EDGEFAIR_UPLOAD_FUNCTION",
  upkeepFunction: "EDGEFAIR_UPKEEP_FUNCTION",
  webhookNetworks: "EDGEFAIR_WEBHOOK_NETWORKS",
  keepRoundsDays: "EDGEFAIR_KEEP_ROUNDS_DAYS",
  keepReportsDays: "EDGEFAIR_KEEP_REPORTS_DAYS",
} as const;

/** Both keys are strings. The table has no index, and nothing in it expires. */
export const TABLE = { partitionKey: "pk", sortKey: "sk" } as const;

export const EVENT = { source: "edgefair", detailType: "Round Published" } as const;

/** Every metric has the one dimension `service`. */
export const METRICS = { namespace: "edgefair", service: "edgefair", units: METRIC_UNITS } as const;
