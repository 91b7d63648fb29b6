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
const CUT_LINKS: Column<Cut["links"][number]>[] = [...ENDS, figureColumn("capacity", ({ capacity }) => capacity)];
const FIXED_LINKS: Column<Decomposition["links"][number]>[] = [
  ...ENDS,
  { title: "in every maximum flow", cell: ({ always }) => always ?? "" },
];

const WORDS = {
  surplus: { what: "Supply is stuck", way: "out of" },
  shortage: { what: "Demand is short", way: "into" },
} as const;

export async function decomposeFile(file: string, flags: Flags): Promise<void> {
  await run(file, flags, decomposeSubject, (answer) =>
    answer.cuts ? writeCuts(answer, answer.cuts) : writeParts(answer),
  );
}

function* writeParts(decomposition: Decomposition): Generator<string> {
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
  yield* section(FIXED_LINKS, fixed);
  if (fixed.length === 0) yield "\nNo link is full, or empty, in every maximum flow.\n";
}

function* writeCuts({ total, unit, links }: Decomposition, cuts: readonly Cut[]): Generator<string> {
  yield line(`The maximum flow is ${withUnit(total, unit)}.`);
  const listed = new Set<string>();
  for (const [part, { what, way }] of Object.entries(WORDS)) {
    const own = cuts.filter((cut) => cut.part === part);
    if (own.length === 0) yield `\nNo ${what.toLowerCase()}.\n`;
    for (const { amount, nodes, links: bounds } of own.slice(0, ROWS_SHOWN)) {
      const where = nodes.length > 1 ? `among ${listIds(nodes)}` : `at ${nodes[0]}`;
      const heading = `${what} ${where}: ${withUnit(amount, unit)}.`;
      yield "\n";
      if (bounds.length === 0) yield line(`${heading} No link leads ${way} that part.`);
      else if (bounds.every(({ id }) => listed.has(id))) {
        yield line(`${heading} Every link ${way} that part is full: ${listIds(bounds.map(({ id }) => id))}.`);
      } else {
        yield line(`${heading} Every link ${way} that part is full:`);
        yield* section(CUT_LINKS, bounds, ROWS_SHOWN);
      }
      for (const { id } of bounds) listed.add(id);
    }
    if (own.length > ROWS_SHOWN) yield `\nand ${counted(own.length - ROWS_SHOWN, "smaller cut")}, which --json lists\n`;
  }
  if (cuts.some(({ nodes }) => nodes.length > 1)) yield "\nWithin a part, the rule decides which nodes are cut back.\n";
  const fixed = links.filter(({ id, always }) => always !== null && !listed.has(id));
  yield* section(FIXED_LINKS, fixed, ROWS_SHOWN);
}
