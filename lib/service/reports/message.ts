// A report on its way through the queue, and its arrival.
import * as z from "zod";
import { sha256 } from "../../signed/hash.ts";
import { canonicalJson } from "../../signed/statement.ts";
import type { CoreServices } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";
import { DamagedData, parseStored } from "../storage/damage.ts";
import { asciiJson, type Contents, fillEntry, formatReportId, type ReceiptTerms } from "../storage/report-log.ts";

const timeSchema = z.int().nullable();

// It carries its own time of acceptance, because a redrive gives a message a new one.
const messageSchema = z.object({
  format: z.literal([1, 2]),
  market: z.string(),
  terms: z.looseObject({
    slot: z.int().min(1),
    operator: z.string(),
    rows: z.int(),
    acceptedAt: z.int(),
    effectiveAt: z.int(),
    sequence: z.int(),
    expiresAt: timeSchema,
    nextGate: timeSchema,
  }),
  contents: z.union([z.string(), z.array(z.custom<Contents[number]>(Array.isArray))]),
  digest: z.string().optional(),
});

function digestMessage(market: string, terms: ReceiptTerms, contents: unknown): string {
  return sha256(canonicalJson([market, terms]) + asciiJson(contents));
}

export function encodeMessage(market: string, terms: ReceiptTerms, contents: Contents): string {
  return asciiJson({ format: 2, market, terms, contents, digest: digestMessage(market, terms, contents) });
}

/** Stores a message in its log entry. It may come any number of times, and in any order. */
export async function ingest(services: CoreServices, body: string): Promise<void> {
  const { format, market, terms, contents, digest } = messageSchema.parse(parseStored(body, "a message"));
  const { operator, acceptedAt, rows } = terms;
  const facts = { market, operator, report: formatReportId(terms.slot), rows };
  const hasDigest = format === 2 || digest !== undefined;
  if (hasDigest && digest !== digestMessage(market, terms, contents)) {
    throw new DamagedData(`the message of report ${facts.report}`, "its digest is wrong");
  }
  if (!(await fillEntry(services, market, terms, contents as Contents))) {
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
