// Which row is a header, and which of its columns holds which field.
import { refuse } from "../../support/input-error.ts";
import { phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import type { Field, ReadOptions } from "../options.ts";
import type { Layout } from "./layouts.ts";
import { splitRemark, toTitleKey } from "./titles.ts";
import { isLowerBoundTitle } from "./unread-columns.ts";

/** A table's header. Its columns are those from `start` up to `end`, since tables may stand side by side. */
export interface Header {
  readonly layout: Layout;
  /** Those of the whole row. */
  readonly titles: readonly string[];
  readonly start: number;
  readonly end: number;
  /** By field, the positions whose titles fit it best. More than one is a fault. */
  readonly positions: ReadonlyMap<Field, readonly number[]>;
  /** By position, what the user has said of it. */
  readonly chosen: ReadonlyMap<number, readonly ColumnChoice[]>;
  /** The required fields that it lacks. */
  readonly missing: readonly Field[];
}

export interface ColumnChoice {
  readonly field: Field;
  readonly title: string;
}

/** A title that may open a list of nodes in the middle of a row. */
const OPENS_A_LIST = /^(?:node|supplier|demander)$/;
const MOST_TABLES_IN_A_ROW = 32;

export function holdsLinks({ kind }: Pick<Layout, "kind">): boolean {
  return kind === "market" || kind === "links";
}

export function parseColumnChoices(options: ReadOptions, fields: readonly Field[]): ColumnChoice[] {
  return (options.column ?? []).map((choice) => {
    const [, name = "", title = ""] = /^([^=]*)=(.*)$/s.exec(choice) ?? [];
    const field = [...fields, "id" as const].find((field) => toTitleKey(field) === toTitleKey(name));
    if (field !== undefined && title.trim() !== "") return { field, title: title.trim() };
    const form = remedy("column", "FIELD=TITLE");
    return refuse("", phrase`${quote(choice)} does not fit ${form}; the fields are ${fields.join(", ")}`);
  });
}

/** A row's titles, indexed once for all the layouts that are tried on it. */
class TitleRow {
  readonly titles: readonly string[];
  /** By position, what the user has said of it. */
  readonly chosen = new Map<number, ColumnChoice[]>();
  /** Positions by the very title, by its key, and by the key of the title without its remark. */
  readonly #spellings = Array.from({ length: 3 }, () => new Map<string, number[]>());

  constructor(titles: readonly string[], choices: readonly ColumnChoice[]) {
    this.titles = titles;
    titles.forEach((title, position) => {
      const spellings = [title, toTitleKey(title), toTitleKey(splitRemark(title).name)];
      for (const [kind, spelling] of spellings.entries())
        if (spelling !== "") addTo(this.#spellings[kind], spelling, position);
    });
    for (const choice of choices) {
      for (const position of this.#findChosen(choice).slice(0, MOST_TABLES_IN_A_ROW))
        addTo(this.chosen, position, choice);
    }
  }

  /** The positions that a choice names, by the closest spelling that any column has. */
  #findChosen({ title }: ColumnChoice): number[] {
    const [exact, whole, bare] = this.#spellings;
    return exact.get(title) ?? whole.get(toTitleKey(title)) ?? bare.get(toTitleKey(title)) ?? [];
  }

  match(layout: Layout, start: number, end: number): Header {
    const isInside = (position: number): boolean => position >= start && position < end;
    const positions = new Map<Field, number[]>();
    for (const [position, choices] of this.chosen) {
      for (const field of choices.map(({ field }) => layout.aliases?.[field] ?? field)) {
        const isOwn = field in layout.titles || field in (layout.onRequest ?? {});
        if (isOwn && isInside(position)) addTo(positions, field, position);
      }
    }
    const isFree = (position: number): boolean =>
      isInside(position) && !this.chosen.has(position) && !isLowerBoundTitle(this.titles[position]);
    const [, whole, bare] = this.#spellings;
    for (const [field, keys] of Object.entries(layout.titles) as [Field, string[]][]) {
      for (let at = 0; at < keys.length && !positions.has(field); at++) {
        const found = [whole, bare]
          .map((spelling) => spelling.get(keys[at])?.filter(isFree))
          .find((list) => list?.length);
        if (found !== undefined) positions.set(field, found);
      }
    }
    const options = layout.required.map((fields) => {
      const missing = fields.filter((field) => !positions.has(field));
      return { missing, score: missing.length === 0 ? Number.POSITIVE_INFINITY : fields.length - missing.length };
    });
    const { missing } = options.reduce((best, option) => (option.score > best.score ? option : best));
    return { layout, titles: this.titles, start, end, positions, chosen: this.chosen, missing };
  }
}

function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list === undefined) lists.set(key, [value]);
  else list.push(value);
}

