import type { Caller } from "../../api/keys.ts";
import { Refusal } from "../../api/problems.ts";
import { seesWholeRound } from "../access/visibility.ts";
import { readMarketRecord } from "../markets/market-record.ts";
import type { StorageServices } from "../ports.ts";
import { DamagedData, noteDamage } from "../storage/damage.ts";
import type { Publication, PublishedRound } from "../storage/round-record.ts";
import { findPublishedRound } from "./find-round.ts";

/** A published round, as one caller has it. */
export interface RoundView {
  readonly round: PublishedRound;
  readonly publication: Publication;
  /** Whether the caller may see every row. */
  readonly seesAll: boolean;
}

/** Reads from a round's blobs. Where they are removed or damaged the answer says so, since a retry would not help. */
export async function viewRound<Answer>(
  { services, caller }: { services: StorageServices; caller: Caller },
  { market, round: id }: { market: string; round: string },
  read: (view: RoundView) => Promise<Answer>,
): Promise<Answer> {
  const { state } = await readMarketRecord(services, market);
  const round = await findPublishedRound(services, state, id);
  const publication = round.outcome;
  const gone = (cause: string) => new Refusal("gone", `round ${round.id} ${cause}. Its signed manifest is kept.`);
  if (publication.removed) throw gone("has been removed");
  try {
    return await read({ round, publication, seesAll: seesWholeRound(caller, state.version, publication.version) });
  } catch (error) {
    if (!(error instanceof DamagedData)) throw error;
    noteDamage(services, market, error);
    throw gone(`cannot be read, because ${error.message}`);
  }
}
