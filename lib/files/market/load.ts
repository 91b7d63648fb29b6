// Finds the tables that make up a market: one with everything, or one of links with those of its nodes.
import { refuse } from "../../support/input-error.ts";
import { joinPhrases, phrase, remedy } from "../../support/phrase.ts";
import { type OpenFile, openFile, withinFile } from "../open-file.ts";
import { asksForPeriods, MARKET_FIELDS, MATRIX_CONTENTS, NODES_FILE, type ReadOptions } from "../options.ts";
import { checkTimedTables } from "../series/check-tables.ts";
import type { Timing } from "../series/load.ts";
import { nameRow } from "../tables/cells.ts";
import type { Collector } from "../tables/collector.ts";
import { findTables, pickOne, refuseHeaderless, refuseIdleChoices } from "../tables/find-tables.ts";
import { finishTables, type PickedFile } from "../tables/finish-tables.ts";
import { type Header, HeaderMatcher, holdsLinks, parseColumnChoices } from "../tables/header.ts";
import { MARKET_LAYOUTS, PERIOD_LAYOUTS } from "../tables/layouts.ts";
import { openSheets, type SheetSource } from "../tables/read-sheets.ts";
import type { SheetReader } from "../tables/sheet-reader.ts";
import type { Table } from "../tables/table.ts";
import { quoteTitles } from "../tables/titles.ts";
import { absorbDescriptions } from "./adjoining-lists.ts";
import { buildMarket, type LoadedTables } from "./build.ts";
import { readDimacs } from "./dimacs.ts";
import { findMatrixTop, readMatrix } from "./matrix.ts";

const NODE_KINDS = ["nodes", "suppliers", "demanders"] as const;
const LINK_COLUMNS = "a table needs the columns from, to and capacity, with supply and demand or a table of nodes";
const NODE_COLUMNS = "a table of nodes needs the columns node, supply and demand, or node and a signed balance";

export async function loadMarketTables(file: OpenFile, options: ReadOptions): Promise<LoadedTables> {
  const source = file.kind === "dimacs" ? undefined : await openSheets(file, "links", options);
  const load = async (given: ReadOptions, timing?: Timing, isExport = false): Promise<LoadedTables> => {
    const [links, ...nodes] =
      source === undefined ? readDimacs(file.bytes) : await readTables(source, given, timing, isExport);
    return buildMarket(links, nodes, given, timing);
  };
  if (file.kind !== "workbook" && !asksForPeriods(options)) return load(options);
  return (await import("../series/timed-market.ts")).loadWithSeries(source, load, options);
}

/** The table of links comes first. */
async function readTables(
  source: SheetSource,
  options: ReadOptions,
  timing: Timing | undefined,
  isExport: boolean,
): Promise<Table[]> {
  const choices = parseColumnChoices(options, MARKET_FIELDS);
  const matcher = new HeaderMatcher(timing || isExport ? PERIOD_LAYOUTS : MARKET_LAYOUTS, choices);
  // Both files are shown to the user before either is refused.
  const readers = options.matrix === undefined ? findTables(source, matcher, options.sheet, options) : [];
  const matrix = options.matrix === undefined ? [] : readMatrix(source, options.matrix, options);
  const nodesFile = options.nodes && (await findInNodesFile(options.nodes, matcher, options));

  const files: PickedFile[] = [];
  if (options.matrix === undefined) {
    const tables = pickTables(source, readers, matcher, options);
    files.push({ tables, isCommaSeparated: source.isCommaSeparated });
  }
  if (nodesFile !== undefined) {
    const tables = pickNodeTables(nodesFile.readers);
    if (tables.length === 0) refuseNodeless(nodesFile.readers, matcher);
    files.push({ tables, isCommaSeparated: nodesFile.source.isCommaSeparated });
  }
  const collectors = files.flatMap(({ tables }) => tables);
  const usedInSeries = timing?.series.flatMap(({ ignored }) => ignored.map(({ title }) => title)) ?? [];
  refuseIdleChoices(collectors, { choices: choices.filter(({ title }) => !usedInSeries.includes(title)) });
  if (timing !== undefined) checkTimedTables(readers, collectors, timing, options);
  const tables = finishTables(files, options);
  return options.matrix === undefined ? absorbDescriptions(tables, collectors, options) : [...matrix, ...tables];
}

async function findInNodesFile(
  bytes: Uint8Array,
  marketMatcher: HeaderMatcher,
  given: ReadOptions,
): Promise<{ source: SheetSource; readers: SheetReader[] }> {
  const matcher = new HeaderMatcher(
    marketMatcher.layouts.filter((layout) => !holdsLinks(layout)),
    marketMatcher.choices,
  );
  return withinFile(NODES_FILE, given, async (options) => {
    const file = await openFile(bytes, options);
    if (file.kind === "json" || file.kind === "dimacs") refuse("", `is not CSV or xlsx; ${NODE_COLUMNS}`);
    const source = await openSheets(file, "nodes", options);
    return { source, readers: findTables(source, matcher, undefined, options) };
  });
}

