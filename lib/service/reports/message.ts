// A report on its way through the queue, and its arrival.
import * as z from "zod";
import type { CoreServices } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";
import { type Contents, fillEntry, formatReportId, type ReceiptTerms } from "../storage/report-log.ts";
import { KINDS } from "../storage/version.ts";

// It carries its own time of acceptance, because a redrive gives a message a new one.
const messageSchema = z.object({
  format: z.literal(1),
  market: z.string(),
  terms: z.object({
    slot: z.int().min(1),
    operator: z.string(),
    rows: z.int(),
    acceptedAt: z.int(),
    effectiveAt: z.int(),
    sequence: z.int(),
    expiresAt: z.int().nullable(),
    nextGate: z.int().nullable(),
  }),
  contents: z.union([z.string(), z.array(z.tuple([z.enum(KINDS), z.string(), z.string()]))]),
});

/** JSON in ASCII alone, as SQS refuses some characters that an id may hold. */
export function asciiJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[^ -~]/g, escaped);
}

export function messageBody(market: string, terms: ReceiptTerms, contents: Contents): string {
  return asciiJson({ format: 1, market, terms, contents });
}

/** Stores a message in its slot. It may come any number of times, and in any order. */
export async function ingest(services: CoreServices, body: string): Promise<void> {
  const { market, terms, contents } = messageSchema.parse(JSON.parse(body));
  const { operator, acceptedAt, rows } = terms;
  const facts = { market, operator, report: formatReportId(terms.slot), rows };
  if (!(await fillEntry(services, market, terms, contents))) {
    services.telemetry.log("warn", "report dropped: it was never acknowledged, or was discarded", facts);
    return;
  }
  await services.table.update(addresses.activity(market, operator), {
    set: { acceptedAt },
    when: { below: { acceptedAt } },
  });
  services.telemetry.log("info", "report stored", facts);
  services.telemetry.metric("ReportsStored", 1);
}
