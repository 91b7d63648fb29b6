// Fetches what the house has signed, and hands on only what passes the checks.
import type { Receipt } from "../lib/api/reports.ts";
import { PLACES_HEADER, type RoundRow, showRow } from "../lib/api/round-rows.ts";
import type { Round } from "../lib/api/rounds.ts";
import { limits } from "../lib/limits.ts";
import type { RowKind } from "../lib/market/fields.ts";
import type { Countersignature, SignedManifest } from "../lib/signed/manifest.ts";
import type { InclusionProof } from "../lib/signed/row.ts";
import type { ExpectedRound, WholeRound } from "./checks.ts";
import { type Listing, listing } from "./listing.ts";
import { ServiceError } from "./service-error.ts";
import { downloadResult } from "./transfer.ts";
import type { Transport } from "./transport.ts";

/** The key under which a MarketClient keeps its Evidence, for the command and the console. The package does not export it. */
export const EVIDENCE = Symbol("evidence");

export interface ProvenRow {
  readonly row: RoundRow;
  readonly signed: SignedManifest;
}

export class Evidence {
  readonly #transport: Transport;
  readonly #market: string;

  constructor(transport: Transport, market: string) {
    this.#transport = transport;
    this.#market = market;
  }

  /** A whole round in columns. */
  async clearing(name = "latest"): Promise<WholeRound> {
    const { round, id, places } = await this.#getRound(name);
    const bytes = await downloadResult(this.#transport, this.#market, round);
    const expected = await this.#addWitnesses(await this.#expect(id));
    return (await import("./checks.ts")).checkResultBytes(bytes, expected, places);
  }

  /** The caller's rows as they are shown, each checked against its proof. */
  async rows(name: string, filter: object): Promise<Listing<ProvenRow>> {
    const { id, places } = await this.#getRound(name);
    return this.proofs(id, filter, (proof) => {
      // The explanation is not signed, so a checked proof may hold anything in its place.
      const explanation = typeof proof.explanation === "string" ? proof.explanation : undefined;
      return { row: { ...showRow(proof, places), explanation }, signed: proof.signed };
    });
  }

  proofs<Item>(name: string, filter: object, present: (proof: InclusionProof) => Item): Listing<Item> {
    // "latest" is settled once, so that a round published between two pages cannot mix them.
    let expected: ExpectedRound | undefined;
    return listing(async (paging) => {
      expected ??= await this.#expect(name);
      const { market, round, witnesses = [], countersignatures } = expected;
      const { items, next } = await this.#transport.json(
        "listProofs",
        { market, round },
        { query: { ...filter, ...paging } },
      );
      if (witnesses.length > 0 && countersignatures.length === 0) expected = await this.#addWitnesses(expected);
      return { items: (await import("./checks.ts")).checkProofs(items, expected).map(present), next };
    });
  }

  async proof(kind: RowKind, id: string, name: string): Promise<InclusionProof> {
    const expected = await this.#expect(name);
    const ids = { market: this.#market, round: expected.round, link: id, supplier: id, demander: id, node: id };
    const document = await this.#transport.json(`${kind}Proof`, ids);
    return (await import("./checks.ts")).checkOneProof(document, kind, id, await this.#addWitnesses(expected));
  }

  /** Checks a receipt, and puts its rows in it where they were too many to come with it. */
  async completeReceipt<Answer extends Receipt>(answer: Answer, id = answer.id): Promise<Answer> {
    const ids = { market: this.#market, report: id };
    let { signed } = answer;
    if (signed !== undefined && signed.reported === undefined) {
      const reported = await listing((query) => this.#transport.json("listReportRows", ids, { query })).all();
      signed = { ...signed, reported };
    }
    const complete = { ...answer, ...(signed && { signed }) };
    (await import("./checks.ts")).checkOneReceipt(complete, {
      market: this.#market,
      id,
      key: this.#transport.options.publicKey,
    });
    return complete;
  }

  async countersignatures(round: string): Promise<Countersignature[]> {
    return (await this.#transport.json("listWitnesses", { market: this.#market, round })).items;
  }

  /** A service of an earlier release does not give the market's places, so its figures stay as they are signed. */
  async #getRound(name: string): Promise<{ round: Round; id: string; places: number }> {
    const answer = await this.#transport.send("getRound", { market: this.#market, round: name });
    const round = this.#transport.parse<Round>(answer);
    const places = Number(answer.headers.get(PLACES_HEADER) ?? limits.amountPlaces);
    return { round, id: name === "latest" ? round.id : name, places };
  }

  async #expect(name: string): Promise<ExpectedRound> {
    const market = this.#market;
    const round = name === "latest" ? (await this.#getRound(name)).id : name;
    const { publicKey, witness = [] } = this.#transport.options;
    const witnesses = [witness].flat().map((key) => key.toLowerCase());
    return { market, round, key: publicKey, witnesses, countersignatures: [] };
  }

  async #addWitnesses(expected: ExpectedRound): Promise<ExpectedRound> {
    try {
      return { ...expected, countersignatures: await this.countersignatures(expected.round) };
    } catch (error) {
      // A service of the first release has no such route.
      if (error instanceof ServiceError && error.status === 404) return expected;
      throw error;
    }
  }
}
