// The reasons and proofs of a published round's rows.
import { linkSentence, type NodeReason, nodeReason } from "../../analysis/sentences.ts";
import type { RowProof } from "../../signed/row.ts";
import { levelNeededBy, rowProver, type TreeTop } from "../../signed/seal.ts";
import type { StorageServices } from "../ports.ts";
import { getJson } from "../storage/blocks.ts";
import { CHUNK_ROWS, readList, readOne } from "../storage/list.ts";
import type { Publication } from "../storage/round-record.ts";
import { LEVELS, ROUND_ROWS, type RoundRow } from "../storage/round-rows.ts";

export function reasonOfNode(
  node: Parameters<typeof nodeReason>[0],
  isAtPeak: boolean | undefined,
  { version }: Publication,
): { reason: NodeReason; explanation: string } {
  const { reason, sentence } = nodeReason(node, isAtPeak === true, { unit: version.unit ?? undefined });
  return { reason, explanation: sentence };
}

/** `seesAll` says whether the reader may know others' amounts. */
export function explanationOf(
  { row, isAtPeak, bottleneck }: RoundRow,
  publication: Publication,
  seesAll: boolean,
): string {
  const { version } = publication;
  if (row.kind !== "link") return reasonOfNode(row, isAtPeak, publication).explanation;
  const wording = { rule: version.rule, unit: version.unit ?? undefined };
  // Where the nodes report, a share times the number who share it could be another's supply or demand.
  return linkSentence(row, seesAll || version.agents === "links" ? bottleneck : undefined, wording);
}

/** Returns a function that proves a row of the signed tree by its number. Rows in one chunk share its reading. */
export async function proverOf(
  { blobs, sha256 }: StorageServices,
  publication: Publication,
  seesAll: boolean,
): Promise<(number: number) => Promise<RowProof>> {
  const { folder, signed } = publication;
  const proveRow = rowProver(await getJson<TreeTop>(blobs, `${folder}/tree`), signed, sha256);
  const chunks = new Map<number, Promise<RoundRow[]>>();
  return async (index) => {
    const start = index - (index % CHUNK_ROWS);
    const end = Math.min(start + CHUNK_ROWS, signed.manifest.rows);
    const reading = chunks.get(start) ?? readList(blobs, folder, ROUND_ROWS, { start, end });
    chunks.set(start, reading);
    const rows = await reading;
    const needed = levelNeededBy(rows[index - start].row);
    const level = needed === undefined ? undefined : await readOne(blobs, folder, LEVELS, needed);
    const proof = proveRow({ index, chunk: rows.map(({ row }) => row), level });
    return { ...proof, explanation: explanationOf(rows[index - start], publication, seesAll) };
  };
}
