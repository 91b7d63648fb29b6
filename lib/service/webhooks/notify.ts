// Tells operators of published rounds. It runs in a function of its own and only reads the rounds, so it can delay
// none. Each operator gets its notices in order and at least once, and one that fails holds up no other operator.
import pMap from "p-map";
import { Webhook as Signer } from "standardwebhooks";
import { limits } from "../../limits.ts";
import { readMarketRecord } from "../markets/market-record.ts";
import type { CoreServices } from "../ports.ts";
import { digest } from "../storage/addresses.ts";
import { isPublished, latestRound, type PublishedRound, queryRounds } from "../storage/round-record.ts";
import { formatTime } from "../timing.ts";
import {
  changeWebhook,
  NOTIFIED_MARKETS,
  notifiedMarketAddress,
  queryWebhooks,
  type WebhookRecord,
} from "./registry.ts";

/** No attempt begins later than this into a run. The next run goes on from there. */
const NOTIFY_SECONDS = 40;
const RETRY_SECONDS = [5, 30, 120, 600, 1800, 3600];
const LEASE_MILLISECONDS = 3 * limits.webhookSeconds * 1000;
const MARKETS_AT_ONCE = 8;
const OPERATORS_AT_ONCE = 32;

export interface Notice {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export interface NotifyServices extends CoreServices {
  /** Gives undefined once the receiver has answered with 2xx, and otherwise the cause in words. It never throws. */
  readonly postNotice: (notice: Notice) => Promise<string | undefined>;
}

interface Run {
  readonly services: NotifyServices;
  readonly market: string;
  readonly deadline: number;
  readonly findRoundAfter: (round: string) => Promise<PublishedRound | undefined>;
}

/** Sends the notices that are due in one market, or in all. It may run any number of times at once. */
export async function notify(services: NotifyServices, market?: string): Promise<void> {
  const { table } = services;
  const deadline = services.now() + NOTIFY_SECONDS * 1000;
  const listed =
    market === undefined ? table.query(NOTIFIED_MARKETS) : [{ item: await table.get(notifiedMarketAddress(market)) }];
  await pMap(listed, ({ item }) => item && notifyMarket(services, `${item.market}`, item.settled, deadline), {
    concurrency: MARKETS_AT_ONCE,
    stopOnError: false,
  });
}

/** `settled` is a round up to which every operator has been told. */
async function notifyMarket(
  services: NotifyServices,
  market: string,
  settled: unknown,
  deadline: number,
): Promise<void> {
  const latest = await latestRound(services, (await readMarketRecord(services, market)).state);
  if (latest === undefined || latest.id === settled) return;
  const known = new Map<string, Promise<PublishedRound | undefined>>();
  const findRoundAfter = (after: string): Promise<PublishedRound | undefined> => {
    if (!known.has(after)) known.set(after, readRoundAfter(services, market, after));
    return known.get(after) as Promise<PublishedRound | undefined>;
  };
  const run = { services, market, deadline, findRoundAfter };
  const areTold = await pMap(queryWebhooks(services, market), (record) => tellOperator(run, record, latest.id), {
    concurrency: OPERATORS_AT_ONCE,
  });
  if (areTold.every(Boolean))
    await services.table.update(notifiedMarketAddress(market), { set: { settled: latest.id } });
}

async function readRoundAfter(
  services: CoreServices,
  market: string,
  after: string,
): Promise<PublishedRound | undefined> {
  for await (const round of queryRounds(services, market, { after: after || undefined, batch: 5 })) {
    if (isPublished(round)) return round;
  }
  return undefined;
}

/** Says whether the operator needs no more notices up to the round `latest`. */
async function tellOperator(run: Run, found: WebhookRecord, latest: string): Promise<boolean> {
  const { now } = run.services;
  let record: WebhookRecord | undefined = found;
  while (record !== undefined && record.after < latest) {
    if (record.retryAt > now() || now() > run.deadline) return false;
    const round: PublishedRound | undefined = await run.findRoundAfter(record.after);
    record = round && (await attempt(run, record, round));
  }
  return record !== undefined;
}

async function attempt(
  { services, market }: Run,
  record: WebhookRecord,
  round: PublishedRound,
): Promise<WebhookRecord | undefined> {
  const { now } = services;
  if (now() > round.outcome.publishedAt + limits.noticeHours * 3_600_000) {
    return changeWebhook(services, market, record, { after: round.id, missed: record.missed + 1, retryAt: 0 });
  }
  const leased = await changeWebhook(services, market, record, { retryAt: now() + LEASE_MILLISECONDS });
  if (leased === undefined) return undefined;
  const cause = await services.postNotice(writeNotice(market, record, round, now()));
  const outcome = { round: round.id, at: formatTime(now()) };
  if (cause === undefined) {
    return changeWebhook(services, market, leased, { after: round.id, retryAt: 0, failures: 0, lastDelivery: outcome });
  }
  services.telemetry.log("warn", "notice not delivered", { market, operator: record.operator, round: round.id, cause });
  const retryAt = now() + 1000 * RETRY_SECONDS[Math.min(record.failures, RETRY_SECONDS.length - 1)];
  return changeWebhook(services, market, leased, {
    retryAt,
    failures: record.failures + 1,
    lastFailure: { ...outcome, cause },
  });
}

/** It holds no amount, not even the total, which in a small market can be a capacity. */
function writeNotice(
  market: string,
  { operator, url, secret }: WebhookRecord,
  round: PublishedRound,
  time: number,
): Notice {
  const body = JSON.stringify({
    type: "round.published",
    timestamp: formatTime(round.outcome.publishedAt),
    data: { format: 1, market, operator, round: round.id, gate: formatTime(round.gate.time) },
  });
  // The same on every attempt, so that a receiver can drop repeats.
  const id = `msg_${digest(JSON.stringify([market, operator, round.id]))}`;
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": `${Math.floor(time / 1000)}`,
    "webhook-signature": new Signer(secret).sign(id, new Date(time), body),
  };
  return { url, headers, body };
}
