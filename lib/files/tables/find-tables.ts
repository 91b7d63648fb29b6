// Finds a file's tables, shows them to the user, and picks the one that is meant.
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { joinPhrases, type Phrase, phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import { type Field, type ReadOptions, readColumnAs } from "../options.ts";
import { nameOrigin, nameRow } from "./cells.ts";
import type { Collector } from "./collector.ts";
import { findUnread, type Header, type HeaderMatcher } from "./header.ts";
import { TIME_TERMS } from "./layouts.ts";
import type { SheetSource } from "./read-sheets.ts";
import { SheetReader } from "./sheet-reader.ts";
import { quoteTitles, toTitleKey } from "./titles.ts";
import { isLowerBoundTitle } from "./unread-columns.ts";

export function findTables(
  source: SheetSource,
  matcher: HeaderMatcher,
  sheet: string | undefined,
  options: ReadOptions,
): SheetReader[] {
  const mostRows = options.mostRows ?? limits.links;
  const readers: SheetReader[] = [];
  try {
    return source.read((origin, onlyCounts) => {
      const reader = new SheetReader(matcher, origin, { mostRows, onlyCounts });
      if (!onlyCounts) readers.push(reader);
      return reader;
    }, sheet);
  } finally {
    if (options.onTable !== undefined) for (const reader of readers) showTables(reader, source.names, matcher, options);
  }
}

function showTables(
  reader: SheetReader,
  sheets: readonly string[],
  matcher: HeaderMatcher,
  options: ReadOptions,
): void {
  const show = (header: Header, rows: readonly (readonly string[])[]): void => {
    const { titles, start, end, positions, missing, layout } = header;
    const fields = titles.map((_, at) => [...positions].find(([, found]) => found.includes(at))?.[0]);
    const cut = <T>(cells: readonly T[]): T[] => cells.slice(start, end);
    const kind = missing.length > 0 ? "unknown" : layout.kind;
    options.onTable?.({
      kind,
      ...reader.origin,
      sheets,
      titles: cut(titles),
      fields: cut(fields),
      rows: rows.map(cut),
    });
  };
  for (const { header, firstRows } of reader.tables) show(header, firstRows);
  const [top, ...below] = reader.hasHeader ? [] : reader.guessHeader().map(({ texts }) => texts);
  if (top !== undefined) show(findClosest(matcher.matchAll(top)), below);
}

/** The incomplete header that has the most fields, and enough spare titles for the missing ones. */
function findClosest(headers: readonly Header[]): Header {
  const score = (header: Header): number => {
    const canBeCompleted = findUnread(header).length >= header.missing.length;
    return header.positions.size + (canBeCompleted ? 0.5 : -1 - header.missing.length);
  };
  return headers.reduce((best, header) => (score(header) > score(best) ? header : best));
}

/** The one table of a kind. `what` names the kind, as in "links". */
export function pickOne(tables: readonly Collector[], what: string): Collector | undefined {
  if (tables.length <= 1) return tables[0];
  const sheets = [...new Set(tables.map(({ origin }) => origin.sheet ?? ""))];
  if (sheets.length === 1) {
    const [first, second] = tables;
    const message = `a second table of ${what} starts here, after that in row ${first.headerRow}; join them, or remove one`;
    return refuse(nameRow(second.origin, second.headerRow), message);
  }
  const choices = sheets.slice(0, limits.faultsShown);
  const place = nameOrigin({ ...tables[0].origin, sheet: undefined });
  if (what === "nodes")
    return refuse(place, `the sheets ${choices.map(quote).join(" and ")} could each hold the nodes; hide all but one`);
  const advice = joinPhrases(
    choices.map((choice) => remedy("sheet", choice)),
    " or ",
  );
  return refuse(place, phrase`has ${sheets.length} sheets that could be meant; set ${advice}`);
}

/** Says what the likeliest header lacks, and which options would read it. `fits` keeps the layouts that are sought. */
export function refuseHeaderless(
  readers: readonly SheetReader[],
  matcher: HeaderMatcher,
  sought: { readonly fits: (header: Header) => boolean; readonly needs: Phrase },
): never {
  const empty = readers.flatMap(({ tables }) => tables).find(({ header }) => sought.fits(header));
  if (empty !== undefined) refuse(nameOrigin(empty.origin), "has a header, but no rows below it");
  const reader = readers.reduce((best, other) => (other.fit > best.fit ? other : best));
  const [top] = reader.guessHeader();
  if (top === undefined || top.texts.filter((text) => text !== "").length < 2) {
    return refuse(nameOrigin(reader.origin), phrase`no row is a header; ${sought.needs}`);
  }
  const header = findClosest(matcher.matchAll(top.texts).filter(sought.fits));
  const lack = `the header has no column ${header.missing.map(quote).join(" or ")}, only ${quoteTitles(top.texts)}`;
  // Spare titles are offered in order, skipping a first column that may only name the row.
  const spare = findUnread(header)
    .map((position) => top.texts[position])
    .filter((title) => !matcher.isKnownTitle(title) && !isLowerBoundTitle(title) && !isPeriodTerm(title));
  const offered = header.positions.size === 0 && spare.length === header.missing.length + 1 ? spare.slice(1) : spare;
  const choices = header.missing.map((field: Field, at) => [field, offered[at] ?? "TITLE"] as const);
  const series = top.texts.some(isPeriodTerm) ? ", or give the amounts as time series" : "";
  const advice = phrase`Say which column is which, as in ${readColumnAs(...choices)}${series}`;
  return refuse(nameRow(reader.origin, top.number), phrase`${lack}; ${sought.needs}. ${advice}`);
}

function isPeriodTerm(title: string): boolean {
  return [...TIME_TERMS, "priority"].includes(toTitleKey(title));
}

/** A choice that names no column is most likely a slip, and the column that it meant would go unread. */
export function refuseIdleChoices(tables: readonly Collector[], { choices }: Pick<HeaderMatcher, "choices">): void {
  for (const choice of choices) {
    const named = tables.flatMap(({ header }) =>
      [...header.chosen].filter(([, said]) => said.includes(choice)).map(([position]) => ({ header, position })),
    );
    const isRead = ({ header, position }: (typeof named)[number]): boolean =>
      header.positions.get(header.layout.aliases?.[choice.field] ?? choice.field)?.includes(position) ??
      choice.field === "ignore";
    if (named.some(isRead)) continue;
    const titles = quoteTitles([...new Set(tables.flatMap(({ header }) => header.titles))]);
    const cause =
      named.length > 0 ? `that column's table has no ${choice.field}` : `no column has that title, only ${titles}`;
    refuse("", phrase`${readColumnAs([choice.field, choice.title])}: ${cause}`);
  }
}
