import { LRUCache } from "lru-cache";
import { Meter } from "../access/meter.ts";
import type { MarketRecord } from "../markets/market-record.ts";
import type { ApiServices } from "../ports.ts";

/** One instance of the API, with what it remembers to save calls. Losing that memory is harmless. */
export interface ApiInstance extends ApiServices {
  readonly meter: Meter;
  /** Each market's record as its last report here left it. */
  readonly recentRecords: LRUCache<string, MarketRecord>;
}

export function createApiInstance(services: ApiServices): ApiInstance {
  return {
    ...services,
    meter: new Meter(services),
    recentRecords: new LRUCache({ maxSize: 1000, sizeCalculation: () => 1 }),
  };
}
