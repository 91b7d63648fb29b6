// A published round's rows as the API shows them: with figures cut back, and reasons in words.
import { linkSentence, nodeReason } from "../../analysis/sentences.ts";
import { type RoundRow, showRow } from "../../api/round-rows.ts";
import { PREVIOUS_FIELDS } from "../../api/rounds.ts";
import { limits } from "../../limits.ts";
import type { TreeRow } from "../../signed/prove-rows.ts";
import { hidesNodes } from "../access/visibility.ts";
import type { PublishedRow } from "../storage/readers.ts";
import type { Publication } from "../storage/round-record.ts";

/** A round of the first release did not note its market's places, and is shown uncut. */
export function findMarketPlaces({ places = limits.amountPlaces }: Publication): number {
  return places;
}

export function cutRoundFigures(row: TreeRow, publication: Publication): RoundRow {
  return showRow(row, findMarketPlaces(publication));
}

export function showFigures(row: TreeRow, publication: Publication): object {
  const fields = Object.entries(cutRoundFigures(row, publication));
  return Object.fromEntries(fields.filter(([name]) => PREVIOUS_FIELDS.includes(name)));
}

/** `seesAll` says whether the reader may know others' amounts. */
export function explainRow(
  { row, isAtPeak, cause }: PublishedRow,
  publication: Publication,
  seesAll: boolean,
): { reason: string; explanation: string } {
  const { version } = publication;
  const wording = { rule: version.rule, unit: version.unit ?? undefined, hidesNodes: hidesNodes(seesAll, version) };
  const shown = cutRoundFigures(row, publication);
  if (shown.kind === "link") return { reason: shown.reason, explanation: linkSentence(shown, cause, wording) };
  const { reason, sentence } = nodeReason(shown, isAtPeak === true, wording);
  return { reason, explanation: sentence };
}