export class HeaderMatcher {
  readonly layouts: readonly Layout[];
  readonly choices: readonly ColumnChoice[];
  readonly #known: ReadonlySet<string>;

  constructor(layouts: readonly Layout[], choices: readonly ColumnChoice[]) {
    this.layouts = layouts;
    this.choices = choices;
    const chosen = choices.map(({ title }) => toTitleKey(title));
    this.#known = new Set([...layouts.flatMap(({ titles }) => Object.values(titles).flat()), ...chosen]);
  }

  isKnownTitle(title: string): boolean {
    return title !== "" && [title, splitRemark(title).name].some((text) => this.#known.has(toTitleKey(text)));
  }

  /** The headers in a row: none, one, or several side by side. */
  findHeaders(titles: readonly string[]): Header[] {
    if (!titles.some((title) => this.isKnownTitle(title))) return [];
    const row = new TitleRow(titles, this.choices);
    const whole = this.#findComplete(row, 0, titles.length);
    const pieces = this.layouts.length > 1 ? this.#findSideBySide(row) : [];
    if (whole === undefined) return pieces;
    return isBetterApart(whole, pieces) ? pieces : [whole];
  }

  /** How a row fits each layout, for a row that is the header of none. */
  matchAll(titles: readonly string[]): Header[] {
    const row = new TitleRow(titles, this.choices);
    return this.layouts.map((layout) => row.match(layout, 0, titles.length));
  }

  /** Makes one row of titles out of two, as where "Route" stands above "From" and "To", or "Capacity" above "t". */
  joinTitles(upper: readonly string[], lower: readonly string[]): string[] {
    return Array.from({ length: Math.max(upper.length, lower.length) }, (_, position) => {
      const [above = "", below = ""] = [upper[position], lower[position]];
      if (above === "" || /^-?$/.test(below)) return above || below;
      return this.isKnownTitle(below) && !this.isKnownTitle(above)
        ? below
        : `${above} (${below.replace(/[()[\]]/g, "")})`;
    });
  }

  #findComplete(row: TitleRow, start: number, end: number): Header | undefined {
    for (const layout of this.layouts) {
      const header = row.match(layout, start, end);
      if (header.missing.length === 0) return header;
    }
    return undefined;
  }

  /** Cuts a row after each gap and before each list of nodes. A piece that is no table stays with the one before it. */
  #findSideBySide(row: TitleRow): Header[] {
    const { titles } = row;
    const opensPiece = (position: number): boolean =>
      titles[position] !== "" && (titles[position - 1] === "" || OPENS_A_LIST.test(toTitleKey(titles[position])));
    const cuts = [0, ...[...titles.keys()].filter((position) => position > 0 && opensPiece(position)), titles.length];
    if (cuts.length > MOST_TABLES_IN_A_ROW) return [];
    const starts = cuts.slice(0, -1).filter((start, piece) => this.#findComplete(row, start, cuts[piece + 1]));
    return starts.flatMap((start, piece) => {
      return this.#findComplete(row, piece === 0 ? 0 : start, starts[piece + 1] ?? titles.length) ?? [];
    });
  }
}

/** One table may have a gap, or a column that only describes its supplier. Its pieces then lose links or amounts. */
function isBetterApart(whole: Header, pieces: readonly Header[]): boolean {
  if (pieces.length < 2) return false;
  if (holdsLinks(whole.layout) && !pieces.some(({ layout }) => holdsLinks(layout))) return false;
  const isKept = (field: Field): boolean => pieces.some(({ positions }) => positions.has(field));
  return (["supply", "demand"] as const).every((field) => !whole.positions.has(field) || isKept(field));
}

export function isIgnored({ chosen }: Header, position: number): boolean {
  return chosen.get(position)?.some(({ field }) => field === "ignore") ?? false;
}

/** The positions of the titled columns that are read as no field, less those that the user has said to ignore. */
export function findUnread(header: Header): number[] {
  const { titles, start, end, positions } = header;
  const read = new Set([...positions.values()].flat());
  return [...titles.keys()]
    .slice(start, end)
    .filter((position) => titles[position] !== "" && !read.has(position) && !isIgnored(header, position));
}
