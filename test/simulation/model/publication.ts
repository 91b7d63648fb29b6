// What was published, announced and shown.
import { isDeepStrictEqual } from "node:util";
import { parseResult } from "../../../lib/proof/read-result.ts";
import { checkSignedResult } from "../../../lib/signed/check-documents.ts";
import { compareReceipts } from "../../../lib/signed/compare-receipts.ts";
import { manifestHash } from "../../../lib/signed/manifest.ts";
import { PUBLIC_KEY } from "../aws/others.ts";
import { isUnsure } from "../market.ts";
import { listAmounts, readStamp } from "../shapes.ts";
import { promise } from "./promise.ts";

export function checkPublication(market, gates, rounds, announcements) {
  for (const { id } of gates) {
    promise(4, rounds.filter((round) => round.id === id).length === 1, `gate ${id} does not have exactly one round`);
  }
  const isScheduled = market.editions[0].market.schedule !== undefined;
  promise(3, isScheduled || rounds.length <= market.gateRequests.length, "there are more rounds than requests for one");
  let previous = null;
  for (const { id, status, signed, result } of rounds) {
    const hashes = new Set(announcements.filter(({ round }) => round === id).map((event) => event.manifestHash));
    if (status === "published") {
      checkSignedResult(parseResult(result), { key: PUBLIC_KEY });
      promise(4, isDeepStrictEqual(result.signed.manifest, signed.manifest), `round ${id} has two manifests`);
      promise(4, signed.manifest.previous === previous, `round ${id} does not follow the one before`);
      previous = manifestHash(signed.manifest);
      const isAnnounced = isDeepStrictEqual([...hashes], [previous]);
      promise(4, isAnnounced, `round ${id} was announced under ${hashes.size} hashes, and not just its own`);
    } else {
      promise(4, market.givenUp.has(id) && hashes.size === 0, `round ${id} is ${status}, but was due or announced`);
    }
  }
}

/** The service is honest, so no receipt may seem to contradict it: not by itself, and not with all the others. */
export function checkReceipts({ id, result }, receipts) {
  const { manifest, reports, setBy } = result.signed;
  const amounts = listAmounts(result, manifest.agents).map(({ kind, id, field, amount }, index) => {
    return { kind, id, field, amount: amount ?? null, report: reports[setBy[index]] ?? null };
  });
  try {
    for (const some of [receipts, ...receipts.map((receipt) => [receipt])]) {
      compareReceipts({ manifest, amounts, isWhole: true }, some);
    }
  } catch (error) {
    promise(1, false, `a receipt seems to contradict round ${id}: ${error.message}`);
  }
}

export function checkSighting(market, { round: seen, caller, part, answer }, rounds) {
  const { result, ...round } = rounds.find(({ id }) => id === seen.id) ?? {};
  promise(4, round.gate === seen.gate, `round ${seen.id} has vanished or moved`);
  promise(1, seen.status !== "blocked" || seen.detail, `round ${seen.id} was blocked, and did not say why`);
  const isFinal = seen.status === "published" || seen.status === "cancelled";
  promise(4, !isFinal || isDeepStrictEqual(seen, round), `round ${seen.id} changed after it was ${seen.status}`);
  if (answer === undefined || isUnsure(answer) || / is damaged: /.test(answer.body.detail)) return;
  if (caller === "admin") promise(4, isDeepStrictEqual(answer.body, result), `the result of ${seen.id} changed`);
  else if (part === "result") promise(5, answer.status === 403, `${caller} got ${answer.status} for a whole result`);
  else {
    const { links } = market.editions[readStamp(result)].market;
    const own = result.links.filter((_, link) => links[link].operator === caller);
    promise(5, isDeepStrictEqual(answer.body.items, own), `${caller} was not shown just its own rows of ${seen.id}`);
  }
}
