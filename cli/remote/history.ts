import { type Command, Option } from "commander";
import type { HistoryEntry } from "../../client/index.ts";
import type { HistoryFilter } from "../../client/options.ts";
import type { Totals } from "../../lib/api/rounds.ts";
import { parseWholeNumber } from "../flags.ts";
import type { Column } from "../terminal/table.ts";
import {
  type ExportFlags,
  exportTables,
  marketAt,
  note,
  type RemoteFlags,
  remoteCommand,
  showList,
  wantsExport,
  withExportFlags,
} from "./command.ts";

const USUAL_LIMIT = 20;

const TOTALS: Column<Totals>[] = (["holds", "cut", "offered", "allocated"] as const).map((title) => ({
  title,
  cell: (totals) => String(totals[title]),
  align: "right",
}));

function kindOption(): Option {
  return new Option("--kind <kind>", "which rows to sum, where both report").choices(["links", "nodes"]);
}

export function addHistoryCommands(program: Command): void {
  withExportFlags(
    remoteCommand(
      program,
      "history <market>",
      "list what was offered and allocated in each round, newest first",
      "history rhine --link upper-rhine-barge",
      "history rhine --from 2030-05-01T00:00:00Z --xlsx may.xlsx",
    ),
  )
    .option("--operator <id>", "only this operator's")
    .option("--link <id>", "only this link's")
    .addOption(kindOption())
    .option("--from <time>", "only rounds whose gate is at or after this time")
    .option("--to <time>", "only rounds whose gate is at or before this time")
    .option("--limit <count>", `the most to list: ${USUAL_LIMIT}, or all with --from`, parseWholeNumber)
    .action(async (id: string, flags: RemoteFlags & ExportFlags & HistoryFilter & { limit?: number }) => {
      const { operator, link, kind, from, to, limit = from ? Number.POSITIVE_INFINITY : USUAL_LIMIT } = flags;
      const history = (await marketAt(id, flags)).history({ operator, link, kind, from, to });
      const { items, next, unreadable } = await history.page({ limit });
      await showTotals<HistoryEntry>(id, "history", items, flags, [
        { title: "round", cell: ({ round }) => round },
        { title: "gate", cell: ({ gate }) => gate },
      ]);
      if (unreadable !== undefined) note(`left out, as they are damaged or removed: ${unreadable.join(", ")}`);
      if (next !== null) note("there may be older ones; raise --limit");
    });

  withExportFlags(
    remoteCommand(
      program,
      "totals <market> [round]",
      "list what each operator offered and got in a round",
      "totals rhine",
    ),
  )
    .addOption(kindOption())
    .action(async (id: string, round: string | undefined, flags: RemoteFlags & ExportFlags & HistoryFilter) => {
      const items = await (await marketAt(id, flags)).operatorTotals(round, { kind: flags.kind }).all();
      await showTotals(id, "operators", items, flags, [{ title: "operator", cell: ({ operator }) => operator }]);
    });
}

async function showTotals<Row extends Totals>(
  market: string,
  name: string,
  rows: readonly Row[],
  flags: RemoteFlags & ExportFlags,
  leading: readonly Column<Row>[],
): Promise<void> {
  const columns: Column<Row>[] = [...leading, ...TOTALS];
  if (!wantsExport(flags)) return showList(rows, flags, "There is nothing to list yet.", columns);
  const { tabulate } = await import("../../lib/files/export/tables.ts");
  const { unit } = await (await marketAt(market, flags)).get();
  const table = tabulate(
    name,
    rows,
    columns.map(({ title, cell, align }) => ({ title, cell, isAmount: align === "right" })),
  );
  await exportTables([table], { market, unit: unit ?? undefined }, flags);
}
