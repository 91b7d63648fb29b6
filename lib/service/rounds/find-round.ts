// Finding a market's rounds, and saying how far each has got. A round that nothing has happened to has no item yet:
// only the market record knows its gate. So the state must be read first.
import { Refusal } from "../../api/problems.ts";
import type { Round } from "../../api/rounds.ts";
import { limits } from "../../limits.ts";
import { counted, quote } from "../../support/text.ts";
import type { MarketState } from "../markets/market-record.ts";
import type { CoreServices } from "../ports.ts";
import {
  type BlockedReason,
  formatRoundId,
  isPublished,
  isRoundId,
  latestRound,
  type PublishedRound,
  queryRounds,
  type RoundRecord,
  readRound,
  roundAt,
  untouchedRound,
} from "../storage/round-record.ts";
import { formatTime } from "../timing.ts";

export async function findRound(services: CoreServices, state: MarketState, id: string): Promise<RoundRecord> {
  if (id === "latest") {
    const latest = await latestRound(services, state);
    if (latest !== undefined) return latest;
    const headers = state.waiting.length > 0 ? retryAfter({ status: "clearing" }) : {};
    throw new Refusal("not-found", "this market has no published round yet", { headers });
  }
  const stored = isRoundId(id) ? await readRound(services, state.market, id) : undefined;
  if (stored !== undefined) return stored;
  const gate = state.waiting.find(({ time }) => formatRoundId(time) === id);
  if (gate === undefined) throw new Refusal("not-found", `this market has no round ${quote(id)}`);
  return untouchedRound(gate);
}

export async function findPublishedRound(
  services: CoreServices,
  state: MarketState,
  id: string,
): Promise<PublishedRound> {
  const round = await findRound(services, state, id);
  if (isPublished(round)) return round;
  const detail = `round ${round.id} ${round.outcome ? "was cancelled" : "is not published yet"}`;
  throw new Refusal("conflict", detail, { headers: retryAfter(presentRound(round)) });
}

/** The header for a round that may yet be published. */
export function retryAfter({ status }: Pick<Round, "status">): Record<string, string> {
  if (status === "clearing") return { "retry-after": "1" };
  return status === "blocked" ? { "retry-after": "10" } : {};
}

/** The rounds that have items, merged with those that only the market record knows. */
export async function* queryNewestRounds(
  services: CoreServices,
  { market, waiting }: MarketState,
  after: string | undefined,
  batch: number,
): AsyncGenerator<RoundRecord> {
  const unseen = waiting.map(untouchedRound).filter(({ id }) => after === undefined || id < after);
  for await (const round of queryRounds(services, market, { after, newestFirst: true, batch })) {
    while (unseen.length > 0 && unseen[unseen.length - 1].id >= round.id) {
      const newer = unseen.pop() as RoundRecord;
      if (newer.id !== round.id) yield newer;
    }
    yield round;
  }
  yield* unseen.reverse();
}

/** The round that others wait for, if any do. */
export async function findOldestWaiting(
  services: CoreServices,
  { market, waiting }: MarketState,
): Promise<RoundRecord | undefined> {
  return waiting.length > 1 ? roundAt(services, market, waiting[0]) : undefined;
}

function findBlockedReason({ outcome, obstacle, attempts, ended }: RoundRecord): BlockedReason | undefined {
  if (outcome !== undefined) return undefined;
  // The newest attempt may still be running, and one death alone is no cause for alarm.
  const deaths = attempts - ended - 1;
  if (obstacle !== undefined || deaths < 2) return obstacle;
  return { detail: `${counted(deaths, "clearing")} stopped midway, perhaps out of memory or time. It will try again.` };
}

export function presentRound(round: RoundRecord, oldest?: RoundRecord): Round {
  const facts = { id: round.id, gate: formatTime(round.gate.time), marketVersion: round.gate.version.number };
  if (isPublished(round)) {
    const { signed, publishedAt, resultBytes, removed } = round.outcome;
    const resultParts = Math.ceil(resultBytes / limits.partBytes);
    const { total } = signed.manifest;
    return {
      ...facts,
      status: "published",
      total,
      publishedAt: formatTime(publishedAt),
      resultParts,
      signed,
      ...(removed && { removed: true }),
    };
  }
  if (round.outcome === "cancelled") return { ...facts, status: "cancelled", total: null };
  const isBehind = oldest !== undefined && oldest.id < round.id && findBlockedReason(oldest) !== undefined;
  const reason = isBehind ? { detail: `It waits for round ${oldest.id}, which is blocked.` } : findBlockedReason(round);
  return { ...facts, status: reason === undefined ? "clearing" : "blocked", ...reason, total: null };
}
