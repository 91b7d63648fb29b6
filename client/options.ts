import type { MarketQuery, VersionQuery } from "../lib/api/markets.ts";

interface VersionCondition {
  /** Make the change only if the market still has this version, or with 0 does not exist. Otherwise the status is 412. */
  readonly ifVersion?: number;
}

/** Settings, which override a JSON market's own, and how to read a table. */
export interface MarketOptions extends MarketQuery, VersionCondition {
  /** The bytes of a table of nodes, beside a table of links. */
  readonly nodes?: Uint8Array;
}

export interface PatchOptions extends VersionQuery, VersionCondition {}

export interface ReportOptions {
  /** Counts from the first gate at or after this time. */
  readonly effectiveAt?: Date | string;
  /** From this time, whatever held before holds again. */
  readonly expiresAt?: Date | string;
  /** A random one covers this call's retries. Give your own to cover a second run of your program too. */
  readonly idempotencyKey?: string;
}

export interface RowFilter {
  /** Only this operator's. An operator always gets only its own. */
  readonly operator?: string;
  /** Only rows with this text in an id. */
  readonly search?: string;
}

export interface HistoryFilter {
  readonly operator?: string;
  readonly link?: string;
  /** Which rows to sum: the links, unless only the nodes report. */
  readonly kind?: "links" | "nodes";
  /** Only rounds whose gates lie between these times, both included. */
  readonly from?: Date | string;
  readonly to?: Date | string;
}

export interface WaitOptions {
  /** How long to wait for the round: 1,200. */
  readonly timeoutSeconds?: number;
}
