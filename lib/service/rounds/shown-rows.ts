// A published round's rows as the API shows them: with figures cut back, and reasons in words.
import { linkSentence, nodeReason } from "../../analysis/sentences.ts";
import { cutFigures } from "../../api/figures.ts";
import { limits } from "../../limits.ts";
import type { TreeRow } from "../../signed/prove-rows.ts";
import { hidesNodes } from "../access/visibility.ts";
import type { Publication } from "../storage/round-record.ts";
import type { RoundRow } from "../storage/round-rows.ts";

const PROOF_FIELDS = new Set(["flow", "report", "supplyReport", "demandReport"]);
const FIGURES = new Set(["capacity", "allocation", "reversed", "supply", "shipped", "demand", "received"]);

/** A round of format 1 is shown as it always was. */
export function cutRoundFigures<Row extends TreeRow>(row: Row, { places = limits.amountPlaces }: Publication): Row {
  return cutFigures(row, places);
}

function pickFields(row: object, keep: (field: string) => boolean): object {
  return Object.fromEntries(Object.entries(row).filter(([field]) => keep(field)));
}

/** As in the result, with the kind of a node. */
export function showRow(row: TreeRow, publication: Publication): object {
  const isShown = (field: string) => (field === "kind" ? row.kind !== "link" : !PROOF_FIELDS.has(field));
  return pickFields(cutRoundFigures(row, publication), isShown);
}

export function showFigures(row: TreeRow, publication: Publication): object {
  return pickFields(cutRoundFigures(row, publication), (field) => FIGURES.has(field));
}

/** `seesAll` says whether the reader may know others' amounts. */
export function explainRow(
  { row, isAtPeak, cause }: RoundRow,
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
