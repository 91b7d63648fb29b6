import type { Page } from "../lib/api/common.ts";
import type { CurrentLink, CurrentNode, Operator } from "../lib/api/current.ts";
import type { Key, NewKey } from "../lib/api/keys.ts";
import type { MarketQuery, MarketSummary } from "../lib/api/markets.ts";
import type { Receipt, Report } from "../lib/api/reports.ts";
import type { HistoryEntry, Round } from "../lib/api/rounds.ts";
import type { ParametersOf, ResponseOf, RouteName } from "../lib/api/routes.ts";
import type { MarketInput } from "../lib/legacy/market/market.ts";
import { limits } from "../lib/limits.ts";
import type { RowProof } from "../lib/signed/row.ts";
import type { SignedResult } from "../lib/signed/seal.ts";
import type { Expected } from "./checks.ts";
import { type Listing, listing } from "./listing.ts";
import { countedFrom, partsOf, type ReportRow, randomKey } from "./report-parts.ts";
import { downloadResult, uploadMarket } from "./transfer.ts";
import type { Call, Transport } from "./transport.ts";
import { waitForRound } from "./wait.ts";

/** Settings, which override a JSON market's own, and how to read a table. */
export type MarketOptions = MarketQuery;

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

export interface WaitOptions {
  /** How long to wait for the round: 1,200. */
  readonly timeoutSeconds?: number;
}

type Ids<Name extends RouteName> = Omit<ParametersOf<Name>, "market">;
type ItemOf<Name extends RouteName> = ResponseOf<Name> extends Page<infer Item> ? Item : never;

/** The calls of one market. Wherever a round is named, "latest" is the newest published one. */
export class MarketClient {
  readonly id: string;
  readonly #transport: Transport;

  constructor(transport: Transport, id: string) {
    this.#transport = transport;
    this.id = id;
  }

  get(): Promise<MarketSummary> {
    return this.#call("getMarket", {});
  }

