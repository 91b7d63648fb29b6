import { type BottleneckDetail, type Claimant, type Explanation, explainSubject } from "../../lib/analysis/explain.ts";
import { type Reasons, reasonsOfSubject } from "../../lib/analysis/reasons.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { RuleOption } from "../../lib/analysis/subject.ts";
import { withCommas } from "../../lib/support/text.ts";
import { type Column, tableLines } from "../terminal/table.ts";
import { figureColumn, idColumn, line, section } from "./lines.ts";
import { type Flags, run } from "./run.ts";

const LINKS_SHOWN = 20;
const NODES_NAMED = 5;
const LONGEST_FRACTION = 40;

const ROLES: Record<Claimant["role"], string> = {
  shares: "shares what is left",
  full: "has all that it offered",
  needed: "is needed at more",
  held: "is held lower elsewhere",
};

const ROW: Column<Reasons["links"][number] | Claimant>[] = [
  idColumn("links"),
  figureColumn("capacity", ({ capacity }) => capacity ?? "-"),
  figureColumn("allocation", ({ allocation }) => allocation),
];

export async function explainFile(file: string, link: string | undefined, flags: Flags & RuleOption): Promise<void> {
  const options = { rule: flags.rule };
  if (link === undefined) await run(file, flags, (subject) => reasonsOfSubject(subject, options), reasonsLines);
  else await run(file, flags, (subject) => explainSubject(subject, link, options), explanationLines);
}

function reasonsLines({ links }: Reasons): Iterable<string> {
  return tableLines([...ROW, { title: "why", cell: ({ sentence }) => sentence }], links);
}

function* explanationLines(explanation: Explanation): Generator<string> {
  const { id, from, to, capacity, allocation, flow, unit, rule, lot, scheduled, supplier, demander } = explanation;
  const exactly = flow === allocation || flow.length > LONGEST_FRACTION ? "" : ` (exactly ${flow})`;
  const offered = capacity === null ? "" : ` Its capacity is ${capacity}.`;
  yield line(
    `Link ${id}, from ${from} to ${to}, gets ${withUnit(allocation, unit)}${exactly} by the ${rule} rule.${offered}`,
  );
  yield line(explanation.sentence);
  if (scheduled !== undefined) yield line(`In whole lots of ${lot} it is scheduled ${withUnit(scheduled, unit)}.`);
  if (explanation.scheduledFrom === "market-in-lots") {
    yield "Some amounts are not whole lots, so the schedule clears the market with each cut down to whole lots.\n";
  }
  if (explanation.always === "full") yield "It is full in every maximum flow.\n";
  yield "\n";
  yield line(`${from}: ${supplier.sentence}`);
  yield line(`${to}: ${demander.sentence}`);
  if (explanation.bottleneck !== null) yield* bottleneckLines(explanation.bottleneck, unit);
}

function* bottleneckLines(bottleneck: BottleneckDetail, unit: string | undefined): Generator<string> {
  const { side, limit, amount, left, links } = bottleneck;
  const nodes = side === "supply" ? bottleneck.suppliers : bottleneck.demanders;
  const others = nodes.length > NODES_NAMED ? ` and ${withCommas(nodes.length - NODES_NAMED)} more` : "";
  const what = `${limit === "share" ? "egalitarian share" : side} of ${withUnit(amount, unit)}`;
  yield "\n";
  yield line(
    `The bottleneck is the ${what} at ${nodes.slice(0, NODES_NAMED).join(", ")}${others}, with ${left} left to share:`,
  );
  const order = Object.keys(ROLES);
  const byRole = links.toSorted((a, b) => order.indexOf(a.role) - order.indexOf(b.role));
  yield* section([...ROW, { title: "role", cell: ({ role }) => ROLES[role] }], byRole, LINKS_SHOWN);
}
