import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { type Cell, columnLetters } from "./table.ts";

/** The columns of one kind of table. */
export interface Layout {
  /** Each field's titles, best first, in lower case and with letters only. */
  readonly titles: Readonly<Record<string, readonly string[]>>;
  readonly amounts: readonly string[];
  /** A header holds all the fields of one of these. */
  readonly required: readonly (readonly string[])[];
  /** Columns that cannot be honoured, and that it would be wrong to pass over. */
  readonly refused?: { readonly titles: readonly string[]; readonly advice: string };
}

const REMARK = /[([]([^()[\]]*)[)\]]\s*$/;

function keyOf(title: string): string {
  return title
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The positions whose titles fit each field best. A title may end in a remark, as in "Capacity (t)". */
export function matchTitles({ titles }: Layout, cells: readonly Cell[]): Map<string, number[]> {
  const texts = Array.from(cells, (cell) => (typeof cell === "string" && cell.length < 200 ? cell : ""));
  const spellings = [texts.map(keyOf), texts.map((text) => keyOf(text.replace(REMARK, "")))];
  const matches = new Map<string, number[]>();
  for (const [field, wanted] of Object.entries(titles)) {
    const best = wanted
      .flatMap((title) => spellings.map((keys) => [...keys.keys()].filter((position) => keys[position] === title)))
      .find((positions) => positions.length > 0);
    if (best !== undefined) matches.set(field, best);
  }
  return matches;
}

/** The fields that a row lacks to be a header. */
export function missingFields({ required }: Layout, matches: ReadonlyMap<string, unknown>): string[] {
  const lacks = required.map((fields) => fields.filter((field) => !matches.has(field)));
  return lacks.reduce((fewest, fields) => (fields.length < fewest.length ? fields : fewest));
}

/** Refuses a header that names a field twice, or gives its amounts different units. */
export function checkHeader(layout: Layout, cells: readonly Cell[], place: string): void {
  const matches = matchTitles(layout, cells);
  for (const [field, positions] of matches) {
    if (positions.length === 1) continue;
    const [first, second] = positions.map(columnLetters);
    refuse(place, `columns ${first} and ${second} could both be the ${field}; rename or remove one`);
  }
  const refused = cells.find((cell) => typeof cell === "string" && layout.refused?.titles.includes(keyOf(cell)));
  if (refused !== undefined) refuse(place, `${quote(refused as string)}: ${layout.refused?.advice}`);
  const remarked = layout.amounts
    .flatMap((field) => matches.get(field) ?? [])
    .map((position) => cells[position] as string)
    .filter((title) => REMARK.test(title));
  const unitOf = (title: string): string => keyOf(REMARK.exec(title)?.[1] ?? "");
  const other = remarked.find((title) => unitOf(title) !== unitOf(remarked[0]));
  if (other !== undefined) {
    refuse(place, `${quote(remarked[0])} and ${quote(other)} seem to be in different units; give all amounts in one`);
  }
}
