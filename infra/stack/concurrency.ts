// All functions share the account's concurrency, and a new account cannot reserve any. So the two sources of bursts
// are capped, and the rest is left to the ticks and the clearings.
import type { ThrottleSettings } from "aws-cdk-lib/aws-apigatewayv2";

const NEW_ACCOUNT = 10;
/** SQS's event source takes from 2 to 1,000. */
const MOST_INGESTS = 1000;
/** API Gateway's quota for a whole account. */
const GATEWAY = { rate: 10_000, burst: 5000 };

/** A fifth of the functions. */
export function limitIngests(concurrency = NEW_ACCOUNT): number {
  return Math.min(Math.floor(concurrency / 5), MOST_INGESTS);
}

/** Half of the functions, at a tenth of a second for each request. */
export function throttleRequests(concurrency = NEW_ACCOUNT): ThrottleSettings {
  return { rateLimit: Math.min(5 * concurrency, GATEWAY.rate), burstLimit: Math.min(2 * concurrency, GATEWAY.burst) };
}
