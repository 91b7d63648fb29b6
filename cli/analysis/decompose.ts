import { type Decomposition, decomposeSubject, type NodePart } from "../../lib/analysis/decompose.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import type { Column } from "../terminal/table.ts";
import { idColumn, section } from "./lines.ts";
import { type Flags, run } from "./run.ts";

export async function decomposeFile(file: string, flags: Flags): Promise<void> {
  await run(file, flags, decomposeSubject, decompositionLines);
}

function* decompositionLines(decomposition: Decomposition): Generator<string> {
  const { total, suppliers, demanders, links } = decomposition;
  const rationed = (nodes: readonly NodePart[], noun: string): string =>
    `${withCommas(nodes.filter(({ status }) => status === "rationed").length)} of ${counted(nodes.length, noun)}`;
  yield `The maximum flow is ${total}. It rations ${rationed(suppliers, "supplier")} and ${rationed(demanders, "demander")}.\n`;
  for (const group of ["suppliers", "demanders"] as const) {
    const columns: Column<NodePart>[] = [
      idColumn(group),
      { title: "status", cell: ({ status }) => status },
      { title: "part", cell: ({ part }) => part },
    ];
    yield* section(columns, decomposition[group]);
  }
  const fixed = links.filter(({ always }) => always !== null);
  yield* section(
    [
      idColumn("links"),
      { title: "from", cell: ({ from }) => from },
      { title: "to", cell: ({ to }) => to },
      { title: "in every maximum flow", cell: ({ always }) => always ?? "" },
    ],
    fixed,
  );
  if (fixed.length === 0) yield "\nNo link is full, or empty, in every maximum flow.\n";
}
