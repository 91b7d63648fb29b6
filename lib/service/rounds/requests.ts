// What the admin can ask of a market's rounds.
import { Refusal } from "../../api/problems.ts";
import { loggableError } from "../loggable-error.ts";
import { closeGateNow } from "../markets/gates.ts";
import { readMarketRecord } from "../markets/market-record.ts";
import type { TickServices } from "../ports.ts";
import { isPublished, type RoundRecord, roundAt, settleRound, untouchedRound } from "../storage/round-record.ts";
import { findRound } from "./find-round.ts";

/** Closes the gate. A retry gets the round as it is by then. */
export async function startRound(
  services: TickServices,
  market: string,
  idempotencyKey?: string,
): Promise<RoundRecord> {
  const gate = await closeGateNow(services, market, idempotencyKey);
  const round = idempotencyKey === undefined ? untouchedRound(gate) : await roundAt(services, market, gate);
  await startClearing(services, market);
  return round;
}

export async function cancelRound(services: TickServices, market: string, id: string): Promise<RoundRecord> {
  const { state } = await readMarketRecord(services, market);
  const { gate } = await findRound(services, state, id);
  const round = await settleRound(services, market, gate, "cancelled");
  if (isPublished(round)) throw new Refusal("conflict", "this round is published, and will never change");
  services.telemetry.log("warn", "round cancelled", { market, round: round.id });
  await startClearing(services, market);
  return round;
}

/** It does not fail the request, whose change is made: the next tick would start the clearing anyway. */
export async function startClearing({ start, telemetry }: TickServices, market: string): Promise<void> {
  try {
    await start("clearing", { market });
  } catch (error) {
    telemetry.log("warn", "clearing not started", { market, failure: loggableError(error) });
  }
}
