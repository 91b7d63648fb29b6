import { type Comparison, compareSubject, type Difference } from "../../lib/analysis/compare-rules.ts";
import { GROUPS, type Group } from "../../lib/analysis/outcome.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import { withCommas } from "../../lib/support/text.ts";
import type { Column } from "../terminal/table.ts";
import { figureColumn, idColumn, line, section, signed, turnsColumn } from "./lines.ts";
import { type Flags, run } from "./run.ts";

export async function compareFile(file: string, flags: Flags): Promise<void> {
  await run(file, flags, compareSubject, writeComparison);
}

function* writeComparison(comparison: Comparison): Generator<string> {
  const { total, unit, cost, lorenz } = comparison;
  const agree = comparison.links.length === 0;
  yield line(`Both rules move ${withUnit(total, unit)}${agree ? ", and give every link the same flow" : ""}.`);
  if (agree) return;
  if (cost) yield `The cost is ${cost.edgeFair} under edge-fair, and ${cost.egalitarian} under egalitarian.\n`;
  for (const group of GROUPS) {
    const columns: Column<Difference>[] = [
      idColumn(group),
      figureColumn("edge-fair", ({ edgeFair }) => edgeFair),
      figureColumn("egalitarian", ({ egalitarian }) => egalitarian),
      figureColumn("difference", ({ change, gainsUnder }) => signed(change, gainsUnder === "egalitarian")),
      { title: "gains under", cell: ({ gainsUnder }) => gainsUnder },
      ...turnsColumn(comparison[group]),
    ];
    yield* section(columns, comparison[group]);
  }
  const gainers = (rule: string): Column<Group> =>
    figureColumn(`gain under ${rule}`, (group) =>
      withCommas(comparison[group].filter(({ gainsUnder }) => gainsUnder === rule).length),
    );
  yield* section(
    [
      { title: "", cell: (group) => group },
      gainers("edge-fair"),
      gainers("egalitarian"),
      { title: "Lorenz dominant", cell: (group) => lorenz[group] },
    ],
    GROUPS,
  );
}
