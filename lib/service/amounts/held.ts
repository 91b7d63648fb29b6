// Whether an operator holds the rows that it reports.
import pMap from "p-map";
import { limits } from "../../limits.ts";
import { NOT_FOUND } from "../../support/text-index.ts";
import type { BlobServices } from "../storage/block-file.ts";
import { openVersion } from "../storage/read-version.ts";
import type { ReportRow } from "../storage/report-log.ts";
import { sizeOf, spanSection } from "../storage/row-layout.ts";
import { isNetwork, type VersionDescription } from "../storage/version.ts";
import { ArcFinder } from "./arc-finder.ts";

/** About as many rows can be read in a run as it takes to look one id up. */
const ROWS_FOR_A_LOOKUP = 2000;
const LOOKUPS_AT_ONCE = 16;

export type Holding = "held" | "foreign" | "unknown";

/**
 * For each row of a report, "held" by the operator, "foreign" if not, or "unknown" if the version lacks it. To bound
 * the work, rows past the first few that are not held may be called unknown although they exist.
 */
export async function findHeld(
  services: BlobServices,
  version: VersionDescription,
  operator: string,
  rows: readonly (readonly [kind: ReportRow[0], id: string, ...rest: unknown[]])[],
): Promise<Holding[]> {
  const reader = openVersion(services, version);
  const answers = rows.map((): Holding => "unknown");
  let doubtful = [...rows.keys()];
  // Reading all of the operator's rows costs less than looking each id up, unless it reports few of very many.
  const range = spanSection(await reader.findSection(operator));
  if (sizeOf(range) <= rows.length * ROWS_FOR_A_LOOKUP) {
    const findArc = new ArcFinder(await reader.readRowKeys(range)).forOperator(operator);
    for (const [index, [kind, id]] of rows.entries()) if (findArc(kind, id) !== NOT_FOUND) answers[index] = "held";
    doubtful = doubtful.filter((index) => answers[index] !== "held").slice(0, limits.faultsShown + 1);
  }
  const lookUp = async (index: number): Promise<void> => {
    const [kind, id] = rows[index];
    const row = await reader.findRow(kind !== "link" && isNetwork(version) ? "node" : kind, id);
    if (row !== undefined) answers[index] = row.operator === operator ? "held" : "foreign";
  };
  await pMap(doubtful, lookUp, { concurrency: LOOKUPS_AT_ONCE });
  return answers;
}
