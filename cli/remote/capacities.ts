import type { Command } from "commander";
import type { CurrentLink, CurrentNode, RowFilter } from "../../client/index.ts";
import { print } from "../terminal/output.ts";
import type { Column } from "../terminal/table.ts";
import {
  type ExportFlags,
  exportTables,
  marketAt,
  type RemoteFlags,
  remoteCommand,
  showList,
  wantsExport,
  withExportFlags,
} from "./command.ts";

const SOURCE: Column<CurrentLink | CurrentNode>[] = [
  { title: "reported", cell: ({ reportedAt }) => reportedAt ?? "-" },
  { title: "next change", cell: describeNextChange },
];

const LINK_COLUMNS: Column<CurrentLink>[] = [
  { title: "link", cell: ({ id }) => id },
  { title: "from", cell: ({ from }) => from },
  { title: "to", cell: ({ to }) => to },
  { title: "capacity", cell: ({ capacity }) => capacity ?? "-", align: "right" },
  ...SOURCE,
];

const NODE_COLUMNS: Column<CurrentNode>[] = [
  { title: "node", cell: ({ id }) => id },
  { title: "kind", cell: ({ kind }) => kind },
  { title: "amount", cell: ({ amount }) => amount ?? "-", align: "right" },
  ...SOURCE,
];

export function addCapacitiesCommand(program: Command): void {
  withExportFlags(
    remoteCommand(
      program,
      "capacities <market>",
      "list what would count if the gate closed now",
      "capacities rhine",
      "capacities rhine --xlsx capacities.xlsx    # fill it in, then report it",
    ),
  )
    .option("--operator <id>", "only this operator's")
    .option("--search <text>", "only those with this text in an id")
    .action(listCapacities);
}

async function listCapacities(id: string, flags: RemoteFlags & ExportFlags & RowFilter): Promise<void> {
  const market = await marketAt(id, flags);
  const filter = { operator: flags.operator, search: flags.search };
  const { agents, unit, counts } = await market.get();
  const links = agents === "nodes" ? [] : await market.links(filter).all();
  const nodes = agents === "links" ? [] : await market.nodes(filter).all();
  if (wantsExport(flags)) {
    const { capacityTables } = await import("../../lib/files/export/tables.ts");
    const tables = capacityTables(links, nodes, { isNetwork: counts.nodes !== undefined });
    return exportTables(tables, { market: id, unit: unit ?? undefined }, flags);
  }
  if (flags.json || links.length + nodes.length === 0)
    return showList([...links, ...nodes], flags, "There are no such rows.", []);
  if (links.length > 0) await showList(links, flags, "", LINK_COLUMNS);
  if (links.length > 0 && nodes.length > 0) await print(["\n"]);
  if (nodes.length > 0) await showList(nodes, flags, "", NODE_COLUMNS);
}

function describeNextChange({ planned: [plan], expiresAt }: CurrentLink | CurrentNode): string {
  if (plan !== undefined && (expiresAt === null || plan.effectiveAt <= expiresAt)) {
    return `${plan.amount} from ${plan.effectiveAt} (${plan.report})`;
  }
  return expiresAt === null ? "-" : `ends ${expiresAt}`;
}
