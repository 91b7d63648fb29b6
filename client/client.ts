import type { Caller } from "../lib/api/keys.ts";
import type { MarketSummary } from "../lib/api/markets.ts";
import type { InclusionProof } from "../lib/signed/row.ts";
import type { SignedNetworkResult } from "../lib/signed/signed-result.ts";
import { type Listing, listing } from "./listing.ts";
import { MarketClient } from "./market-client.ts";
import { type ClientOptions, Transport } from "./transport.ts";

export type NetworkClient = MarketClient<SignedNetworkResult, InclusionProof>;

/**
 * The edgefair service, from Node or a browser. A call that fails throws a ServiceError.
 *
 * @example
 * const rhine = new Client({ url, key }).market("rhine");
 * await rhine.report([{ link: "upper-rhine-barge", capacity: "37.5" }]);
 */
export class Client {
  readonly #transport: Transport;

  constructor(options: ClientOptions) {
    this.#transport = new Transport(options);
  }

  /** Whose key this is. */
  me(): Promise<Caller> {
    return this.#transport.json("me", {});
  }

  /** The key that signs rounds, in hex. Fetch it once and keep it: one that is fetched each time pins nothing. */
  async publicKey(): Promise<string> {
    return (await this.#transport.json("publicKey", {})).publicKey;
  }

  /** `archived` lists the archived markets in place of the others. */
  markets(filter: { readonly archived?: boolean } = {}): Listing<MarketSummary> {
    return listing((paging) => this.#transport.json("listMarkets", {}, { query: { ...filter, ...paging } }));
  }

  /** One market's calls. It need not exist yet. */
  market(id: string): MarketClient {
    return new MarketClient(this.#transport, id);
  }

  /** The same calls, typed for a market of `nodes`. */
  network(id: string): NetworkClient {
    return new MarketClient(this.#transport, id);
  }
}
