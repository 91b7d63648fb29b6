import { quote } from "../../support/text.ts";
import { HEAP_OF_ACCENTS } from "../spreadsheet-text.ts";

const LONGEST_TITLE = 200;
const TITLES_SHOWN = 12;
const REMARK = /[([]([^()[\]]*)[)\]]\s*$/;

/** A title as it is compared: its letters and digits in lower case. */
export function toTitleKey(title: string): string {
  if (title.length > LONGEST_TITLE || HEAP_OF_ACCENTS.test(title)) return "";
  return title
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** A title may end in a remark, as in "Capacity (t)". */
export function splitRemark(title: string): { name: string; remark: string } {
  const match = title.length > LONGEST_TITLE ? null : REMARK.exec(title);
  return match === null ? { name: title, remark: "" } : { name: title.slice(0, match.index), remark: match[1].trim() };
}

export function quoteTitles(titles: readonly string[]): string {
  const given = titles.filter((title) => title !== "");
  return given.slice(0, TITLES_SHOWN).map(quote).join(", ") + (given.length > TITLES_SHOWN ? " and more" : "");
}
