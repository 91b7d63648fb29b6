// Which row is a header, and which of its columns holds which field.
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { type Field, type ReadOptions, spellOption } from "../options.ts";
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
    const form = spellOption(options, "column", "FIELD=TITLE");
    return refuse("", `${quote(choice)} does not fit ${form}; the fields are ${fields.join(", ")}`);
  });
}

/** The positions that a choice names: by the very title if there is one, and else by its letters, less any remark. */
export function findChosen({ title }: ColumnChoice, titles: readonly string[]): number[] {
  const key = toTitleKey(title);
  const tests: ((other: string) => boolean)[] = [
    (other) => other === title,
    (other) => key !== "" && toTitleKey(other) === key,
    (other) => key !== "" && toTitleKey(splitRemark(other).name) === key,
  ];
  for (const test of tests) {
    const positions = [...titles.keys()].filter((position) => titles[position] !== "" && test(titles[position]));
    if (positions.length > 0) return positions;
  }
  return [];
}

/** A row's titles, indexed once for all the layouts that are tried on it. */
class TitleRow {
  readonly titles: readonly string[];
  readonly chosen = new Map<number, Field[]>();
  /** Positions by the whole title, and by the title without its remark. */
  readonly spellings = [new Map<string, number[]>(), new Map<string, number[]>()];

  constructor(titles: readonly string[], choices: readonly ColumnChoice[]) {
    this.titles = titles;
    for (const choice of choices) {
      for (const position of findChosen(choice, titles)) addTo(this.chosen, position, choice.field);
    }
    titles.forEach((title, position) => {
      if (title === "" || this.chosen.has(position) || isLowerBoundTitle(title)) return;
      addTo(this.spellings[0], toTitleKey(title), position);
      addTo(this.spellings[1], toTitleKey(splitRemark(title).name), position);
    });
  }

  match(layout: Layout, start: number, end: number): Header {
    const isInside = (position: number): boolean => position >= start && position < end;
    const positions = new Map<Field, number[]>();
    for (const [position, fields] of this.chosen) {
      for (const field of fields.map((field) => layout.aliases?.[field] ?? field)) {
        const isOwn = field in layout.titles || field in (layout.onRequest ?? {});
        if (isOwn && isInside(position)) addTo(positions, field, position);
      }
    }
    for (const [field, keys] of Object.entries(layout.titles) as [Field, string[]][]) {
      for (const key of keys) {
        for (const spelling of this.spellings) {
          const found = positions.has(field) ? undefined : spelling.get(key)?.filter(isInside);
          if (found !== undefined && found.length > 0) positions.set(field, found);
        }
      }
    }
    const lacks = layout.required.map((fields) => fields.filter((field) => !positions.has(field)));
    const missing = lacks.reduce((fewest, fields) => (fields.length < fewest.length ? fields : fewest));
    return { layout, titles: this.titles, start, end, positions, missing };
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
      if (above === "" || below === "") return above + below;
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

/** The positions of the titled columns that are read as no field. */
export function findUnread({ titles, start, end, positions }: Header): number[] {
  const read = new Set([...positions.values()].flat());
  return [...titles.keys()].slice(start, end).filter((position) => titles[position] !== "" && !read.has(position));
}
