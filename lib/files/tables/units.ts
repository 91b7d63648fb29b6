// A market has one unit. Titles, number formats and a column of units may each say which an amount is in.
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import type { ReadOptions } from "../options.ts";
import { splitRemark } from "./titles.ts";

/** Words of a remark that describe an amount, and say nothing of its unit. */
const DESCRIBING =
  /^(?:in|of|the|at|on|per|max|maximum|available|avail|required|needed|requested|planned|forecast|expected|estimated?|est|actual|current|new|total|net|firm|free|offered|nominal|optional|approx|rated|technical|contracted|source|origin|destination|supplier|demander|link|node|from|to)$/;
const SYNONYMS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["ton", "tons", "tonne", "tonnes"].map((word) => [word, "t"])),
  ...{ teus: "teu", day: "d", daily: "d", hour: "h", hr: "h", year: "a", yr: "a", y: "a" },
};
const KNOWN_UNIT =
  /^(?:[kmgt]?(?:t|g|l|w|wh|va|j|m3|nm3|teu|bbl|btu)|lbs?|[bm]cm|mm?cf|mmbtu|feu|pallets?|units?|pcs|containers?|trucks?|wagons?|barrels?|litres?|liters?|gallons?|thousands?|millions?|kilotonnes?|k|%|'?0{3,}s?|10{2,})$/;

const MULTIPLE = /000|thousand|million/;

/** One word on the unit of some amounts. */
export interface UnitClaim {
  readonly place: string;
  /** What the user sees, such as the title. */
  readonly shown: string;
  /** Empty where a title names none. */
  readonly unit: string;
  /** Whether it is surely a unit, and no other kind of remark. */
  readonly isSure: boolean;
}

function toWords(text: string): string[] {
  const plain = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<=\d)[,. ](?=0{3})/g, "");
  const words = plain.match(/[\p{L}\p{N}\p{Sc}%]+/gu) ?? [];
  return words
    .filter((word) => !DESCRIBING.test(word))
    .map((word) => (Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : word));
}

/** The unit that a text names, in one spelling, or "" if it is none that is known. */
export function recogniseUnit(text: string): string {
  const words = toWords(text);
  return KNOWN_UNIT.test(words[0] ?? "") && !/^units? \d/.test(words.join(" ")) ? words.join(" ") : "";
}

/** "Town (MWh)" becomes "Town". Any other remark stays. */
export function dropUnit(title: string): string {
  const { name, remark } = splitRemark(title);
  return recogniseUnit(remark) === "" ? title : name.trim();
}

export function claimByTitle(place: string, title: string): UnitClaim {
  const words = toWords(splitRemark(title).remark);
  return { place, shown: title, unit: words.join(" "), isSure: words.some((word) => KNOWN_UNIT.test(word)) };
}

export function claimByCell(place: string, shown: string, unit: string): UnitClaim {
  return { place, shown, unit: toWords(unit).join(" "), isSure: true };
}

/** Refuses amounts in two units, and tells the user where only some name theirs. */
export function checkUnits(claims: readonly UnitClaim[], options: ReadOptions): void {
  const named = claims.filter(({ unit }) => unit !== "");
  const sure = named.filter(({ isSure }) => isSure);
  const clash = sure.find(({ unit }) => unit !== sure[0].unit);
  if (clash !== undefined) {
    const first = `${quote(sure[0].shown)}${sure[0].place === clash.place ? "" : ` (${sure[0].place})`}`;
    refuse(clash.place, `${first} and ${quote(clash.shown)} seem to be in different units; give all amounts in one`);
  }
  const first = sure[0] ?? named[0];
  if (first === undefined) return;
  if (first.unit === "%") refuse(first.place, `${quote(first.shown)} is a percentage; write the amounts themselves`);
  const other = claims.find(({ unit }) => unit !== first.unit);
  if (other === undefined) {
    if (MULTIPLE.test(first.unit))
      options.warn?.(`${first.place}: the amounts under ${quote(first.shown)} are read as they stand, not multiplied`);
    return;
  }
  const reading = `${quote(first.shown)} and ${quote(other.shown)} are read in one and the same unit`;
  options.warn?.(`${first.place}: ${reading}; if they differ, give all amounts in one`);
}
