// Makes a table that was restored from a copy safe to serve. Run twice, or cut short and run again, it does no harm.
import { listHouseKeys } from "../../signed/check-signatures.ts";
import type { SignedManifest } from "../../signed/manifest.ts";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { endKey, queryKeys } from "../access/keys.ts";
import { describeHouseKey } from "../evidence/house-key.ts";
import {
  encodeState,
  findMarketRecord,
  firstState,
  listMarketNames,
  type MarketState,
} from "../markets/market-record.ts";
import { addresses, digest, partitions } from "../storage/addresses.ts";
import { unlessDamaged } from "../storage/damage.ts";
import { formatRoundId, settleRound } from "../storage/round-record.ts";
import type { Version } from "../storage/version.ts";
import { formatTime } from "../timing.ts";
import { CHAIN_FOLDER, type ChainEntry, readChainEntry } from "./chain.ts";
import { adoptManifests, type RecoveryServices, readBackRounds } from "./recover-rounds.ts";

export interface RecoveryOptions {
  /** The table cannot know which keys were revoked after the copy was made, so all end unless this is set. */
  readonly keepKeys: boolean;
  /** Copies that operators or witnesses kept, for rounds that both the table and the blob store may have lost. */
  readonly manifests: readonly SignedManifest[];
}

export interface RecoveredMarket {
  readonly market: string;
  /** The round that the next will follow. */
  readonly latestRound: string | null;
  /** Reports and changes that came after this time are lost, but for what the recovered rounds hold. */
  readonly knownUntil: string | null;
  readonly recoveredRounds: number;
  readonly endedKeys: number;
  /** The ids of the keys that work. */
  readonly keptKeys: string[];
}

/** Leaves every market paused, so that the admin decides when its chain goes on. */
export async function recover(services: RecoveryServices, options: RecoveryOptions): Promise<RecoveredMarket[]> {
  const chain = await services.blobs.list(CHAIN_FOLDER);
  const markets = await listMarkets(services, chain);
  await checkOrigins(services, markets, options.manifests);
  const recovered: RecoveredMarket[] = [];
  for (const market of markets) {
    const rounds = await recoverRounds(services, market, chain, options.manifests);
    recovered.push({ market, ...rounds, ...(await recoverKeys(services, market, options)) });
  }
  return recovered;
}

/** Those in the table, and those that were made after the copy and have a round. */
async function listMarkets(services: RecoveryServices, chain: readonly string[]): Promise<string[]> {
  const markets = new Set(await listMarketNames(services));
  const oneOfEach = new Map(chain.map((name) => [name.split("/")[1], name]));
  for (const market of markets) oneOfEach.delete(digest(market));
  for (const name of oneOfEach.values()) {
    const entry = await readChainEntry(services.blobs, name);
    if (entry !== undefined) markets.add(entry.outcome.signed.manifest.market);
  }
  return [...markets].sort();
}

async function checkOrigins(
  services: RecoveryServices,
  markets: readonly string[],
  manifests: readonly SignedManifest[],
): Promise<void> {
  const ownKeys = listHouseKeys(await describeHouseKey(services));
  for (const signed of manifests) {
    const { market, round } = signed.manifest;
    const place = `round ${round} of ${quote(market)}`;
    if (!markets.includes(market)) {
      const advice = `use a later backup, or give the market up by removing the blobs under markets/${digest(market)}`;
      refuse(place, `is of a market that the table does not have; ${advice}`);
    }
    if (!ownKeys.includes(signed.publicKey)) refuse(place, "is signed by a key that this service has never had");
  }
}

async function recoverRounds(
  services: RecoveryServices,
  market: string,
  chain: readonly string[],
  manifests: readonly SignedManifest[],
): Promise<Pick<RecoveredMarket, "latestRound" | "knownUntil" | "recoveredRounds">> {
  const record = await unlessDamaged(services, market, findMarketRecord(services, market));
  const knownUntil = record && formatTime(Math.max(record.clock, record.state.version.updatedAt));
  const readBack = await readBackRounds(services, market, chain, manifests);
  const version = findNewestVersion(record?.state.version, readBack.latest);
  // The market's creation was cut short.
  if (version === undefined) return { latestRound: null, knownUntil: null, recoveredRounds: 0 };
  const adopted = await adoptManifests(services, market, version, readBack.latest, manifests);
  const latest = adopted.at(-1) ?? readBack.latest;

  const state = record?.state ?? firstState(market, version, services.now());
  const caughtUp = await catchUp(services, { ...state, version }, latest);
  const lastReport = Math.max(
    record?.lastReport ?? 0,
    latest?.outcome.through ?? 0,
    await findLastReport(services, market),
  );
  await services.table.update(addresses.listing(market), { set: { market } });
  await services.table.update(addresses.marketRecord(market), {
    set: {
      ...encodeState({ ...caughtUp, paused: true, nextGate: null, realGate: undefined }),
      slots: lastReport,
      clock: Math.max(record?.clock ?? 0, (caughtUp.lastGate ?? 0) + 1),
    },
    add: { revision: 1 },
  });
  const recoveredRounds = readBack.count + adopted.length;
  return { latestRound: latest?.id ?? null, knownUntil: knownUntil ?? null, recoveredRounds };
}

function findNewestVersion(known: Version | undefined, latest: ChainEntry | undefined): Version | undefined {
  if (latest === undefined || latest.gate.version.number <= (known?.number ?? 0)) return known;
  return { ...latest.outcome.version, ...latest.gate.version, updatedAt: latest.gate.time };
}

/** A gate that still waits behind the latest round was cancelled, or its round is lost. */
async function catchUp(services: RecoveryServices, state: MarketState, latest?: ChainEntry): Promise<MarketState> {
  if (latest === undefined) return state;
  const passed = state.waiting.filter(({ time }) => formatRoundId(time) <= latest.id);
  for (const gate of passed) await settleRound(services, state.market, gate, "cancelled");
  // A lost version's number is not given to another.
  const lostVersion = latest.gate.version.number;
  const number = lostVersion > state.version.number ? lostVersion + 1 : state.version.number;
  return {
    ...state,
    version: { ...state.version, number },
    waiting: state.waiting.slice(passed.length),
    lastGate: Math.max(state.lastGate ?? 0, latest.gate.time),
    latest: latest.id,
    announced: latest.id,
  };
}

/** The queue can have delivered reports whose numbers the restored counter has yet to give out. */
async function findLastReport(services: RecoveryServices, market: string): Promise<number> {
  const entries = services.table.query(partitions.reportLog(market), { newestFirst: true, batch: 1 });
  for await (const { sort } of entries) return Number(sort);
  return 0;
}

async function recoverKeys(
  services: RecoveryServices,
  market: string,
  { keepKeys }: RecoveryOptions,
): Promise<Pick<RecoveredMarket, "endedKeys" | "keptKeys">> {
  const ids: string[] = [];
  for await (const { id, active } of queryKeys(services, market)) if (active) ids.push(id);
  if (keepKeys) return { endedKeys: 0, keptKeys: ids };
  for (const id of ids) await endKey(services, market, id, 0);
  return { endedKeys: ids.length, keptKeys: [] };
}
