// Chooses the reader of a published round. In format 2, each blob is read by the file that writes it.
import type { StorageServices } from "../ports.ts";
import { readBlock, readJsonBlock } from "./block-file.ts";
import { openFormat1Round } from "./format-1/round.ts";
import { readLevels } from "./proof-file.ts";
import type { RoundReader } from "./readers.ts";
import { linkToResult, readResultBytes } from "./result-file.ts";
import type { Publication } from "./round-record.ts";
import { readRoundRows } from "./round-rows.ts";
import { readTotals } from "./totals.ts";

export function openRound(services: StorageServices, publication: Publication): RoundReader {
  if (publication.format === undefined) return openFormat1Round(services, publication);
  return {
    hasDigests: true,
    readRows: (range) => readRoundRows(services, publication, range),
    readTotals: (operators, part) => readTotals(services, publication, operators, part),
    readTreeTop: () => readJsonBlock(services, `${publication.folder}/tree`),
    readLeaves: (_top, chunk) => readBlock(services, `${publication.folder}/leaves`, chunk),
    readLevel: async (index) => (await readLevels(services, publication, index, index + 1)).at(0),
    readResultBytes: (range) => readResultBytes(services, publication, range),
    linkToResult: () => linkToResult(services, publication),
  };
}
