import type * as z from "zod";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { RuleOption } from "../../lib/analysis/subject.ts";
import { type NetworkChanges, tryChanges, type WhatIf } from "../../lib/analysis/what-if.ts";
import { withReports } from "../../lib/files/read-reports.ts";
import { describeRow, type ParsedRow } from "../../lib/files/report-rows.ts";
import { amountSchema, capacitySchema, costSchema, weightSchema } from "../../lib/market/amount.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { readOptionsFor, withFile } from "../input.ts";
import { line, writeMoves } from "./lines.ts";
import { type Flags, run } from "./run.ts";

type List = keyof NetworkChanges;

const CHANGE_FLAGS = [
  { key: "capacity", flag: "--capacity", list: "links", field: "capacity", schema: capacitySchema },
  { key: "supply", flag: "--supply", list: "suppliers", field: "supply", schema: amountSchema },
  { key: "demand", flag: "--demand", list: "demanders", field: "demand", schema: amountSchema },
  { key: "cost", flag: "--cost", list: "links", field: "cost", schema: costSchema },
  { key: "weight", flag: "--weight", list: "links", field: "weight", schema: weightSchema },
  { key: "nodeWeight", flag: "--node-weight", list: "nodes", field: "weight", schema: weightSchema },
] as const;

const REPORTED_FIELDS = { link: "capacity", supplier: "supply", demander: "demand" } as const;

interface WhatIfFlags extends Flags, RuleOption, Partial<Record<(typeof CHANGE_FLAGS)[number]["key"], string[]>> {
  readonly reports?: string;
}

export async function whatIfFile(file: string, flags: WhatIfFlags): Promise<void> {
  const changes = await collectChanges(flags);
  await run(file, flags, (subject) => tryChanges(subject, changes, { rule: flags.rule }), writeWhatIf);
}

async function collectChanges(flags: WhatIfFlags): Promise<NetworkChanges> {
  const changes: Record<List, object[]> = { links: [], suppliers: [], demanders: [], nodes: [] };
  for (const { key, flag, list, field, schema } of CHANGE_FLAGS) {
    for (const [id, value] of splitPairs(flag, flags[key], schema)) changes[list].push({ id, [field]: value });
  }
  for (const report of flags.reports === undefined ? [] : await readReports(flags.reports, flags)) {
    const { kind, id, amount } = describeRow(report);
    changes[`${kind}s`].push({ id, [REPORTED_FIELDS[kind]]: amount });
  }
  if (Object.values(changes).every((rows) => rows.length === 0)) {
    refuse("", `say what changes, with ${CHANGE_FLAGS.map(({ flag }) => flag).join(", ")} or --reports`);
  }
  return changes as NetworkChanges;
}

/** An id may hold "=" and an amount may not, so the last one divides them. */
function splitPairs(flag: string, texts: string[] = [], schema: z.ZodType<string>): [id: string, amount: string][] {
  return texts.map((text) => {
    const at = text.lastIndexOf("=");
    if (at < 1) refuse(flag, `${quote(text)} must be an id and an amount, such as rhine=40`);
    return [text.slice(0, at), parseWith(schema, text.slice(at + 1), [flag])];
  });
}

function readReports(file: string, { decimal, encoding }: Flags): Promise<ParsedRow[]> {
  // The sheet and the columns that were named are the market's.
  const options = readOptionsFor(file, { decimal, encoding });
  return withFile(file, (bytes) => withReports(bytes, options, ({ reports }) => reports));
}

function* writeWhatIf(answer: WhatIf): Generator<string> {
  const { rule, unit, total, cost, links } = answer;
  const after = withUnit(total.after, unit);
  const totals = total.change === "0" ? `stays at ${after}` : `goes from ${total.before} to ${after}`;
  yield line(
    `By the ${rule} rule the total ${totals}, and the flow moves on ${links.length === 0 ? "no link" : counted(links.length, "link")}.`,
  );
  if (cost) yield `The cost ${cost.change === "0" ? "stays at" : `goes from ${cost.before} to`} ${cost.after}.\n`;
  yield* writeMoves(answer);
}
