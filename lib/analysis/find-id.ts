import { refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";

const SUGGESTIONS = 5;

/** The place of the row with this id. Otherwise throws an InputError that suggests some ids. */
export function indexOfId(rows: readonly { readonly id: string }[], id: string, noun: string): number {
  const index = rows.findIndex((row) => row.id === id);
  if (index >= 0) return index;
  const typed = id.trim().toLowerCase();
  const alike = rows.filter((row) => row.id.toLowerCase().includes(typed));
  const some = (alike.length > 0 ? alike : rows).slice(0, SUGGESTIONS).map((row) => quote(row.id));
  const hint = alike.length > 0 ? `; did you mean ${some.join(" or ")}?` : `; its ${noun}s include ${some.join(", ")}`;
  return refuse("", `the market has no ${noun} ${quote(id)}${rows.length > 0 ? hint : ""}`);
}
