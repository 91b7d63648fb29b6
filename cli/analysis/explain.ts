import {
  type AnyExplanation,
  type BottleneckDetail,
  type Claimant,
  explainLink,
  listReasons,
  type Reasons,
} from "../../lib/analysis/explain.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { RuleOption } from "../../lib/analysis/subject.ts";
import type { Allocation } from "../../lib/market/result-schema.ts";
import { type Column, tableLines } from "../terminal/table.ts";
import { figureColumn, idColumn, line, listIds, section } from "./lines.ts";
import { type Flags, run } from "./run.ts";

const LINKS_SHOWN = 20;
const LONGEST_FRACTION = 40;

const ROLES: Record<Claimant["role"], string> = {
  shares: "shares what is left",
  full: "has all that it offered",
  needed: "is needed at more",
  held: "is held lower elsewhere",
};

const ROW: Column<Allocation>[] = [
  idColumn("links"),
  figureColumn("capacity", ({ capacity }) => capacity ?? "-"),
  figureColumn("allocation", ({ allocation }) => allocation),
];
const ROUTE: Column<Allocation> = { title: "route", cell: describeRoute };

export async function explainFile(file: string, link: string | undefined, flags: Flags & RuleOption): Promise<void> {
  const options = { rule: flags.rule };
  if (link === undefined) await run(file, flags, (subject) => listReasons(subject, options), writeReasons);
  else await run(file, flags, (subject) => explainLink(subject, link, options), writeExplanation);
}

function writeReasons({ links }: Reasons): Iterable<string> {
  const route = links.some(({ twoWay }) => twoWay) ? [ROUTE] : [];
  return tableLines<Reasons["links"][number]>(
    [...ROW, ...route, { title: "why", cell: ({ sentence }) => sentence }],
    links,
  );
}

function* writeExplanation(explanation: AnyExplanation): Generator<string> {
  const { id, from, to, capacity, allocation, flow, unit, rule, lot, scheduled } = explanation;
  const exactly = flow === allocation || flow.length > LONGEST_FRACTION ? "" : ` (exactly ${flow})`;
  const offered = capacity === null ? "" : ` Its capacity is ${capacity}.`;
  const route = describeRoute(explanation);
  yield line(`Link ${id}, ${route}, gets ${withUnit(allocation, unit)}${exactly} by the ${rule} rule.${offered}`);
  yield line(explanation.sentence);
  if (scheduled !== undefined) {
    const way = scheduled.startsWith("-") ? ", the other way" : "";
    yield line(`In whole lots of ${lot} it is scheduled ${withUnit(scheduled.replace("-", ""), unit)}${way}.`);
  }
  if (explanation.scheduledFrom === "market-in-lots") {
    yield "Some amounts are not whole lots, so the schedule clears the market with each cut down to whole lots.\n";
  }
  if (explanation.always === "full") yield "It is full in every maximum flow.\n";
  const [start, end] =
    "supplier" in explanation
      ? [explanation.supplier, explanation.demander]
      : [explanation.fromNode, explanation.toNode];
  yield "\n";
  yield line(`${from}: ${start.sentence}`);
  yield line(`${to}: ${end.sentence}`);

  const { bottleneck, cheaperRoute, closedLinks } = explanation;
  if (bottleneck !== null) yield* writeBottleneck(bottleneck, unit);
  if (cheaperRoute !== undefined) {
    const instead = cheaperRoute.links.length > 0 ? " These links carry it instead:" : "";
    yield `\nEach unit sent over it would add at least ${cheaperRoute.extraCost} to the total cost.${instead}\n`;
    yield* section([...ROW, ROUTE], cheaperRoute.links, LINKS_SHOWN);
  }
  if (closedLinks !== undefined) {
    yield "\nLinks without capacity cut it off:\n";
    yield* section([...ROW, ROUTE], closedLinks, LINKS_SHOWN);
  }
}

/** In the direction of the flow. */
function describeRoute({ from, to, twoWay, reversed, allocation }: Allocation): string {
  if (twoWay && !reversed && allocation === "0") return `between ${from} and ${to}`;
  return reversed ? `from ${to} to ${from}` : `from ${from} to ${to}`;
}

function* writeBottleneck(bottleneck: BottleneckDetail, unit: string | undefined): Generator<string> {
  const { side, limit, amount, left, links, fullLinks = [] } = bottleneck;
  const nodes = side === "supply" ? bottleneck.suppliers : bottleneck.demanders;
  const [kind, total] = [limit === "share" ? "egalitarian share" : side, withUnit(amount, unit)];
  const full = `the full ${fullLinks.length > 1 ? "links" : "link"} ${listIds(fullLinks.map(({ id }) => id))}`;
  const both = nodes.length > 0 ? `the ${kind} at ${listIds(nodes)}, and ${full}` : full;
  const what =
    fullLinks.length > 0
      ? `${both}, at ${total}${nodes.length + fullLinks.length > 1 ? " in all" : ""}`
      : `the ${kind} of ${total} at ${listIds(nodes)}`;
  yield "\n";
  yield line(`The bottleneck is ${what}, with ${left} left to share:`);
  const order = Object.keys(ROLES);
  const byRole = links.toSorted((a, b) => order.indexOf(a.role) - order.indexOf(b.role));
  yield* section([...ROW, { title: "role", cell: ({ role }) => ROLES[role] }], byRole, LINKS_SHOWN);
  yield* section([{ ...ROW[0], title: "full link" }, ROW[1], ROUTE], fullLinks, LINKS_SHOWN);
}
