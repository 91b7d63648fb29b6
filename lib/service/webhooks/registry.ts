// Each operator's address for notices, with how far its deliveries have got.
import { hexToBytes } from "@noble/hashes/utils.js";
import { Refusal } from "../../api/problems.ts";
import type { NewWebhook, Webhook } from "../../api/webhooks.ts";
import { quote } from "../../support/text.ts";
import { readMarketRecord } from "../markets/market-record.ts";
import type { Address, CoreServices, Item } from "../ports.ts";
import { digest } from "../storage/addresses.ts";
import { latestRound } from "../storage/round-record.ts";
import { formatTime } from "../timing.ts";
import { type AllowedNetworks, parseWebhookUrl } from "./guard.ts";

/** Has an item for each market that ever had a webhook, so that other markets cost the notify function nothing. */
export const NOTIFIED_MARKETS = "notified";
const SECRET_BYTES = 32;

export interface WebhookRecord {
  readonly operator: string;
  readonly url: string;
  readonly secret: string;
  readonly createdAt: number;
  /** The last round whose notice needs no more attempts, or "" for none. */
  readonly after: string;
  /** No attempt begins before this time. An attempt sets it too, as a lease. */
  readonly retryAt: number;
  readonly failures: number;
  readonly missed: number;
  readonly lastDelivery: Webhook["lastDelivery"];
  readonly lastFailure: Webhook["lastFailure"];
}

export function notifiedMarketAddress(market: string): Address {
  return { partition: NOTIFIED_MARKETS, sort: digest(market) };
}

function webhookAddress(market: string, operator: string): Address {
  return { partition: `webhooks#${digest(market)}`, sort: digest(operator) };
}

function decodeRecord(item: Item | undefined): WebhookRecord | undefined {
  return item === undefined ? undefined : (JSON.parse(`${item.record}`) ?? undefined);
}

export function describeWebhook(record: WebhookRecord): Webhook {
  const { operator, url, createdAt, lastDelivery, lastFailure, failures, retryAt, missed } = record;
  const nextAttempt = failures > 0 && retryAt > 0 ? formatTime(retryAt) : null;
  return { operator, url, createdAt: formatTime(createdAt), lastDelivery, lastFailure, failures, nextAttempt, missed };
}

/** Notices begin with the next round to be published. */
export async function putWebhook(
  services: CoreServices & { readonly webhookNetworks?: AllowedNetworks },
  market: string,
  operator: string,
  address: string,
): Promise<NewWebhook> {
  const { state } = await readMarketRecord(services, market);
  const record: WebhookRecord = {
    operator,
    url: parseWebhookUrl(address, services.webhookNetworks ?? []).href,
    secret: `whsec_${btoa(String.fromCharCode(...hexToBytes(services.random(SECRET_BYTES))))}`,
    createdAt: services.now(),
    after: (await latestRound(services, state))?.id ?? "",
    retryAt: 0,
    failures: 0,
    missed: 0,
    lastDelivery: null,
    lastFailure: null,
  };
  await services.table.update(notifiedMarketAddress(market), { set: { market } });
  await services.table.update(webhookAddress(market, operator), { set: { record: JSON.stringify(record) } });
  return { ...describeWebhook(record), secret: record.secret };
}

export async function deleteWebhook({ table }: CoreServices, market: string, operator: string): Promise<Webhook> {
  const address = webhookAddress(market, operator);
  const record = decodeRecord(await table.get(address));
  if (record === undefined) throw new Refusal("not-found", `${quote(operator)} has no webhook in this market`);
  // The API may not delete items, so this one is emptied.
  await table.update(address, { set: { record: "null" } });
  return describeWebhook(record);
}

/** A market's webhooks, in the order of their operators' digests; or only that of `operator`. */
export async function* queryWebhooks(
  { table }: CoreServices,
  market: string,
  { operator, after }: { readonly operator?: string | undefined; readonly after?: string | undefined } = {},
): AsyncGenerator<WebhookRecord> {
  const address = webhookAddress(market, operator ?? "");
  const found =
    operator === undefined ? table.query(address.partition, { after }) : [{ item: await table.get(address) }];
  for await (const { item } of found) {
    const record = decodeRecord(item);
    if (record !== undefined) yield record;
  }
}

/** Undefined if the record is no longer as given: another delivery took it, or the admin replaced it. */
export async function changeWebhook(
  { table }: CoreServices,
  market: string,
  record: WebhookRecord,
  change: Partial<WebhookRecord>,
): Promise<WebhookRecord | undefined> {
  const changed = await table.update(webhookAddress(market, record.operator), {
    set: { record: JSON.stringify({ ...record, ...change }) },
    when: { equal: { record: JSON.stringify(record) } },
  });
  return decodeRecord(changed);
}
