import type { Allocation, Result } from "../../lib/legacy/market/result.ts";
import { exactText, fractionOf } from "../../lib/market/fraction.ts";
import { counted, printable } from "../../lib/support/text.ts";
import { type Column, tableLines } from "./table.ts";

/** A checked result for people: one line a link, then the total. */
export function* resultLines(result: Result): Generator<string> {
  const columns: Column<Allocation>[] = [
    { title: "link", cell: ({ id }) => id },
    { title: "from", cell: ({ from }) => from },
    { title: "to", cell: ({ to }) => to },
    { title: "capacity", cell: ({ capacity }) => capacity ?? "-", align: "right" },
    { title: "allocation", cell: ({ allocation }) => allocation, align: "right" },
  ];
  if (result.lot !== undefined)
    columns.push({ title: "scheduled", cell: (row) => row.scheduled ?? "", align: "right" });
  columns.push({ title: "reason", cell: ({ reason }) => reason });
  yield* tableLines(columns, result.links);
  const unit = result.unit === undefined ? "" : ` ${printable(result.unit)}`;
  yield `\nTotal ${exactText(fractionOf(result.total))}${unit} over ${counted(result.links.length, "link")}, by the ${result.rule} rule.\n`;
  if (result.lot !== undefined) yield `Scheduled ${result.scheduledTotal}${unit} in lots of ${result.lot}.\n`;
  if (result.proof.inLots !== undefined) {
    yield "Some amounts are not whole lots, so the schedule clears the market with each cut down to whole lots.\n";
  }
}
