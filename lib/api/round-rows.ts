// A round's row as the API, the command and the console show it.
//
// A signed result gives every figure as many decimal places as the longest amount has. For showing, figures are cut
// back, so that one operator's long decimal does not lengthen the others'.
import type * as z from "zod";
import type { NodeKind } from "../market/fields.ts";
import { LEAST_PLACES } from "../market/network.ts";
import { type Allocation, allocationSchema, nodeResultSchema } from "../market/result-schema.ts";

type NodeFields = Omit<z.output<typeof nodeResultSchema>, "id" | "supply" | "demand"> &
  Record<"supply" | "demand", string | null | undefined>;

/** A row of the result, with its kind. A supplier or a demander has only its own amount and figure. */
export type RoundRow = (
  | (Allocation & { readonly kind: "link" })
  | (Partial<NodeFields> & { readonly kind: NodeKind; readonly id: string })
) & { readonly explanation?: string | undefined };

/** On the answer that gives a published round: the decimal places of its market's own amounts. */
export const PLACES_HEADER = "edgefair-places";

/** Each figure, and the amount that it is a part of. */
const AMOUNT_OF = [
  ["allocation", "capacity"],
  ["shipped", "supply"],
  ["received", "demand"],
] as const;

const SHOWN_FIELDS = new Set([
  "kind",
  ...[allocationSchema, nodeResultSchema].flatMap(({ shape }) => Object.keys(shape)),
]);

function countPlaces(amount: string | null | undefined): number {
  const point = amount?.indexOf(".") ?? -1;
  return amount && point >= 0 ? amount.length - point - 1 : 0;
}

/** Rounds each figure down to the places of its own amount or of the market's amounts, and to no fewer than 9. */
export function cutFigures<Row extends RoundRow>(row: Row, marketPlaces: number): Row {
  const cut = { ...row } as Partial<Record<(typeof AMOUNT_OF)[number][number], string | null>>;
  for (const [name, amount] of AMOUNT_OF) {
    const figure = cut[name];
    const excess = countPlaces(figure) - Math.max(LEAST_PLACES, marketPlaces, countPlaces(cut[amount]));
    if (figure && excess > 0) cut[name] = figure.slice(0, -excess).replace(/\.?0+$/, "");
  }
  return cut as Row;
}

/** A signed row or an inclusion proof, without its evidence and with its figures cut. */
export function showRow(signed: Omit<RoundRow, "explanation">, marketPlaces: number): RoundRow {
  const fields = Object.entries(signed).filter(([name]) => SHOWN_FIELDS.has(name));
  return cutFigures(Object.fromEntries(fields) as RoundRow, marketPlaces);
}
