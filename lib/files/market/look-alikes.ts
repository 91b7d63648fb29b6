// A table need not declare its names, so "BASEL" beside "Basel" would quietly become a second node, with the amount again.
import { Faults } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { TextColumn } from "../../support/text-column.ts";
import { TextIndex } from "../../support/text-index.ts";
import type { Field, ReadOptions } from "../options.ts";
import { findIndexes, replaceEntries, type Table } from "../tables/table.ts";

const SPELL_ALIKE = "spell them alike, or name them apart if they are two";
const INVISIBLE = /\p{Default_Ignorable_Code_Point}|\p{Cc}(?<!\s)/gu;
/** Cyrillic and Greek letters, and the Latin ones that they cannot be told from. */
const [TWINS, LATIN] = ["аеорсухіјѕАВЕКМНОРСТХІοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "aeopcyxijsABEKMHOPCTXIoABEZHIKMNOPTYX"];
const TWIN = new RegExp(`[${TWINS}]`, "g");

function toLook(id: string): string {
  if (/^[!-~]*[!-\-/-~]$/.test(id)) return id.toLowerCase();
  const plain = id
    .replace(INVISIBLE, "")
    .normalize("NFKC")
    .replace(/\p{Pd}|−/gu, "-")
    .replace(/[‘’´`]/g, "'");
  // A name that is all in one script keeps its letters, so that its cases still match.
  const latin = /[a-z]/i.test(plain) ? plain.replace(TWIN, (letter) => LATIN[TWINS.indexOf(letter)]) : plain;
  return latin.toLowerCase().replace(/\s+/g, " ").trim().replace(/\.$/, "");
}

/** Pairs of an entry and the first one that looks like it. The entries must all differ. */
function* findTwins(ids: TextColumn): Generator<[number, number]> {
  const looks = replaceEntries(ids, (index) => toLook(ids.at(index)));
  const index = new TextIndex(looks);
  for (const repeat of index.repeats) yield [repeat, index.findEntry(looks, repeat)];
}

function differsInvisibly(first: string, second: string): boolean {
  return first.replace(INVISIBLE, "") === second.replace(INVISIBLE, "");
}

function describeLikeness(id: string, twin: string, place: string): string {
  const cause = differsInvisibly(id, twin) ? ", but for an invisible character" : "";
  return `${quote(id)} looks like ${quote(twin)} in ${place}${cause}`;
}

/** Nodes are read as two where each has an amount of its own, or where a list declares both. */
export function checkNodeSpellings(nodes: Table, declaredCount: number, options: ReadOptions): void {
  const ids = nodes.column("node");
  const faults = new Faults();
  let hasWarned = false;
  for (const [node, twin] of findTwins(ids)) {
    const [own, other] = [ids.at(node), ids.at(twin)];
    const likeness = describeLikeness(own, other, nodes.place(twin));
    const ownField = (["supply", "demand"] as const).find((field) => {
      const amounts = nodes.column(field);
      return amounts.has(node) && amounts.has(twin) && !amounts.equals(node, amounts, twin);
    });
    if (differsInvisibly(own, other) || (ownField === undefined && node >= declaredCount)) {
      faults.add(nodes.place(node, "node"), `${likeness}; ${SPELL_ALIKE}`);
    } else if (!hasWarned) {
      options.warn?.(`${nodes.place(node, "node")}: ${likeness}, but has its own ${ownField ?? "row"}: read as two`);
      hasWarned = true;
    }
  }
  faults.throwAny();
}

/** "RAILCO" beside "railco" would become a second operator, whose links railco's key cannot report. */
export function checkOperatorSpellings(tables: readonly Table[], isStrict: boolean, options: ReadOptions): void {
  const places = new Map<string, () => [cell: string, row: string]>();
  for (const table of tables) {
    for (const field of ["operator", "supplierOperator", "demanderOperator"] satisfies Field[]) {
      const column = table.column(field);
      if (column.isBlank) continue;
      const index = new TextIndex(column);
      for (const row of findIndexes(table.length, (row) => column.has(row) && index.findEntry(column, row) === row)) {
        if (!places.has(column.at(row))) places.set(column.at(row), () => [table.place(row, field), table.place(row)]);
      }
    }
  }
  const [ids, locators] = [[...places.keys()], [...places.values()]];
  const faults = new Faults();
  for (const [operator, twin] of findTwins(TextColumn.from(ids))) {
    const [place] = locators[operator]();
    const likeness = describeLikeness(ids[operator], ids[twin], locators[twin]()[1]);
    if (!isStrict) {
      options.warn?.(`${place}: ${likeness}: read as two operators`);
      return;
    }
    faults.add(place, `${likeness}; ${SPELL_ALIKE}`);
  }
  faults.throwAny();
}
