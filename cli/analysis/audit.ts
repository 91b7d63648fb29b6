import { AS_IN_THE_PAPER, auditSubject, type Finding, type NetworkAudit } from "../../lib/analysis/audit/audit.ts";
import { auditOptionsSchema, type NetworkAuditOptions } from "../../lib/analysis/audit/options.ts";
import type { NetworkChanges } from "../../lib/analysis/changes.ts";
import { GROUPS, type Group } from "../../lib/analysis/outcome.ts";
import type { Market } from "../../lib/market/market.ts";
import { parseWith } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";
import { CHECK_SAID_NO } from "../exit.ts";
import { blameFlags, spellWord } from "../flags.ts";
import type { Column } from "../terminal/table.ts";
import { line, section } from "./lines.ts";
import { writeMoves } from "./moves.ts";
import { type Flags, run } from "./run.ts";
import { labelStart } from "./spans.ts";

const MOVES_SHOWN = 8;

const COLUMNS: Column<Finding>[] = [
  { title: "property", cell: ({ property }) => property },
  { title: "promised", cell: ({ promised }) => (promised ? "yes" : "no") },
  { title: "verdict", cell: ({ verdict }) => verdict },
  { title: "basis", cell: ({ basis }) => basis ?? "-" },
  { title: "", cell: ({ verdict, sentence }) => (verdict === "fails" ? "See the counterexample below." : sentence) },
];

const NOTES: Column<Finding>[] = [COLUMNS[0], { title: "on this market", cell: ({ carriesOver = "" }) => carriesOver }];

export async function auditFile(file: string, flags: Flags & NetworkAuditOptions): Promise<void> {
  const { rule, agents, seed, seconds, trials } = flags;
  // A bad flag is refused before a long file is read.
  const options = await blameFlags(() => parseWith(auditOptionsSchema, { rule, agents, seed, seconds, trials }));
  const { ok } = await run(file, flags, (subject) => auditSubject(subject, options), writeAudit);
  if (!ok) process.exitCode = CHECK_SAID_NO;
}

function* writeAudit({ ok, rule, agents, seed, outOfTime, findings }: NetworkAudit, market: Market): Generator<string> {
  yield `The ${rule} rule, with the ${agents === "both" ? "links and nodes" : agents} reporting and the seed ${quote(seed)}.\n`;
  if (market.settings.periods) yield "Each row in each period is an agent. Openings and closings are not.\n";
  yield* section(COLUMNS, findings);
  if (findings.some(({ carriesOver }) => carriesOver !== undefined)) {
    yield "\nThis market goes beyond the paper's model. Each property carries over as it stands, except these:\n";
    yield* section(
      NOTES,
      findings.filter(({ carriesOver }) => carriesOver !== AS_IN_THE_PAPER),
    );
  }
  for (const { property, sentence, counterexample } of findings) {
    if (counterexample === null) continue;
    yield "\n";
    yield line(`${property}: ${sentence}`);
    for (const text of writeMoves(market, counterexample, MOVES_SHOWN)) yield text === "\n" ? text : `  ${text}`;
    const flags = market.settings.periods && spellChanges(market, counterexample.changes ?? {});
    if (flags) yield `\n${line(`  To replay it: edgefair what-if FILE --rule ${rule} ${flags}`)}`;
  }
  yield ok ? "\nNothing that the rule promises was found to fail.\n" : "\nA property that the rule promises fails.\n";
  if (outOfTime) yield "The time ran out before every search had ended. --seconds allows more.\n";
}

/** The flags of what-if for a few changes in one period, and nothing for any others. */
function spellChanges(market: Market, changes: NetworkChanges): string | undefined {
  const rows = GROUPS.flatMap((group): NonNullable<NetworkChanges[Group]>[number][] => changes[group] ?? []);
  const period = rows[0]?.period;
  if (period === undefined || rows.length > MOVES_SHOWN || rows.some((row) => row.period !== period)) return undefined;
  const flags = rows.flatMap(({ id, period: _, ...fields }) =>
    Object.entries(fields).map(([field, amount]) => `--${field} ${spellWord(`${id}=${amount}`)}`),
  );
  return `--period ${spellWord(labelStart(market, `${period}`))} ${flags.join(" ")}`;
}