function listFilled(readers: readonly SheetReader[]): Collector[] {
  return readers.flatMap(({ tables }) => tables).filter(({ length }) => length > 0);
}

function pickTables(
  source: SheetSource,
  readers: SheetReader[],
  matcher: HeaderMatcher,
  options: ReadOptions,
): Collector[] {
  const filled = listFilled(readers);
  // A table that holds a whole market is meant before one that holds only links.
  const tiers = [
    filled.filter(({ header }) => header.layout === matcher.layouts[0]),
    filled.filter(({ header }) => header.layout.kind === "market"),
    filled.filter(({ header }) => header.layout.kind === "links"),
  ];
  const links =
    pickOne(tiers.find((tier) => tier.length > 0) ?? [], "links") ?? refuseLinkless(readers, matcher, options);
  const picked = [links];
  if (links.header.layout.kind === "links" && options.nodes === undefined) {
    let nodeReaders = readers;
    if (pickNodeTables(readers).length === 0 && options.sheet !== undefined && source.names.length > 1) {
      nodeReaders = findTables(source, matcher, undefined, { ...options, onTable: undefined });
    }
    picked.push(...pickNodeTables(nodeReaders));
    // Time series may name all the nodes.
    if (picked.length === 1 && matcher.layouts === MARKET_LAYOUTS) refuseLinksAlone(links, nodeReaders, matcher);
  }
  for (const { origin, headerRow } of filled.filter((table) => !picked.includes(table))) {
    options.warn?.(`${nameRow(origin, headerRow)}: the table that starts here is not read`);
  }
  return picked;
}

function pickNodeTables(readers: readonly SheetReader[]): Collector[] {
  const filled = listFilled(readers);
  return NODE_KINDS.flatMap(
    (kind) =>
      pickOne(
        filled.filter(({ header }) => header.layout.kind === kind),
        "nodes",
      ) ?? [],
  );
}

function refuseLinkless(readers: readonly SheetReader[], matcher: HeaderMatcher, options: ReadOptions): never {
  for (const { top, origin } of readers) {
    const row = findMatrixTop(top);
    // Titles for both ends make it a table of links, in which "capacity" is no margin.
    const namesEnds = ({ positions }: Header): boolean => positions.has("from") && positions.has("to");
    if (row === undefined || matcher.matchAll(row.texts).some(namesEnds)) continue;
    const choices = joinPhrases(
      MATRIX_CONTENTS.map((content) => remedy("matrix", content)),
      " or ",
    );
    refuse(
      nameRow(origin, row.number),
      phrase`${quoteTitles(row.texts)} looks like the top of a matrix; say what its cells hold: ${choices}`,
    );
  }
  const unknown = readers.filter(({ hasHeader, top }) => !hasHeader && top.length > 0);
  const hasEmptyTable = readers.some(({ tables }) => tables.some(({ header }) => holdsLinks(header.layout)));
  const suspects = unknown.length > 0 && !hasEmptyTable ? unknown : readers;
  // With the nodes elsewhere, a table of links needs no amounts of theirs.
  const hasNodes = options.nodes !== undefined || listFilled(readers).length > 0;
  const kinds = hasNodes && !hasEmptyTable ? ["links"] : ["market", "links"];
  return refuseHeaderless(suspects, matcher, {
    fits: ({ layout }) => kinds.includes(layout.kind),
    needs: LINK_COLUMNS,
  });
}

function refuseNodeless(readers: readonly SheetReader[], matcher: HeaderMatcher): never {
  return refuseHeaderless(readers, matcher, { fits: ({ layout }) => !holdsLinks(layout), needs: NODE_COLUMNS });
}

/** The nodes may be in columns or on a sheet whose titles are unknown, or in a file that was not given. */
function refuseLinksAlone(links: Collector, readers: readonly SheetReader[], matcher: HeaderMatcher): never {
  const unknown = readers.filter(({ hasHeader, fit }) => !hasHeader && fit >= 2);
  if (unknown.length > 0) refuseNodeless(unknown, matcher);
  const own = readers.filter(({ origin }) => origin.sheet === links.origin.sheet);
  const needs = phrase`give a table of nodes with ${remedy("nodes", "FILE")}, or on a sheet of its own, or add these columns`;
  return refuseHeaderless(own, matcher, { fits: ({ layout }) => layout.kind === "market", needs });
}
