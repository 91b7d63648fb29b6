// What the whole market and each operator offered and got in a round, summed once so that history need not read rows.
// The list has a row for links and then one for nodes: first the market's two, and then each operator's.

import type { Totals } from "../../api/rounds.ts";
import { countEntryPlaces, DecimalSum } from "../../market/decimal-sum.ts";
import { LEAST_PLACES } from "../../market/network.ts";
import { REASONS } from "../../market/result-schema.ts";
import { TextColumn } from "../../support/text-column.ts";
import type { Range } from "../ports.ts";
import type { BlobServices } from "./block-file.ts";
import { readColumnFile, writeColumnFile } from "./column-file.ts";
import { NO_TOTALS, WHOLE_MARKET } from "./readers.ts";
import type { Publication } from "./round-record.ts";
import type { RoundColumns } from "./round-rows.ts";
import { type RowLayout, type Section, sectionAt } from "./row-layout.ts";

const PARTS = ["links", "nodes"] as const satisfies (keyof Section)[];
const [UNUSED, SHARED] = [REASONS.indexOf("unused"), REASONS.indexOf("shared")];

type TotalsColumns = Readonly<Record<"holds" | "cut", Int32Array> & Record<"offered" | "allocated", TextColumn>>;

export interface RoundToSum extends RowLayout {
  readonly columns: RoundColumns;
  /** By row, its own operator. */
  readonly holders: TextColumn;
  readonly whole: Section;
  /** The decimal places of the market's own amounts. */
  readonly places: number;
}

/** Figures count as they are shown (api/round-rows.ts). An operator's sums leave out the rows that it only sees. */
function sumRows(round: RoundToSum, operator: number, part: keyof Section): Totals {
  const { columns, order, holders, operators } = round;
  const { start, end } = (operator === WHOLE_MARKET ? round.whole : sectionAt(operators, operator))[part];
  const [offered, allocated] = [new DecimalSum(), new DecimalSum()];
  const add = (amounts: TextColumn, figures: TextColumn, row: number): void => {
    const places = Math.max(LEAST_PLACES, round.places, countEntryPlaces(amounts, row));
    offered.addEntry(amounts, row, places);
    allocated.addEntry(figures, row, places);
  };
  let [holds, cut] = [0, 0];
  for (let place = start; place < end; place++) {
    const row = order[place];
    if (operator !== WHOLE_MARKET && !holders.equals(row, operators.id, operator)) continue;
    holds++;
    add(columns.amount, columns.figure, row);
    if (part === "nodes") add(columns.demand, columns.received, row);
    const reason = columns.reason[row];
    if (part === "links" ? reason === UNUSED || reason === SHARED : columns.atPeak[row] === 0) cut++;
  }
  return holds === 0 ? NO_TOTALS : { holds, cut, offered: `${offered}`, allocated: `${allocated}` };
}

export function writeTotals(services: BlobServices, folder: string, round: RoundToSum): Promise<void> {
  const totals: Totals[] = [];
  for (let operator = WHOLE_MARKET; operator < round.operators.id.length; operator++) {
    for (const part of PARTS) totals.push(sumRows(round, operator, part));
  }
  const columns: TotalsColumns = {
    holds: Int32Array.from(totals, ({ holds }) => holds),
    cut: Int32Array.from(totals, ({ cut }) => cut),
    offered: TextColumn.from(totals.map(({ offered }) => offered)),
    allocated: TextColumn.from(totals.map(({ allocated }) => allocated)),
  };
  return writeColumnFile(services, `${folder}/totals`, columns);
}

export async function readTotals(
  services: BlobServices,
  { folder }: Publication,
  operators: Range,
  part: keyof Section,
): Promise<Totals[]> {
  const [name, start, end] = [`${folder}/totals`, operators.start - WHOLE_MARKET, operators.end - WHOLE_MARKET];
  const range = { start: PARTS.length * start, end: PARTS.length * end };
  const { holds, cut, offered, allocated } = await readColumnFile<TotalsColumns>(services, name, range);
  return Array.from({ length: end - start }, (_, index) => {
    const at = PARTS.length * index + PARTS.indexOf(part);
    return { holds: holds[at], cut: cut[at], offered: offered.at(at), allocated: allocated.at(at) };
  });
}