  /** Creates the market or its next version, from a document or the bytes of a JSON, CSV, TSV or xlsx file. */
  put(market: MarketInput | Uint8Array, options: MarketOptions = {}): Promise<MarketSummary> {
    const body = market instanceof Uint8Array ? market : new TextEncoder().encode(JSON.stringify(market));
    if (body.length > limits.partBytes) return uploadMarket(this.#transport, this.id, body, options);
    return this.#call("putMarket", {}, { body, query: options });
  }

  pause(): Promise<MarketSummary> {
    return this.#call("pauseMarket", {});
  }

  resume(): Promise<MarketSummary> {
    return this.#call("resumeMarket", {});
  }

  /** `reported` keeps those who have, or have not, reported since the last gate. */
  operators(filter: { readonly reported?: boolean } = {}): Listing<Operator> {
    return this.#list("listOperators", filter);
  }

  /** Links with the capacities that would count if the gate closed now. */
  links(filter: RowFilter = {}): Listing<CurrentLink> {
    return this.#list("listLinks", filter);
  }

  nodes(filter: RowFilter = {}): Listing<CurrentNode> {
    return this.#list("listNodes", filter);
  }

  issueKey(operator: string): Promise<NewKey> {
    return this.#call("issueKey", { operator });
  }

  issueAuditorKey(): Promise<NewKey> {
    return this.#call("issueAuditorKey", {});
  }

  keys(filter: Pick<RowFilter, "operator"> = {}): Listing<Key> {
    return this.#list("listKeys", filter);
  }

  /** The old key works for `graceSeconds` more. */
  rotateKey(id: string, options: { readonly graceSeconds?: number } = {}): Promise<NewKey> {
    return this.#call("rotateKey", { key: id }, { body: options });
  }

  revokeKey(id: string): Promise<Key> {
    return this.#call("revokeKey", { key: id });
  }

  /** Sends one report. All of its rows are taken, or none. */
  report(rows: readonly ReportRow[], options: ReportOptions = {}): Promise<Receipt> {
    const { idempotencyKey = randomKey(), effectiveAt, expiresAt } = options;
    return this.#call("report", {}, { body: { reports: rows, effectiveAt, expiresAt }, idempotencyKey });
  }

  /** Sends any number of rows in as few reports as will hold them. A part that fails leaves the earlier ones standing. */
  async *reportInParts(rows: readonly ReportRow[], options: ReportOptions = {}): AsyncGenerator<Receipt> {
    const key = options.idempotencyKey ?? randomKey();
    for (const { start, rows: part } of partsOf(rows)) {
      yield await this.report(part, { ...options, idempotencyKey: start === 0 ? key : `${key}.${start}` }).catch(
        (error) => Promise.reject(countedFrom(start, error)),
      );
    }
  }

  /** Newest first. */
  reports(filter: Pick<RowFilter, "operator"> = {}): Listing<Report> {
    return this.#list("listReports", filter);
  }

  getReport(id: string): Promise<Report> {
    return this.#call("getReport", { report: id });
  }

  /** Gives up on a report that the queue has lost, so that rounds can go on. */
  discardReport(id: string): Promise<Report> {
    return this.#call("discardReport", { report: id });
  }

  /** Starts a round now, and returns at once. */
  closeGate(): Promise<Round> {
    return this.#call("closeGate", {});
  }

  /** Newest first. */
  rounds(): Listing<Round> {
    return this.#list("listRounds", {});
  }

  getRound(round = "latest"): Promise<Round> {
    return this.#call("getRound", { round });
  }

  /** Returns the round once it is published. Throws if it is cancelled, or the time runs out. */
  waitForRound(round: string, { timeoutSeconds = 1200 }: WaitOptions = {}): Promise<Round> {
    return waitForRound(() => this.getRound(round), timeoutSeconds, this.#transport.options.signal);
  }

  /** Gives up on an unpublished round. Its reports count in the next. */
  cancelRound(round: string): Promise<Round> {
    return this.#call("cancelRound", { round });
  }

  /** The caller's rows of a round, each with its proof. Throws a Rejection for a row that the house did not sign. */
  allocations(round = "latest", filter: RowFilter = {}): Listing<RowProof> {
    // "latest" is settled once, so that a round published between two pages cannot mix them.
    let expected: Expected | undefined;
    return listing(async (paging) => {
      expected ??= await this.#expect(round);
      const query = { ...filter, ...paging };
      const { items, next } = await this.#call("listProofs", { round: expected.round }, { query });
      return { items: (await import("./checks.ts")).checkedProofs(items, expected), next };
    });
  }

  /** One row of a round with its proof, checked in the same way. */
  async proof(kind: RowProof["kind"], id: string, round = "latest"): Promise<RowProof> {
    const expected = await this.#expect(round);
    const document = await this.#call(`${kind}Proof`, { round: expected.round, link: id, supplier: id, demander: id });
    return (await import("./checks.ts")).checkedProof(document, kind, id, expected);
  }

  /** A whole round, once the checker has accepted its proof and its signature. Throws a Rejection otherwise. */
  async result(round = "latest"): Promise<SignedResult> {
    const expected = await this.#expect(round);
    const bytes = await downloadResult(this.#transport, this.id, await this.getRound(expected.round));
    return (await import("./checks.ts")).checkedResult(bytes, expected);
  }

  /** What an operator, or one link, offered and got in each round, newest first. */
  history(filter: { readonly operator?: string; readonly link?: string } = {}): Listing<HistoryEntry> {
    return this.#list("history", filter);
  }

  async #expect(name: string): Promise<Expected> {
    const round = name === "latest" ? (await this.getRound()).id : name;
    return { market: this.id, round, key: this.#transport.options.publicKey };
  }

  #call<Name extends RouteName>(name: Name, ids: Ids<Name>, call?: Call): Promise<ResponseOf<Name>> {
    return this.#transport.json(name, { market: this.id, ...ids } as ParametersOf<Name>, call);
  }

  #list<Name extends RouteName>(name: Name, filter: object): Listing<ItemOf<Name>> {
    return listing(
      (paging) => this.#call(name, {} as Ids<Name>, { query: { ...filter, ...paging } }) as Promise<Page<ItemOf<Name>>>,
    );
  }
}
