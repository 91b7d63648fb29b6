import type { NetworkClient } from "../../client/client.ts";
import type { MarketSummary } from "../../client/index.ts";
import type { Place } from "../place.ts";
import type { Session } from "../session.ts";

/** What every view of a market is given. */
export interface MarketProps {
  readonly session: Session;
  readonly calls: NetworkClient;
  /** A new object each time that it is fetched, so a list stays fresh by taking it as its pulse. */
  readonly market: MarketSummary;
  readonly place: Place;
  readonly refresh: () => void;
}

export function withUnit(title: string, { unit }: { readonly unit?: string | null }): string {
  return unit ? `${title} (${unit})` : title;
}
