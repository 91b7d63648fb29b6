// What was offered and allocated in a round, as sums.
import type { OperatorTotals, Totals } from "../../api/rounds.ts";
import { DecimalSum } from "../../market/decimal-sum.ts";
import type { Range, StorageServices } from "../ports.ts";
import { openRound } from "../storage/read-round.ts";
import { openVersion } from "../storage/read-version.ts";
import { WHOLE_MARKET } from "../storage/readers.ts";
import type { Publication } from "../storage/round-record.ts";
import type { Section } from "../storage/row-layout.ts";
import { cutRoundFigures } from "./shown-rows.ts";

export interface TotalsQuery {
  readonly operator?: string;
  readonly link?: string;
  readonly kind?: keyof Section;
}

/** Unless told otherwise: the links, or the nodes where only they report. */
function choosePart({ version }: Publication, kind: keyof Section | undefined): keyof Section {
  return kind ?? (version.agents === "nodes" ? "nodes" : "links");
}

/** Undefined for a round in which the operator had no such rows, or did not see the link. */
export async function readRoundTotals(
  services: StorageServices,
  publication: Publication,
  { operator, link, kind }: TotalsQuery,
): Promise<Totals | undefined> {
  if (link !== undefined) return readLinkTotals(services, publication, link, operator);
  let [start, part] = [WHOLE_MARKET, choosePart(publication, kind)];
  if (operator !== undefined) {
    const found = await openVersion(services, publication.version).findOperator(operator);
    if (found === undefined) return undefined;
    start = found.number;
    // Where both report, one that holds only nodes means those.
    if (kind === undefined && found.holds === found.nodes.end - found.nodes.start) part = "nodes";
  }
  const [totals] = await openRound(services, publication).readTotals({ start, end: start + 1 }, part);
  return operator !== undefined && totals.holds === 0 ? undefined : totals;
}

async function readLinkTotals(
  services: StorageServices,
  publication: Publication,
  link: string,
  operator: string | undefined,
): Promise<Totals | undefined> {
  const found = await openVersion(services, publication.version).findRow("link", link);
  if (found === undefined || (operator !== undefined && !found.viewers.includes(operator))) return undefined;
  const [stored] = await openRound(services, publication).readRows({ start: found.number, end: found.number + 1 });
  const row = cutRoundFigures(stored.row, publication);
  if (row.kind !== "link") return undefined;
  const offered = new DecimalSum().add(row.capacity ?? "");
  const isCut = row.reason === "shared" || row.reason === "unused";
  return { holds: 1, cut: Number(isCut), offered: `${offered}`, allocated: row.allocation };
}

/** For a range of the operators, by their numbers. */
export async function readOperatorTotals(
  services: StorageServices,
  publication: Publication,
  range: Range,
  kind: keyof Section | undefined,
): Promise<OperatorTotals[]> {
  const [operators, totals] = await Promise.all([
    openVersion(services, publication.version).readOperators(range),
    openRound(services, publication).readTotals(range, choosePart(publication, kind)),
  ]);
  return operators.map(({ id }, at) => ({ operator: id, ...totals[at] }));
}
