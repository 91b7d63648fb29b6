// Reading a stored version back: whole, as a range of rows, or one row or operator by its id.
import type { Range } from "../ports.ts";
import { type BlobServices, getBlob, readJsonBlock, readOnlyBlock } from "./block-file.ts";
import { decodeColumns } from "./column-bytes.ts";
import { readColumnFile } from "./column-file.ts";
import { readJson } from "./format-1/blobs.ts";
import { openFormat1Version } from "./format-1/version.ts";
import { lookUpId } from "./id-index.ts";
import {
  type EndIds,
  joinMarket,
  listMarketRows,
  MARKET_COLUMNS,
  ROW_KINDS,
  type RowColumns,
  type RowKeys,
  textOrNull,
} from "./market-rows.ts";
import type { VersionReader } from "./readers.ts";
import { type Operators, sectionAt, type Viewers } from "./row-layout.ts";
import { countRows, toNodeLists, toSettings, type VersionDescription, wholeSection } from "./version.ts";

const OPENING_BRACE = 0x7b;
const NO_ROWS: Range = { start: 0, end: 0 };

type Numbered = { readonly number: Int32Array };

/** A gate names only the folder, so here the blob itself tells the format. */
export async function readDescription(services: BlobServices, folder: string): Promise<VersionDescription> {
  const name = `${folder}/description`;
  const [first] = await getBlob(services, name, { start: 0, end: 1 });
  return first === OPENING_BRACE ? readJson(services, name) : readJsonBlock(services, name);
}

export function openVersion(services: BlobServices, version: VersionDescription): VersionReader {
  const reader = (version.format === undefined ? openFormat1Version : openFormat2Version)(services, version);
  return {
    ...reader,
    async findSection(operator) {
      if (operator === undefined) return wholeSection(version);
      return (await reader.findOperator(operator)) ?? { links: NO_ROWS, nodes: NO_ROWS };
    },
  };
}

function openFormat2Version(services: BlobServices, version: VersionDescription): Omit<VersionReader, "findSection"> {
  const { folder, counts } = version;
  const rowsName = `${folder}/rows`;
  const readOperators = (range: Range) => readColumnFile<Operators>(services, `${folder}/operators`, range);
  return {
    async readMarket() {
      const range = { start: 0, end: countRows(version) };
      const rows = await readColumnFile<RowColumns>(services, rowsName, range, { names: MARKET_COLUMNS });
      return { settings: toSettings(version), nodeLists: toNodeLists(version), ...joinMarket(rows, counts.links) };
    },

    async readLayout() {
      const [order, operators] = await Promise.all([
        readOnlyBlock(services, `${folder}/order`),
        readOperators({ start: 0, end: counts.operators }),
      ]);
      return { ...decodeColumns<{ order: Int32Array }>(order), operators };
    },

    readRowKeys: (range) => readColumnFile<RowKeys>(services, rowsName, range, { names: ["kind", "id", "operator"] }),

    async readRows(range) {
      if (range.start >= range.end) return [];
      return listMarketRows(await readColumnFile<RowColumns & EndIds>(services, rowsName, range));
    },

    async readOperators(range) {
      const { id, holds } = await readOperators(range);
      return Array.from(holds, (count, at) => ({ id: id.at(at), holds: count }));
    },

    async findOperator(operator) {
      const found = await lookUpId<Operators & Numbered>(
        services,
        `${folder}/operator-ids`,
        counts.operators,
        operator,
      );
      if (found.id.length === 0) return undefined;
      return { number: found.number[0], holds: found.holds[0], ...sectionAt(found, 0) };
    },

    async findRow(kind, id) {
      const found = await lookUpId<RowKeys & Viewers & Numbered>(services, `${folder}/ids`, countRows(version), id);
      const at = found.kind.indexOf(ROW_KINDS.indexOf(kind));
      if (at < 0) return undefined;
      const viewers = [found.viewer.at(at), found.otherViewer.at(at)].filter((viewer) => viewer !== "");
      return { number: found.number[at], operator: textOrNull(found.operator, at), viewers };
    },
  };
}
