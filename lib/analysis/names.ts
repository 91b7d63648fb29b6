import { refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import type { TextColumn } from "../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../support/text-index.ts";

const SUGGESTIONS = 5;

/** Returns a function that finds an id among the rows from `start` up to `end`, or throws an InputError with suggestions. */
export function indexIds(ids: TextColumn, noun: string, start = 0, end = ids.length): (id: string) => number {
  const index = new TextIndex(ids, start, end);
  return (id) => {
    const row = index.find(id);
    if (row !== NOT_FOUND) return row;
    const all = Array.from({ length: end - start }, (_, at) => ids.at(start + at));
    const typed = id.trim().toLowerCase();
    const alike = all.filter((other) => other.toLowerCase().includes(typed));
    const some = (alike.length > 0 ? alike : all).slice(0, SUGGESTIONS).map(quote);
    const hint =
      alike.length > 0 ? `; did you mean ${some.join(" or ")}?` : `; its ${noun}s include ${some.join(", ")}`;
    return refuse("", `the market has no ${noun} ${quote(id)}${all.length > 0 ? hint : ""}`);
  };
}
