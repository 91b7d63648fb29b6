// Where everything is stored. Users' text never stands in an address: a digest of it does.
import { portableSha256 } from "../../signed/hash.ts";

/** An item's place in the table. */
export interface Address {
  readonly partition: string;
  readonly sort: string;
}

export const DIGEST_LENGTH = 32;
/** Documents under this prefix are needed for minutes only. */
export const UPLOADS_PREFIX = "uploads/";

export function digest(text: string): string {
  return portableSha256(text).slice(0, DIGEST_LENGTH);
}

/** A number as a sort key. */
export function sortable(number: number): string {
  return String(number).padStart(16, "0");
}

export const partitions = {
  markets: "markets",
  ledger: (market: string): string => `ledger#${digest(market)}`,
  reportsBy: (market: string, operator: string): string => `reports#${digest(market)}#${digest(operator)}`,
  rounds: (market: string): string => `rounds#${digest(market)}`,
  /** A key names its market by the digest. */
  keys: (marketDigest: string): string => `keys#${marketDigest}`,
};

export const addresses = {
  listing: (market: string): Address => ({ partition: partitions.markets, sort: digest(market) }),
  head: (market: string): Address => ({ partition: `head#${digest(market)}`, sort: "head" }),
  slot: (market: string, slot: number): Address => ({ partition: partitions.ledger(market), sort: sortable(slot) }),
  reportBy: (market: string, operator: string, slot: number): Address => ({
    partition: partitions.reportsBy(market, operator),
    sort: sortable(slot),
  }),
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

/** Documents are named by a random token or by their content, so that two attempts never write one differently. */
export const folders = {
  version: (market: string, token: string): string => `markets/${digest(market)}/versions/${token}`,
  round: (market: string, round: string, token: string): string => `markets/${digest(market)}/rounds/${round}-${token}`,
  report: (market: string, fingerprint: string): string => `markets/${digest(market)}/reports/${fingerprint}`,
  upload: (market: string, id: string): string => `${UPLOADS_PREFIX}${digest(market)}/${id}`,
};
