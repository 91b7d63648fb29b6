import type { Command } from "commander";
import type { Receipt, RowFilter } from "../../client/index.ts";
import { withDocument } from "../../lib/files/read-document.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { type ReadingFlags, readOptionsFor, withFile, withReadingFlags } from "../input.ts";
import { print } from "../terminal/output.ts";
import { blameFlagOrFile } from "./blame.ts";
import {
  type CsvFlags,
  marketAt,
  note,
  type RemoteFlags,
  remoteCommand,
  show,
  showList,
  wholeNumber,
  withCsvFlags,
} from "./command.ts";

interface ReportFlags extends RemoteFlags, ReadingFlags {
  readonly effectiveAt?: string;
  readonly expiresAt?: string;
  readonly idempotencyKey?: string;
}

export function addReportCommands(program: Command): void {
  withCsvFlags(
    remoteCommand(
      program,
      "capacities <market>",
      "list what would count if the gate closed now",
      "capacities rhine",
      "capacities rhine --csv > capacities.csv    # edit it, then report it",
    ),
  )
    .option("--operator <id>", "only this operator's")
    .option("--search <text>", "only those with this text in an id")
    .action(listCapacities);

  withReadingFlags(
    remoteCommand(
      program,
      "report <market> <file>",
      "report capacities from a JSON, CSV, TSV or xlsx file",
      "report rhine capacities.xlsx",
      "report rhine outage.csv --effective-at 2030-05-01T06:00:00Z --expires-at 2030-05-03T06:00:00Z",
    ),
  )
    .option("--effective-at <time>", "count it from the first gate at or after this time")
    .option("--expires-at <time>", "from this time, whatever held before holds again")
    .option("--idempotency-key <text>", "a second run with the same text reports nothing new")
    .action(reportFile);

  remoteCommand(
    program,
    "reports <market> [id]",
    "list reports, newest first, and what became of each",
    "reports rhine",
  )
    .option("--operator <id>", "only this operator's")
    .option("--limit <count>", "the most to list", wholeNumber, 20)
    .action(async (id: string, report: string | undefined, flags: RemoteFlags & RowFilter & { limit: number }) => {
      const market = await marketAt(id, flags);
      const { items, next } =
        report === undefined
          ? await market.reports({ operator: flags.operator }).page({ limit: flags.limit })
          : { items: [await market.getReport(report)], next: null };
      await showList(items, flags, "There are no reports yet.", [
        { title: "report", cell: (item) => item.id },
        { title: "operator", cell: ({ operator }) => operator },
        { title: "rows", cell: ({ rows }) => withCommas(rows), align: "right" },
        { title: "accepted", cell: ({ acceptedAt }) => acceptedAt },
        { title: "status", cell: ({ status, round }) => (round === null ? status : `${status} in ${round}`) },
      ]);
      if (next !== null) note("there may be older ones; raise --limit");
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

async function listCapacities(id: string, flags: RemoteFlags & CsvFlags & RowFilter): Promise<void> {
  const market = await marketAt(id, flags);
  const filter = { operator: flags.operator, search: flags.search };
  const { linksCsv, nodesCsv } = await import("../../lib/files/write-csv.ts");
  const reported = { title: "reported", cell: (row: { reportedAt: string | null }) => row.reportedAt ?? "-" };
  if ((await market.get()).agents === "nodes") {
    const nodes = await market.nodes(filter).all();
    if (flags.csv) return print(nodesCsv(nodes, flags));
    return showList(nodes, flags, "There are no such nodes.", [
      { title: "node", cell: (node) => node.id },
      { title: "kind", cell: ({ kind }) => kind },
      { title: "amount", cell: ({ amount }) => amount ?? "-", align: "right" },
      reported,
    ]);
  }
  const links = await market.links(filter).all();
  if (flags.csv) return print(linksCsv(links, flags));
  return showList(links, flags, "There are no such links.", [
    { title: "link", cell: (link) => link.id },
    { title: "from", cell: ({ from }) => from },
    { title: "to", cell: ({ to }) => to },
    { title: "capacity", cell: ({ capacity }) => capacity ?? "-", align: "right" },
    reported,
  ]);
}

/** The file is read here, so that a long one can be split, and a refusal can name its row. */
async function reportFile(id: string, file: string, flags: ReportFlags): Promise<void> {
  const market = await marketAt(id, flags);
  const { parseReports } = await import("../../lib/files/read-reports.ts");
  const receipts: Receipt[] = [];
  const send = async (document: unknown): Promise<void> => {
    const { reports, effectiveAt, expiresAt } = parseReports(document);
    const options = {
      effectiveAt: flags.effectiveAt ?? effectiveAt,
      expiresAt: flags.expiresAt ?? expiresAt,
      idempotencyKey: flags.idempotencyKey,
    };
    for await (const receipt of market.reportInParts(reports, options)) receipts.push(receipt);
  };
  try {
    await withFile(file, (bytes) =>
      withDocument("reports", bytes, readOptionsFor(file, flags), (document) =>
        send(document).catch((error) => blameFlagOrFile(error, { ...flags })),
      ),
    );
  } finally {
    // Parts that were accepted before one failed still count, so their receipts are printed either way.
    note(...new Set(receipts.flatMap(({ warnings = [] }) => warnings)));
    if (receipts.length > 0) await show({ items: receipts }, flags, ...receipts.map(receiptLine));
  }
}

function receiptLine({ id, rows, acceptedAt, effectiveAt, expiresAt, nextGate }: Receipt): string {
  const gate = nextGate === null ? "the next gate" : `the next gate, due at ${nextGate}`;
  const start = effectiveAt > acceptedAt ? `the first gate at or after ${effectiveAt}` : gate;
  return `Accepted ${counted(rows, "row")} as report ${id}. It counts from ${start}${expiresAt ? `, until ${expiresAt}` : ""}.`;
}
