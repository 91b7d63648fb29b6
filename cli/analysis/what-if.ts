import { withUnit } from "../../lib/analysis/sentences.ts";
import type { RuleOption } from "../../lib/analysis/subject.ts";
import { type NetworkChanges, tryChanges, type WhatIf } from "../../lib/analysis/what-if.ts";
import { withReports } from "../../lib/files/read-reports.ts";
import { describeRow, type ParsedRow } from "../../lib/files/report-rows.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { readOptionsFor, withFile } from "../input.ts";
import { CHANGE_FLAGS } from "./change-flags.ts";
import { line, writeMoves } from "./lines.ts";
import { type Flags, run } from "./run.ts";

const REPORTED_FIELDS = { link: "capacity", supplier: "supply", demander: "demand" } as const;

interface WhatIfFlags extends Flags, RuleOption {
  readonly reports?: string;
  /** Each of CHANGE_FLAGS that was given has a list of texts. */
  readonly [change: string]: unknown;
}

export async function whatIfFile(file: string, flags: WhatIfFlags): Promise<void> {
  const changes = await collectChanges(flags);
  await run(file, flags, (subject) => tryChanges(subject, changes, { rule: flags.rule }), writeWhatIf);
}

async function collectChanges(flags: WhatIfFlags): Promise<NetworkChanges> {
  const changes: Record<keyof NetworkChanges, object[]> = { links: [], suppliers: [], demanders: [], nodes: [] };
  for (const { option, kind, field, schema } of CHANGE_FLAGS) {
    for (const text of (flags[option.attributeName()] ?? []) as string[]) {
      // An id may hold "=" and an amount may not, so the last one divides them.
      const [flag, at] = [`--${option.name()}`, text.lastIndexOf("=")];
      if (at < 1) refuse(flag, `${quote(text)} must be an id and an amount, such as rhine=40`);
      changes[`${kind}s`].push({ id: text.slice(0, at), [field]: parseWith(schema, text.slice(at + 1), [flag]) });
    }
  }
  for (const report of flags.reports === undefined ? [] : await readReports(flags.reports, flags)) {
    const { kind, id, amount } = describeRow(report);
    changes[`${kind}s`].push({ id, [REPORTED_FIELDS[kind]]: amount });
  }
  if (Object.values(changes).every((rows) => rows.length === 0)) {
    refuse("", `say what changes, with ${CHANGE_FLAGS.map(({ option }) => option.long).join(", ")} or --reports`);
  }
  return changes as NetworkChanges;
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
