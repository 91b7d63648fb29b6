// The blobs of one version of a market. They are written before the market record names them, and never change.
//
//   description   its settings and counts
//   rows          its links and nodes, laid out as row-layout.ts says
//   order         the row number at each place of that layout
//   ids           the rows by id
//   operators     each operator's section, and `operator-ids` the same by id

import type { Market } from "../../market/market.ts";
import { countUpTo } from "../../support/numbers.ts";
import { type BlobServices, writeBlocks, writeJsonBlock } from "./block-file.ts";
import { encodeColumns } from "./column-bytes.ts";
import { writeColumnFile } from "./column-file.ts";
import { writeIdIndex } from "./id-index.ts";
import { toRowColumns } from "./market-rows.ts";
import { layOutRows, type Viewers } from "./row-layout.ts";
import type { VersionDescription } from "./version.ts";

export async function writeVersion(
  services: BlobServices,
  folder: string,
  market: Market,
  viewers: Viewers,
): Promise<VersionDescription> {
  const rows = toRowColumns(market);
  const { kind, id, operator } = rows;
  const number = countUpTo(id.length);
  const { order, operators } = layOutRows(operator, viewers, market.links.id.length);
  const description = describeVersion(folder, market, operators.id.length);
  await Promise.all([
    writeJsonBlock(services, `${folder}/description`, description),
    writeColumnFile(services, `${folder}/rows`, { number, ...rows }, { order }),
    writeBlocks(services, `${folder}/order`, [encodeColumns({ order })]),
    writeIdIndex(services, `${folder}/ids`, { id, kind, number, operator, ...viewers }),
    writeColumnFile(services, `${folder}/operators`, operators),
    writeIdIndex(services, `${folder}/operator-ids`, { ...operators, number: countUpTo(operators.id.length) }),
  ]);
  return description;
}

export function describeVersion(
  folder: string,
  market: Market,
  operators = countOperators(market),
): VersionDescription {
  const { settings, nodeLists, links } = market;
  const { rule = "edge-fair", agents = "links", unit = null, lot = null, schedule = null, open = false } = settings;
  const sizes = Object.fromEntries(nodeLists.map(({ kind, start, end }) => [`${kind}s`, end - start]));
  const counts = { suppliers: 0, demanders: 0, ...sizes, links: links.id.length, operators };
  return { format: 2, folder, rule, agents, unit, lot, schedule, open, counts };
}

function countOperators({ links, nodes }: Market): number {
  return new Set([...links.operator, ...nodes.operator].filter((operator) => operator !== "")).size;
}
