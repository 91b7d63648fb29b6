import { type Cut, type Decomposition, decomposeSubject, type NodePart } from "../../lib/analysis/decompose.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import type { Column } from "../terminal/table.ts";
import { figureColumn, idColumn, line, listIds, section } from "./lines.ts";
import { type Flags, run } from "./run.ts";

const ROWS_SHOWN = 20;

const ENDS: Column<{ id: string; from: string; to: string }>[] = [
  idColumn("links"),
  { title: "from", cell: ({ from }) => from },
  { title: "to", cell: ({ to }) => to },
];

export async function decomposeFile(file: string, flags: Flags): Promise<void> {
  await run(file, flags, decomposeSubject, decompositionLines);
}

function* decompositionLines(decomposition: Decomposition): Generator<string> {
  const { total, unit, cuts, suppliers, demanders, links } = decomposition;
  const rationed = (nodes: readonly NodePart[], noun: string): string =>
    `${withCommas(nodes.filter(({ status }) => status === "rationed").length)} of ${counted(nodes.length, noun)}`;
  const counts = `${rationed(suppliers, "supplier")} and ${rationed(demanders, "demander")}`;
  yield line(`The maximum flow is ${withUnit(total, unit)}. It rations ${counts}.`);
  if (cuts !== undefined) yield* cutsLines(cuts, unit);
  // The cuts say what matters, and long tables would bury them.
  const most = cuts && ROWS_SHOWN;
  for (const group of ["suppliers", "demanders"] as const) {
    const columns: Column<NodePart>[] = [
      idColumn(group),
      { title: "status", cell: ({ status }) => status },
      { title: "part", cell: ({ part }) => part },
    ];
    yield* section(columns, decomposition[group], most);
  }
  const fixed = links.filter(({ always }) => always !== null);
  yield* section([...ENDS, { title: "in every maximum flow", cell: ({ always }) => always ?? "" }], fixed, most);
  if (fixed.length === 0) yield "\nNo link is full, or empty, in every maximum flow.\n";
}

function* cutsLines(cuts: readonly Cut[], unit: string | undefined): Generator<string> {
  for (const part of ["surplus", "shortage"]) {
    const own = cuts.filter((cut) => cut.part === part);
    const [what, way] = part === "surplus" ? ["Supply is stuck", "out of"] : ["Demand is short", "into"];
    if (own.length === 0) yield `\nNo ${what.toLowerCase()}.\n`;
    for (const { amount, nodes, links } of own.slice(0, ROWS_SHOWN)) {
      const bound = links.length === 0 ? `No link leads ${way} that part.` : `Every link ${way} that part is full:`;
      yield "\n";
      yield line(`${what} at ${listIds(nodes)}: ${withUnit(amount, unit)} in all. ${bound}`);
      yield* section<Cut["links"][number]>(
        [...ENDS, figureColumn("capacity", ({ capacity }) => capacity)],
        links,
        ROWS_SHOWN,
      );
    }
    if (own.length > ROWS_SHOWN) yield `\nand ${counted(own.length - ROWS_SHOWN, "smaller cut")}, which --json lists\n`;
  }
}
