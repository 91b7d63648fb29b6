// What metered usage would cost on AWS: list prices in US dollars for us-east-1, with no free tier.
import { FUNCTIONS } from "../../../infra/settings.ts";

const PER_MILLION = {
  writeUnit: 0.625,
  readUnit: 0.125,
  "s3:PutObject": 5,
  "s3:GetObject": 0.4,
  "kms:Sign": 15,
  "events:PutEvents": 1,
  fifoRequest: 0.5,
  gatewayRequest: 1,
  invocation: 0.2,
  armGigabyteSecond: 13.3334,
};
const SQS_BILLED_BYTES = 64 * 1024;
/** A message is sent, received and deleted. Batches would make the last two cheaper. */
const REQUESTS_A_MESSAGE = 3;

function priceInMillionths({ by, action, bytes = 0, units = 0, milliseconds = 0 }) {
  if (/^dynamodb:(Update|Delete)Item$/.test(action)) return units * PER_MILLION.writeUnit;
  if (action.startsWith("dynamodb:")) return units * PER_MILLION.readUnit;
  if (action === "sqs:SendMessage") {
    return REQUESTS_A_MESSAGE * Math.ceil(bytes / SQS_BILLED_BYTES) * PER_MILLION.fifoRequest;
  }
  if (action === "lambda:Invoke") {
    const gigabyteSeconds = ((FUNCTIONS[by].memoryMegabytes / 1024) * milliseconds) / 1000;
    const request = PER_MILLION.invocation + (by === "api" ? PER_MILLION.gatewayRequest : 0);
    return request + gigabyteSeconds * PER_MILLION.armGigabyteSecond;
  }
  if (action in PER_MILLION) return PER_MILLION[action];
  throw new Error(`no price for ${action}`);
}

export function emptyBill() {
  return { tableCalls: 0, tableBytes: 0, documentCalls: 0, bytesRead: 0, bytesWritten: 0, dollars: 0, forLambda: 0 };
}

export function addTo(bill, usage) {
  const { action, bytes } = usage;
  const dollars = priceInMillionths(usage) / 1e6;
  bill.dollars += dollars;
  if (action === "lambda:Invoke") bill.forLambda += dollars;
  if (action.startsWith("dynamodb:")) {
    bill.tableCalls++;
    bill.tableBytes += bytes;
  }
  if (action.startsWith("s3:")) {
    bill.documentCalls++;
    bill[action === "s3:PutObject" ? "bytesWritten" : "bytesRead"] += bytes;
  }
}
