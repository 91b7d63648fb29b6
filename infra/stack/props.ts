import type { ThrottleSettings } from "aws-cdk-lib/aws-apigatewayv2";
import type { ICertificate } from "aws-cdk-lib/aws-certificatemanager";
import type { IEventBus } from "aws-cdk-lib/aws-events";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import { limits } from "../../lib/limits.ts";
import { checkNetworks } from "../../lib/service/webhooks/guard.ts";

export interface ClearingHouseProps {
  /** Where the alarms go. A new topic, unless one is given. */
  readonly alarmTopic?: ITopic;
  /** Where published rounds are announced. A new bus, unless one is given. */
  readonly eventBus?: IEventBus;
  /** Memory of the functions that read and clear a whole market: 3,008, a new account's most, unless it is given. */
  readonly memoryMegabytes?: number;
  /** How many functions the account may run at once: 10, as in a new account, unless it is given. */
  readonly concurrency?: number;
  /** A name of your own for the service. The certificate must be in the stack's region. */
  readonly domain?: { readonly name: string; readonly certificate: ICertificate };
  /** Protects the table from deletion. Set it after the first deployment, whose rollback it would stop. */
  readonly protect?: boolean;
  /** Days for which a round's rows are kept: for ever, unless it is given. Its manifest always stays. */
  readonly keepRoundsDays?: number;
  /** Days for which a report that no longer holds is kept: for ever, unless it is given. */
  readonly keepReportsDays?: number;
  /** Networks, such as "10.0.0.0/8", that webhooks may go to besides public addresses. */
  readonly webhookNetworks?: readonly string[];
  /** Raise it by one to make a new signing key, which takes over at the upkeep function's task "hand-over". */
  readonly signingKeyGeneration?: number;
  /** The key of the generation before is lost or stolen, so the new one takes over at once, with no handover. */
  readonly formerKeyLost?: boolean;
  /** The name of a table that was restored from the stack's own, to use in its place. */
  readonly restoredTable?: string;
}

/** The props that are whole numbers, each with its least and its most. */
export const RANGES = {
  memoryMegabytes: [512, 10_240],
  concurrency: [10, 100_000],
  keepRoundsDays: [1, 36_500],
  keepReportsDays: [limits.withdrawalDays, 36_500],
  signingKeyGeneration: [1, 1000],
} as const;

export function checkProps(props: ClearingHouseProps): void {
  checkNetworks(props.webhookNetworks ?? [], "webhookNetworks");
  for (const [name, [least, most]] of Object.entries(RANGES)) {
    const value = props[name as keyof typeof RANGES];
    if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) continue;
    throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}`);
  }
}

// All functions share the account's concurrency, and a new account cannot reserve any. So ingest and the API are
// capped, which leaves the rest to tick and clearing.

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
