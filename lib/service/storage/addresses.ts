// Where everything is stored. Users' text never stands in an address: a digest of it does.
import { LRUCache } from "lru-cache";
import { sha256 } from "../../signed/hash.ts";
import type { Address } from "../ports.ts";

export const DIGEST_LENGTH = 32;
/** Blobs under this prefix are needed for minutes only. */
export const UPLOADS_PREFIX = "uploads/";

/** A request needs the digests of its market and its operator a dozen times. */
const digests = new LRUCache<string, string>({
  max: 10_000,
  memoMethod: (text) => sha256(text).slice(0, DIGEST_LENGTH),
});

export function digest(text: string): string {
  return digests.memo(text);
}

/** A number as a sort key. */
export function sortable(number: number): string {
  return String(number).padStart(16, "0");
}

export const partitions = {
  markets: "markets",
  reportLog: (market: string): string => `ledger#${digest(market)}`,
  reportsBy: (market: string, operator: string): string => `reports#${digest(market)}#${digest(operator)}`,
  /** An operator's plans, by their last start. */
  plans: (market: string, operator: string): string => `plans#${digest(market)}#${digest(operator)}`,
  /** The versions that took rows from their operators. */
  drops: (market: string): string => `dropped#${digest(market)}`,
  rounds: (market: string): string => `rounds#${digest(market)}`,
  /** A key names its market by the digest. */
  keys: (marketDigest: string): string => `keys#${marketDigest}`,
};

export const addresses = {
  listing: (market: string): Address => ({ partition: partitions.markets, sort: digest(market) }),
  marketRecord: (market: string): Address => ({ partition: `head#${digest(market)}`, sort: "head" }),
  logEntry: (market: string, number: number): Address => ({
    partition: partitions.reportLog(market),
    sort: sortable(number),
  }),
  reportBy: (market: string, operator: string, number: number): Address => ({
    partition: partitions.reportsBy(market, operator),
    sort: sortable(number),
  }),
  plan: (market: string, operator: string, lastStart: number, token: string): Address => ({
    partition: partitions.plans(market, operator),
    sort: `${sortable(lastStart)}-${token}`,
  }),
  drop: (market: string, version: number): Address => ({
    partition: partitions.drops(market),
    sort: sortable(version),
  }),
  gateRequest: (market: string, key: string): Address => ({ partition: `gates#${digest(market)}`, sort: digest(key) }),
  idempotency: (market: string, operator: string, key: string): Address => ({
    partition: `idempotency#${digest(market)}#${digest(operator)}`,
    sort: digest(key),
  }),
  round: (market: string, round: string): Address => ({ partition: partitions.rounds(market), sort: round }),
  key: (marketDigest: string, id: string): Address => ({ partition: partitions.keys(marketDigest), sort: id }),
  upload: (market: string, id: string): Address => ({ partition: `uploads#${digest(market)}`, sort: id }),
  activity: (market: string, operator: string): Address => ({
    partition: `activity#${digest(market)}#${digest(operator)}`,
    sort: "activity",
  }),
  /** A market's auditors have no operator, and share a meter. */
  meter: (market: string, operator: string | null, rate: string): Address => ({
    partition: `meter#${digest(market)}#${operator === null ? "auditors" : digest(operator)}`,
    sort: rate,
  }),
};

/** Blobs are named by a random token, so that two attempts never write one differently. */
export const folders = {
  version: (market: string, token: string): string => `markets/${digest(market)}/versions/${token}`,
  round: (market: string, round: string, token: string): string => `markets/${digest(market)}/rounds/${round}-${token}`,
  report: (market: string, token: string): string => `markets/${digest(market)}/reports/${token}`,
  upload: (market: string, id: string): string => `${UPLOADS_PREFIX}${digest(market)}/${id}`,
};
