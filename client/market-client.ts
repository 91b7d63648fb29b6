import type { Page } from "../lib/api/common.ts";
import type { CurrentLink, CurrentNode, Operator } from "../lib/api/current.ts";
import type { Key, NewKey } from "../lib/api/keys.ts";
import type { MarketChange, MarketPatch, MarketSummary } from "../lib/api/markets.ts";
import type { Receipt, Report, Withdrawal } from "../lib/api/reports.ts";
import type { HistoryEntry, OperatorTotals, Round } from "../lib/api/rounds.ts";
import type { ParametersOf, ResponseOf, RouteName } from "../lib/api/routes.ts";
import type { NewWebhook, Webhook } from "../lib/api/webhooks.ts";
import { joinFiles } from "../lib/files/form.ts";
import { limits } from "../lib/limits.ts";
import type { MarketInput, NetworkInput } from "../lib/market/market-schema.ts";
import type { Countersignature } from "../lib/signed/manifest.ts";
import type { ReportedRow } from "../lib/signed/receipt.ts";
import type { InclusionProof, RowProof } from "../lib/signed/row.ts";
import type { SignedResult } from "../lib/signed/signed-result.ts";
import { EVIDENCE, Evidence } from "./evidence.ts";
import { type Listing, listing } from "./listing.ts";
import type { HistoryFilter, MarketOptions, PatchOptions, ReportOptions, RowFilter, WaitOptions } from "./options.ts";
import { type ReportRow, randomKey, renumberFaults, splitRows } from "./report-parts.ts";
import { downloadMarket, uploadMarket } from "./transfer.ts";
import type { Call, Transport } from "./transport.ts";
import { waitForRound } from "./wait.ts";

type Ids<Name extends RouteName> = Omit<ParametersOf<Name>, "market">;
type ItemOf<Name extends RouteName> = ResponseOf<Name> extends Page<infer Item> ? Item : never;

/** The calls of one market. Wherever a round is named, "latest" is the newest published one. */
export class MarketClient<Result = SignedResult, Proof extends InclusionProof = RowProof> {
  readonly id: string;
  readonly [EVIDENCE]: Evidence;
  readonly #transport: Transport;

  constructor(transport: Transport, id: string) {
    this.#transport = transport;
    this.id = id;
    this[EVIDENCE] = new Evidence(transport, id);
  }

  get(): Promise<MarketSummary> {
    return this.#call("getMarket", {});
  }

