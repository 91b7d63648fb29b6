import { tidyText } from "../../../lib/files/spreadsheet-text.ts";
import { counted, quote } from "../../../lib/support/text.ts";
import { type Holding, makeHoldingKey } from "../../holdings.ts";

/**
 * Pairs pasted lines with holdings. One column fills the rows from `start` down, and a blank cell leaves its row alone.
 * Two columns are ids and amounts.
 */
export function placePaste(
  lines: readonly string[],
  holdings: readonly Holding[],
  start: Holding,
): [Holding, string][] {
  const rows = lines.map((line) => line.split("\t").map(tidyText));
  if (rows.some((cells) => cells.length > 2)) {
    throw new Error("paste one column of amounts, or two of ids and amounts; a wider table can be dropped as a file");
  }
  const placed = rows.some((cells) => cells.length === 2)
    ? placeById(rows, holdings)
    : placeDownwards(rows, holdings, start);
  return placed.filter(([, typed]) => typed !== "");
}

function placeDownwards(rows: string[][], holdings: readonly Holding[], start: Holding): [Holding, string][] {
  const first = holdings.findIndex((holding) => makeHoldingKey(holding) === makeHoldingKey(start));
  const room = first < 0 ? 0 : holdings.length - first;
  if (rows.length > room) {
    throw new Error(
      `the paste has ${counted(rows.length, "row")}, but the list has ${room} from ${quote(start.id)} down`,
    );
  }
  return rows.map(([typed], at) => [holdings[first + at], typed]);
}

function placeById(rows: string[][], holdings: readonly Holding[]): [Holding, string][] {
  const named = new Map<string, Holding[]>();
  for (const holding of holdings) named.set(holding.id, [...(named.get(holding.id) ?? []), holding]);
  const seen = new Set<string>();
  return rows.flatMap(([id, typed = ""], at): [Holding, string][] => {
    if (id === "" && typed === "") return [];
    const place = `row ${at + 1} of the paste: ${quote(id)}`;
    const matches = named.get(id) ?? [];
    if (matches.length === 0)
      throw new Error(`${place} is not in the list; paste one column of amounts, or two of ids and amounts`);
    if (matches.length > 1) throw new Error(`${place} has more than one amount; paste the amounts alone`);
    if (seen.has(id)) throw new Error(`${place} is repeated`);
    seen.add(id);
    return [[matches[0], typed]];
  });
}
