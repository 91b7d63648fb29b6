import type { Command } from "commander";
import type { MarketClient, RowFilter } from "../../client/index.ts";
import type { ReportedRow } from "../../lib/signed/receipt.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { withCommas } from "../../lib/support/text.ts";
import { parseWholeNumber } from "../flags.ts";
import { withReportFlags } from "../input.ts";
import { printJson } from "../terminal/output.ts";
import { marketAt, note, pinOption, type RemoteFlags, remoteCommand, show, showList } from "./command.ts";
import { withReceiptFlags } from "./receipts.ts";
import { reportFile, withdrawReport } from "./send-report.ts";

interface ListFlags extends RemoteFlags, RowFilter {
  readonly limit: number;
  readonly planned?: boolean;
  readonly rows?: boolean;
}

export function addReportCommands(program: Command): void {
  const report = remoteCommand(
    program,
    "report <market> <file>",
    "report capacities from a JSON, CSV, TSV or xlsx file",
    "report rhine capacities.xlsx --receipts receipts",
    "report rhine outage.csv --effective-at 2030-05-01T06:00:00Z --expires-at 2030-05-03T06:00:00Z",
  );
  withReceiptFlags(withReportFlags(report))
    .option("--effective-at <time>", "count it from the first gate at or after this time")
    .option("--expires-at <time>", "from this time, whatever held before holds again")
    .option("--idempotency-key <text>", "a second run with the same text reports nothing new")
    .action(reportFile);

  remoteCommand(
    program,
    "reports <market> [id]",
    "list reports, newest first, and what became of each",
    "reports rhine --planned",
    "reports rhine r12 --rows",
  )
    .option("--operator <id>", "only this operator's")
    .option("--planned", "only those with a start or an end to come")
    .option("--rows", "what the report with this id said")
    .option("--limit <count>", "the most to list", parseWholeNumber, 20)
    .action(async (id: string, report: string | undefined, flags: ListFlags) =>
      (flags.rows ? listRows : listReports)(await marketAt(id, flags), report, flags),
    );

  remoteCommand(
    program,
    "receipt <market> <report>",
    "fetch and verify a report's signed receipt, and print it as JSON, to keep",
    "receipt rhine r12 > receipt.json",
  )
    .addOption(pinOption())
    .action(async (id: string, report: string, flags: RemoteFlags) =>
      printJson(await (await marketAt(id, flags)).receipt(report)),
    );

  withReceiptFlags(
    remoteCommand(
      program,
      "withdraw <market> <report>",
      "take a report back, from the next gate",
      "withdraw rhine r12",
    ),
  ).action(withdrawReport);

  remoteCommand(
    program,
    "discard <market> <report>",
    "give up on a lost report that blocks a round",
    "discard rhine REPORT_ID",
  ).action(async (id: string, report: string, flags: RemoteFlags) => {
    const discarded = await (await marketAt(id, flags)).discardReport(report);
    await show(discarded, flags, `Report ${discarded.id} of ${discarded.operator} is ${discarded.status}.`);
  });
}

async function listReports(market: MarketClient, report: string | undefined, flags: ListFlags): Promise<void> {
  const { operator, planned, limit } = flags;
  const { items, next } =
    report === undefined
      ? await market.reports({ operator, planned }).page({ limit })
      : { items: [await market.getReport(report)], next: null };
  await showList(items, flags, planned ? "Nothing is planned." : "There are no reports yet.", [
    { title: "report", cell: ({ id }) => id },
    { title: "operator", cell: (item) => item.operator },
    { title: "rows", cell: ({ rows }) => withCommas(rows), align: "right" },
    { title: "accepted", cell: ({ acceptedAt }) => acceptedAt },
    { title: "status", cell: ({ status, round }) => (status === "counted" ? `${status} in ${round}` : status) },
  ]);
  if (next !== null) note("there may be older ones; raise --limit");
}

async function listRows(market: MarketClient, report: string | undefined, flags: ListFlags): Promise<void> {
  if (report === undefined) refuse("--rows", "needs the id of a report");
  const { describeRow } = await import("../../lib/files/report-rows.ts");
  const { effectiveAt, expiresAt } = await market.getReport(report);
  await showList<ReportedRow>(await market.reportRows(report).all(), flags, "It has no rows.", [
    { title: "id", cell: (row) => describeRow(row).id },
    { title: "kind", cell: (row) => describeRow(row).kind },
    { title: "amount", cell: (row) => describeRow(row).amount, align: "right" },
    { title: "from", cell: (row) => row.effectiveAt ?? effectiveAt },
    { title: "until", cell: (row) => row.expiresAt ?? expiresAt ?? "-" },
  ]);
}