  /** Creates the market or its next version, from a document or the bytes of a JSON, CSV, TSV or xlsx file. */
  async put(market: MarketInput | NetworkInput | Uint8Array, options: MarketOptions = {}): Promise<MarketChange> {
    const { nodes, ifVersion, ...query } = options;
    const file = market instanceof Uint8Array ? market : new TextEncoder().encode(JSON.stringify(market));
    const body = nodes === undefined ? file : await joinFiles(file, nodes);
    if (body.length > limits.partBytes) return uploadMarket(this.#transport, this.id, body, { query, ifVersion });
    return this.#call("putMarket", {}, { body, query, ifVersion });
  }

  /** Makes a new version in which only these settings and rows are changed. */
  patch(changes: MarketPatch, { ifVersion, ...query }: PatchOptions = {}): Promise<MarketChange> {
    return this.#call("patchMarket", {}, { body: changes, query, ifVersion });
  }

  /** The bytes of the market as JSON, which `put` takes. */
  file(): Promise<Uint8Array> {
    return downloadMarket(this.#transport, this.id);
  }

  /** Stops gates and reports, and takes the market off the list. Its rounds stay readable. */
  archive(): Promise<MarketSummary> {
    return this.#call("archiveMarket", {});
  }

  unarchive(): Promise<MarketSummary> {
    return this.#call("unarchiveMarket", {});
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

  /** Sets where an operator is told of each round. The answer has the secret that checks the notices. */
  setWebhook(operator: string, url: string): Promise<NewWebhook> {
    return this.#call("putWebhook", { operator }, { body: { url } });
  }

  removeWebhook(operator: string): Promise<Webhook> {
    return this.#call("deleteWebhook", { operator });
  }

  webhooks(filter: Pick<RowFilter, "operator"> = {}): Listing<Webhook> {
    return this.#list("listWebhooks", filter);
  }

  /** Sends one report. All of its rows are taken, or none. */
  report(rows: readonly ReportRow[], options: ReportOptions = {}): Promise<Receipt> {
    const { idempotencyKey = randomKey(), effectiveAt, expiresAt } = options;
    return this.#call("report", {}, { body: { reports: rows, effectiveAt, expiresAt }, idempotencyKey });
  }

  /** Sends any number of rows in as few reports as will hold them. A part that fails leaves the earlier ones standing. */
  async *reportInParts(rows: readonly ReportRow[], options: ReportOptions = {}): AsyncGenerator<Receipt> {
    const key = options.idempotencyKey ?? randomKey();
    for (const { start, rows: part } of splitRows(rows)) {
      yield await this.report(part, { ...options, idempotencyKey: start === 0 ? key : `${key}.${start}` }).catch(
        (error) => Promise.reject(renumberFaults(start, error)),
      );
    }
  }

  /** Newest first. `planned` keeps those that stand, and have a start or an end to come. */
  reports(filter: { readonly operator?: string; readonly planned?: boolean } = {}): Listing<Report> {
    return this.#list("listReports", filter);
  }

  getReport(id: string): Promise<Report> {
    return this.#call("getReport", { report: id });
  }

  /** What a report said. */
  reportRows(id: string): Listing<ReportedRow> {
    return this.#list("listReportRows", {}, { report: id });
  }

  /** A report's signed receipt with its rows, checked and ready to keep. Throws a Rejection if it does not hold. */
  async receipt(id: string): Promise<Receipt> {
    return this[EVIDENCE].completeReceipt(await this.#call("getReceipt", { report: id }), id);
  }

  /** Takes a report back. From the next gate it is as if it had not been sent. */
  withdrawReport(id: string): Promise<Withdrawal> {
    return this.#call("withdrawReport", { report: id });
  }

  /** Gives up on a report that the queue has lost, so that rounds can go on. */
  discardReport(id: string): Promise<Report> {
    return this.#call("discardReport", { report: id });
  }

  /** Starts a round now, and returns at once. */
  closeGate({ idempotencyKey = randomKey() }: Pick<ReportOptions, "idempotencyKey"> = {}): Promise<Round> {
    return this.#call("closeGate", {}, { idempotencyKey });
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
  allocations(round = "latest", filter: RowFilter = {}): Listing<Proof> {
    return this[EVIDENCE].proofs(round, filter, (proof) => proof as Proof);
  }

  /** One row of a round with its proof and the round's countersignatures, checked in the same way. */
  proof(kind: Proof["kind"], id: string, round = "latest"): Promise<Proof> {
    return this[EVIDENCE].proof(kind, id, round) as Promise<Proof>;
  }

  /** A whole round, once the checker has accepted its proof and its signatures. Throws a Rejection otherwise. */
  async result(round = "latest"): Promise<Result> {
    const checked = await this[EVIDENCE].clearing(round);
    return (await import("../lib/signed/signed-result.ts")).toSignedResult(checked) as Result;
  }

  /** A round's countersignatures, as the service has them. The client's `witness` option is what checks one. */
  witnesses(round = "latest"): Promise<Countersignature[]> {
    return this[EVIDENCE].countersignatures(round);
  }

  /** What each operator offered and got in a round. */
  operatorTotals(round = "latest", filter: Pick<HistoryFilter, "kind"> = {}): Listing<OperatorTotals> {
    return this.#list("listOperatorTotals", filter, { round });
  }

  /** What the market, an operator or one link offered and got in each round, newest first. */
  history(filter: HistoryFilter = {}): Listing<HistoryEntry> {
    return this.#list("history", filter);
  }

  #call<Name extends RouteName>(name: Name, ids: Ids<Name>, call?: Call): Promise<ResponseOf<Name>> {
    return this.#transport.json(name, { market: this.id, ...ids } as ParametersOf<Name>, call);
  }

  #list<Name extends RouteName>(name: Name, filter: object, ids = {} as Ids<Name>): Listing<ItemOf<Name>> {
    return listing(
      (paging) => this.#call(name, ids, { query: { ...filter, ...paging } }) as Promise<Page<ItemOf<Name>>>,
    );
  }
}
