import type { Command } from "commander";
import type { MarketClient, Receipt, RowFilter } from "../../client/index.ts";
import type { ParsedReports } from "../../lib/files/report-rows.ts";
import type { ReportedRow } from "../../lib/signed/receipt.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { parseWholeNumber } from "../flags.ts";
import { type ReadingFlags, readOptionsFor, withFile, withReportFlags } from "../input.ts";
import { printJson } from "../terminal/output.ts";
import { blameFlagOrFile } from "./blame.ts";
import { marketAt, note, pinOption, type RemoteFlags, remoteCommand, show, showList } from "./command.ts";
import { keepReceipt, prepareReceiptFolder, type ReceiptFlags, withReceiptFlags } from "./receipts.ts";

interface ReportFlags extends RemoteFlags, ReadingFlags, ReceiptFlags {
  readonly effectiveAt?: string;
  readonly expiresAt?: string;
  readonly idempotencyKey?: string;
}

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
  ).action(async (id: string, report: string, flags: RemoteFlags & ReceiptFlags) => {
    const market = await marketAt(id, flags);
    prepareReceiptFolder(flags);
    const withdrawal = await market.withdrawReport(report);
    note(...(withdrawal.warnings ?? []));
    await show(
      withdrawal,
      flags,
      `Report ${withdrawal.id} is withdrawn. From the next gate it is as if it had not been sent.`,
    );
    await keepReceipt(market, withdrawal, flags);
  });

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

/** The file is read here, so that a long one can be split, and a refusal can name its row. */
async function reportFile(id: string, file: string, flags: ReportFlags): Promise<void> {
  const market = await marketAt(id, flags);
  const { withReports } = await import("../../lib/files/read-reports.ts");
  prepareReceiptFolder(flags);
  const receipts: Receipt[] = [];
  const send = async ({ reports, effectiveAt, expiresAt }: ParsedReports): Promise<void> => {
    const options = {
      effectiveAt: flags.effectiveAt ?? effectiveAt,
      expiresAt: flags.expiresAt ?? expiresAt,
      idempotencyKey: flags.idempotencyKey,
    };
    // A calendar is taken whole or not at all, so it is never split.
    if (reports.some((row) => row.effectiveAt ?? row.expiresAt)) receipts.push(await market.report(reports, options));
    else for await (const receipt of market.reportInParts(reports, options)) receipts.push(receipt);
  };
  const knownIds = async (): Promise<string[]> => {
    const [links, nodes] = await Promise.all([market.links().all(), market.nodes().all()]);
    return [...links, ...nodes].map((row) => row.id);
  };
  try {
    await withFile(file, (bytes) =>
      withReports(bytes, { ...readOptionsFor(file, flags), knownIds }, (parsed) =>
        send(parsed).catch((error) => blameFlagOrFile(error, { ...flags })),
      ),
    );
  } finally {
    // Parts that were accepted before one failed still count, so their receipts are printed either way.
    note(...new Set(receipts.flatMap(({ warnings = [] }) => warnings)));
    if (receipts.length > 0) await show({ items: receipts }, flags, ...receipts.map(describeReceipt));
    for (const receipt of receipts) await keepReceipt(market, receipt, flags);
  }
}

function describeReceipt({ id, rows, acceptedAt, effectiveAt, expiresAt, nextGate }: Receipt): string {
  const gate = nextGate === null ? "the next gate" : `the next gate, due at ${nextGate}`;
  const start = effectiveAt > acceptedAt ? `the first gate at or after ${effectiveAt}` : gate;
  return `Accepted ${counted(rows, "row")} as report ${id}. It counts from ${start}${expiresAt ? `, until ${expiresAt}` : ""}.`;
}
