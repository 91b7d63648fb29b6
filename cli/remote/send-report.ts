// The two commands that change what an operator has reported, and get a receipt for it.
import type { MarketClient, Receipt } from "../../client/index.ts";
import type { ParsedReports } from "../../lib/files/report-rows.ts";
import { counted } from "../../lib/support/text.ts";
import { type ReadingFlags, readOptionsFor, withFile } from "../input.ts";
import { blameFlagOrFile } from "./blame.ts";
import { marketAt, note, type RemoteFlags, show } from "./command.ts";
import { checkKeptReceipts, keepUnchecked, prepareReceiptFolder, type ReceiptFlags, runEvery } from "./receipts.ts";

interface ReportFlags extends RemoteFlags, ReadingFlags, ReceiptFlags {
  readonly effectiveAt?: string;
  readonly expiresAt?: string;
  readonly idempotencyKey?: string;
}

/** The file is read here, so that a long one can be split, and a refusal can name its row. */
export async function reportFile(id: string, file: string, flags: ReportFlags): Promise<void> {
  const market = await marketAt(id, flags);
  const { withReports } = await import("../../lib/files/read-reports.ts");
  prepareReceiptFolder(flags);
  const receipts: Receipt[] = [];
  const send = async (parsed: ParsedReports): Promise<void> => {
    for await (const receipt of sendRows(market, parsed, flags)) {
      receipts.push(receipt);
      keepUnchecked(receipt, flags);
    }
  };
  const options = { ...readOptionsFor(file, flags), knownIds: () => listIds(market) };
  await runEvery(
    () =>
      withFile(file, (bytes) =>
        withReports(bytes, options, (parsed) => send(parsed).catch((error) => blameFlagOrFile(error, { ...flags }))),
      ),
    // Parts that were accepted before one failed still count, so their receipts are kept and printed either way.
    () => checkKeptReceipts(market, receipts, flags),
    () => showReceipts(receipts, flags),
  );
}

export async function withdrawReport(id: string, report: string, flags: RemoteFlags & ReceiptFlags): Promise<void> {
  const market = await marketAt(id, flags);
  prepareReceiptFolder(flags);
  const withdrawal = await market.withdrawReport(report);
  const sentence = `Report ${withdrawal.id} is withdrawn. From the next gate it is as if it had not been sent.`;
  await runEvery(
    () => keepUnchecked(withdrawal, flags),
    () => checkKeptReceipts(market, [withdrawal], flags),
    () => note(...(withdrawal.warnings ?? [])),
    () => show(withdrawal, flags, sentence),
  );
}

async function* sendRows(market: MarketClient, parsed: ParsedReports, flags: ReportFlags): AsyncGenerator<Receipt> {
  const { effectiveAt = parsed.effectiveAt, expiresAt = parsed.expiresAt, idempotencyKey } = flags;
  const options = { effectiveAt, expiresAt, idempotencyKey };
  // A calendar is taken whole or not at all, so it is never split.
  if (parsed.reports.some((row) => row.effectiveAt ?? row.expiresAt)) yield market.report(parsed.reports, options);
  else yield* market.reportInParts(parsed.reports, options);
}

async function listIds(market: MarketClient): Promise<string[]> {
  const [links, nodes] = await Promise.all([market.links().all(), market.nodes().all()]);
  return [...links, ...nodes].map(({ id }) => id);
}

async function showReceipts(receipts: readonly Receipt[], flags: RemoteFlags): Promise<void> {
  note(...new Set(receipts.flatMap(({ warnings = [] }) => warnings)));
  if (receipts.length > 0) await show({ items: receipts }, flags, ...receipts.map(describeReceipt));
}

function describeReceipt({ id, rows, acceptedAt, effectiveAt, expiresAt, nextGate }: Receipt): string {
  const gate = nextGate === null ? "the next gate" : `the next gate, due at ${nextGate}`;
  const start = effectiveAt > acceptedAt ? `the first gate at or after ${effectiveAt}` : gate;
  return `Accepted ${counted(rows, "row")} as report ${id}. It counts from ${start}${expiresAt ? `, until ${expiresAt}` : ""}.`;
}
