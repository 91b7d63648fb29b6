import type * as z from "zod";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { RuleOption } from "../../lib/analysis/subject.ts";
import { type Changes, type WhatIf, whatIfSubject } from "../../lib/analysis/what-if.ts";
import { withDocument } from "../../lib/files/read-document.ts";
import { type ParsedRow, parseReports } from "../../lib/files/read-reports.ts";
import { amountSchema, capacitySchema } from "../../lib/market/amount.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { readOptionsFor, withFile } from "../input.ts";
import { line, movesLines } from "./lines.ts";
import { type Flags, run } from "./run.ts";

interface WhatIfFlags extends Flags, RuleOption {
  readonly capacity?: string[];
  readonly supply?: string[];
  readonly demand?: string[];
  readonly reports?: string;
}

export async function whatIfFile(file: string, flags: WhatIfFlags): Promise<void> {
  const changes = await changesFrom(flags);
  await run(file, flags, (subject) => whatIfSubject(subject, changes, { rule: flags.rule }), whatIfLines);
}

async function changesFrom(flags: WhatIfFlags): Promise<Changes> {
  const { capacity, supply, demand, reports: file } = flags;
  if ((capacity ?? supply ?? demand ?? file) === undefined) {
    refuse("", "say what changes, with --capacity, --supply, --demand or --reports");
  }
  const links = pairs("--capacity", capacity, capacitySchema).map(([id, capacity]) => ({ id, capacity }));
  const suppliers = pairs("--supply", supply, amountSchema).map(([id, supply]) => ({ id, supply }));
  const demanders = pairs("--demand", demand, amountSchema).map(([id, demand]) => ({ id, demand }));
  for (const report of file === undefined ? [] : await readReports(file, flags)) {
    if ("link" in report) links.push({ id: report.link, capacity: report.capacity });
    else if ("supplier" in report) suppliers.push({ id: report.supplier, supply: report.supply });
    else demanders.push({ id: report.demander, demand: report.demand });
  }
  return { links, suppliers, demanders };
}

/** An id may hold "=" and an amount may not, so the last one divides them. */
function pairs(flag: string, texts: string[] = [], schema: z.ZodType<string>): [id: string, amount: string][] {
  return texts.map((text) => {
    const at = text.lastIndexOf("=");
    if (at < 1) refuse(flag, `${quote(text)} must be an id and an amount, such as rhine=40`);
    return [text.slice(0, at), parseWith(schema, text.slice(at + 1), [flag])];
  });
}

async function readReports(file: string, flags: Flags): Promise<ParsedRow[]> {
  // The sheet that was named is the market's.
  const options = readOptionsFor(file, { ...flags, sheet: undefined });
  return (await withFile(file, (bytes) => withDocument("reports", bytes, options, parseReports))).reports;
}

function* whatIfLines(answer: WhatIf): Generator<string> {
  const { rule, unit, total, links } = answer;
  const after = withUnit(total.after, unit);
  const totals = total.change === "0" ? `stays at ${after}` : `goes from ${total.before} to ${after}`;
  yield line(
    `By the ${rule} rule the total ${totals}, and the flow moves on ${links.length === 0 ? "no link" : counted(links.length, "link")}.`,
  );
  yield* movesLines(answer);
}
