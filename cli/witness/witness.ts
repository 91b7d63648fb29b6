// A witness, after those of Certificate Transparency (C2SP tlog-witness): it keeps the last round that it accepted,
// signs only what extends that round, and records each step before its signature leaves. It also checks each round whole.
import { listing } from "../../client/listing.ts";
import { ServiceError } from "../../client/service-error.ts";
import { downloadResult } from "../../client/transfer.ts";
import type { Transport } from "../../client/transport.ts";
import type { Page } from "../../lib/api/common.ts";
import type { Round } from "../../lib/api/rounds.ts";
import { readResultJson } from "../../lib/proof/read-result.ts";
import { Rejection } from "../../lib/proof/rejection.ts";
import { checkFollows, checkSignedResult } from "../../lib/signed/check-documents.ts";
import { checkManifest, listHouseKeys, nameRound, requireAsSigned } from "../../lib/signed/check-signatures.ts";
import {
  type Countersignature,
  manifestHash,
  type SignedManifest,
  signedManifestSchema,
} from "../../lib/signed/manifest.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";
import type { Memory } from "./memory.ts";
import type { WitnessKey } from "./witness-key.ts";

const ROUNDS_IN_PAGE = 20;
const FULL = 409;
const GONE = 410;

export interface WitnessSettings {
  readonly transport: Transport;
  readonly market: string;
  readonly key: WitnessKey;
  readonly memory: Memory;
  /** The round to begin at, where the memory is empty. */
  readonly from?: string;
  readonly warn: (message: string) => void;
}

type PublishedRound = Round & { readonly signed: SignedManifest };

export interface Step {
  readonly round: string;
  /** Absent where the round's rows are removed or damaged, so that only its place in the chain was checked. */
  readonly countersignature?: Countersignature;
}

export class Witness {
  readonly #settings: WitnessSettings;
  #lastPosted: Countersignature | undefined;

  constructor(settings: WitnessSettings) {
    this.#settings = settings;
  }

  /** Goes through the rounds that are new, oldest first. Throws a Rejection at one that it will not sign. */
  async *catchUp(): AsyncGenerator<Step> {
    const { memory, key } = this.#settings;
    const rounds = await this.#fetchNewRounds();
    await this.#checkChain(rounds.map(({ signed }) => signed));
    // An earlier run may have ended between remembering and posting.
    await this.#post();
    const newest = rounds.at(-1);
    if (newest === undefined) return;
    const houseKeys = this.#checkSigner(newest.signed);
    for (const round of rounds) {
      const countersignature = (await this.#checkWhole(round)) ? key.countersign(round.signed.manifest) : undefined;
      const signed = { ...round.signed, witnesses: countersignature && [countersignature] };
      await memory.advance({ format: 1, houseKeys, signed });
      await this.#post();
      yield { round: round.id, countersignature };
    }
  }

  /** The published rounds after the remembered one, oldest first. The service must still have that one. */
  async #fetchNewRounds(): Promise<PublishedRound[]> {
    const { memory, from } = this.#settings;
    const last = memory.position?.signed;
    const rounds: PublishedRound[] = [];
    for await (const round of this.#listPublished()) {
      const { manifest } = round.signed;
      if (last !== undefined && manifest.gate <= last.manifest.gate) {
        if (manifestHash(manifest) === manifestHash(last.manifest)) return rounds.reverse();
        rounds.push(round);
        break;
      }
      rounds.push(round);
      if (last === undefined && (from === "latest" || from === round.id)) return rounds.reverse();
    }
    if (last !== undefined) {
      const fault = `the service does not have ${nameRound(last.manifest)} as this witness saw it`;
      await this.#refuseHistory(fault, { remembered: last, offered: rounds.slice(-2).map(({ signed }) => signed) });
    }
    if (from !== undefined && from !== "latest") refuse("--from", `there is no published round ${quote(from)}`);
    const first = rounds.at(-1)?.signed.manifest;
    if (first?.previous != null) throw new Rejection("chain", `the rounds before ${nameRound(first)} are missing`);
    return rounds.reverse();
  }

  async *#listPublished(): AsyncGenerator<PublishedRound> {
    const { transport, market } = this.#settings;
    const fetchPage = ({ cursor }: { cursor?: string }): Promise<Page<Round>> =>
      transport.json("listRounds", { market }, { query: { cursor, limit: ROUNDS_IN_PAGE } });
    for await (const round of listing(fetchPage)) {
      if (round.status !== "published") continue;
      const signed = parseWith(signedManifestSchema, round.signed, ["signed"]);
      checkManifest(signed);
      requireAsSigned("the market asked for", market, signed.manifest.market);
      requireAsSigned("the round's id", round.id, signed.manifest.round);
      yield { ...round, signed };
    }
  }

  async #checkChain(run: readonly SignedManifest[]): Promise<void> {
    let earlier = this.#settings.memory.position?.signed;
    for (const later of run) {
      try {
        if (earlier !== undefined) checkFollows(earlier.manifest, later.manifest);
      } catch (error) {
        await this.#refuseHistory((error as Rejection).message, { remembered: earlier, offered: [later] });
      }
      earlier = later;
    }
  }

  async #refuseHistory(fault: string, evidence: object): Promise<never> {
    const file = await this.#settings.memory.keepEvidence({ format: 1, ...evidence });
    const advice = `Tell the operators, and keep the signed manifests in ${file}`;
    throw new Rejection("chain", `REFUSING TO SIGN A SECOND HISTORY: ${fault}. ${advice}`);
  }

  /** The newest round commits to all earlier ones by hash, so only its signer matters. Returns the house's keys. */
  #checkSigner(newest: SignedManifest): string[] {
    const { memory, transport } = this.#settings;
    const known = memory.position?.houseKeys ?? [];
    const given = transport.options.publicKey;
    // An auditor who pins a key that the memory has never seen is vouching for it, as after the old one was lost.
    const isNewPin = given !== undefined && !known.includes(given);
    checkManifest(newest, { key: isNewPin ? given : known.at(-1) });
    return [...new Set([...known, ...listHouseKeys(newest)])];
  }

  /** False if the round's rows are removed or damaged. */
  async #checkWhole(round: PublishedRound): Promise<boolean> {
    const { transport, market } = this.#settings;
    const bytes = await downloadResult(transport, market, round).catch((error) => {
      if (!(error instanceof ServiceError && error.status === GONE)) throw error;
    });
    if (!bytes) return false;
    const { signed } = checkSignedResult(readResultJson(bytes));
    if (manifestHash(signed.manifest) !== manifestHash(round.signed.manifest)) {
      const fault = `the result of ${nameRound(round.signed.manifest)} has another manifest than the list of rounds`;
      await this.#refuseHistory(fault, { offered: [round.signed, signed] });
    }
    return true;
  }

  async #post(): Promise<void> {
    const { transport, market, memory, warn } = this.#settings;
    const body = memory.position?.signed.witnesses?.[0];
    if (body === undefined || body === this.#lastPosted) return;
    await transport.json("addWitness", { market, round: body.round }, { body }).catch((error) => {
      // A round that takes no more countersignatures must not hold up the rounds after it.
      if (!(error instanceof ServiceError && error.status === FULL)) throw error;
      warn(`the service did not take the countersignature of round ${body.round}: ${error.message}`);
    });
    this.#lastPosted = body;
  }
}
