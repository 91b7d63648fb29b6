import {
  type BottleneckDetail,
  type Claimant,
  type DetailedExplanation,
  explainLink,
  listReasons,
  type PeriodReasons,
  type Reasons,
  type RunsExplanation,
} from "../../lib/analysis/explain.ts";
import { explainSubjectNode, type NodeExplanation } from "../../lib/analysis/explain-node.ts";
import type { LinkRun, LinkRuns } from "../../lib/analysis/link-runs.ts";
import { hasId, nameKey, type RowKey } from "../../lib/analysis/names.ts";
import type { LinkInPeriod } from "../../lib/analysis/period-rows.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { PeriodOption, Subject } from "../../lib/analysis/subject.ts";
import type { Market } from "../../lib/market/market.ts";
import type { Allocation } from "../../lib/market/result-schema.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { type Column, tableLines } from "../terminal/table.ts";
import { writeNode } from "./explain-node.ts";
import { figureColumn, idColumn, line, listIds, section } from "./lines.ts";
import { type Flags, run } from "./run.ts";
import { labelStart, listRowNames, nameRow, nameRun } from "./spans.ts";

const LINKS_SHOWN = 20;
const LONGEST_FRACTION = 40;

const ROLES: Record<Claimant["role"], string> = {
  shares: "shares what is left",
  full: "has all that it offered",
  needed: "is needed at more",
  held: "is held lower elsewhere",
};

const AMOUNTS: Column<Allocation>[] = [
  figureColumn("capacity", ({ capacity }) => capacity ?? "-"),
  figureColumn("allocation", ({ allocation }) => allocation),
];
const ROUTE: Column<Allocation> = { title: "route", cell: describeRoute };
const WHY: Column<{ sentence: string }> = { title: "why", cell: ({ sentence }) => sentence };

type ExplainFlags = Flags & PeriodOption & { readonly node?: string };
type Answer = Reasons | PeriodReasons | DetailedExplanation | RunsExplanation | NodeExplanation;

export async function explainFile(file: string, id: string | undefined, flags: ExplainFlags): Promise<void> {
  if (id !== undefined && flags.node !== undefined) refuse("", "give an id or --node, not both");
  await run(file, flags, (subject) => answer(subject, id, flags), writeAnswer);
}

function answer(subject: Subject, id: string | undefined, { rule, period, node }: ExplainFlags): Answer {
  const options = { rule, period };
  if (node !== undefined) return explainSubjectNode(subject, node, options);
  if (id === undefined) return listReasons(subject, options);
  const [isLink, isNode] = [subject.market.links, subject.market.nodes].map((rows) => hasId(rows, id));
  return isNode && !isLink ? explainSubjectNode(subject, id, options) : explainLink(subject, id, options);
}

function writeAnswer(answer: Answer, market: Market): Iterable<string> {
  if ("stocks" in answer) return writeLinkRuns(answer, market);
  if ("flow" in answer) return writeExplanation(answer, market);
  if ("id" in answer) return writeNode(answer, market);
  const { links } = answer;
  return hasRuns(links) ? writeAllRuns(links, market) : writeReasons(links);
}

function hasRuns(links: (Reasons | PeriodReasons)["links"]): links is PeriodReasons["links"] {
  return links.length > 0 && "runs" in links[0];
}

function writeReasons(links: Reasons["links"]): Iterable<string> {
  const route = links.some(({ twoWay }) => twoWay) ? [ROUTE] : [];
  return tableLines<Reasons["links"][number]>([idColumn("links"), ...AMOUNTS, ...route, WHY], links);
}

type RunRow = LinkRun & Omit<LinkRuns, "runs">;

function runColumns(market: Market, links: readonly LinkRuns[]): Column<RunRow>[] {
  const route: Column<RunRow> = { title: "route", cell: (row) => describeRoute({ ...row, allocation: row.most }) };
  return [
    { title: "periods", cell: (row) => nameRun(market, row) },
    figureColumn("each period", ({ least, most }) => (least === most ? least : `${least} to ${most}`)),
    ...(links.some(({ twoWay }) => twoWay) ? [route] : []),
    WHY,
  ];
}

function listRunRows({ runs, id, from, to, twoWay }: LinkRuns): RunRow[] {
  return runs.map((own) => ({ id, from, to, twoWay, ...own }));
}

function writeAllRuns(links: readonly LinkRuns[], market: Market): Iterable<string> {
  return tableLines<RunRow>([idColumn("links"), ...runColumns(market, links)], links.flatMap(listRunRows));
}

function* writeLinkRuns(link: RunsExplanation, market: Market): Generator<string> {
  const { id, from, to, twoWay, rule, unit, stocks } = link;
  const what =
    from === to ? `Store ${id}, at ${from}` : `Link ${id}, ${describeRoute({ from, to, twoWay, allocation: "0" })}`;
  yield line(`${what}, by the ${rule} rule${unit ? `, in ${unit}` : ""}:`);
  yield* section(runColumns(market, [link]), listRunRows(link));
  if (stocks.length > 0) yield "\n";
  for (const { stock, amount, served, sentence } of stocks) {
    yield line(`${stock === "opening" ? "Opening" : "Closing"}: ${served} of ${withUnit(amount, unit)}. ${sentence}`);
  }
  if (hasId(market.nodes, id)) yield "\nA node has the same id; --node explains that.\n";
}

/** The columns that say which link a row is, and in which period. */
function keyColumns(market: Market, title = "link"): Column<RowKey>[] {
  const period: Column<RowKey> = { title: "period", cell: (key) => labelStart(market, key.period) };
  return [{ title, cell: nameRow }, ...(market.settings.periods ? [period] : [])];
}

function* writeExplanation(explanation: DetailedExplanation, market: Market): Generator<string> {
  const { capacity, allocation, flow, unit, rule, lot, scheduled } = explanation;
  const exactly = flow === allocation || flow.length > LONGEST_FRACTION ? "" : ` (exactly ${flow})`;
  const offered = capacity === null ? "" : ` Its capacity is ${capacity}.`;
  const route = describeRoute(explanation);
  yield line(
    `Link ${nameKey(market, explanation)}, ${route}, gets ${withUnit(allocation, unit)}${exactly} by the ${rule} rule.${offered}`,
  );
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
  for (const node of [start, end]) {
    if (node === null) continue;
    const name = nameKey(market, node);
    yield line(`${"stock" in node ? name.replace("the", "The") : name}: ${node.sentence}`);
  }

  const { bottleneck, cheaperRoute, closedLinks } = explanation;
  const columns: Column<LinkInPeriod>[] = [...keyColumns(market), ...AMOUNTS, ROUTE];
  if (bottleneck !== null) yield* writeBottleneck(bottleneck, market);
  if (cheaperRoute !== undefined) {
    const instead = cheaperRoute.links.length > 0 ? " These links carry it instead:" : "";
    const unset = cheaperRoute.byUnsetCosts ? " That comes from costs of 1 that nobody set." : "";
    yield `\nEach unit sent over it would add at least ${cheaperRoute.extraCost} to the total cost.${unset}${instead}\n`;
    yield* section(columns, cheaperRoute.links, LINKS_SHOWN);
  }
  if (closedLinks !== undefined) {
    yield "\nLinks without capacity cut it off:\n";
    yield* section(columns, closedLinks, LINKS_SHOWN);
  }
}

/** In the direction of the flow. */
function describeRoute({
  from,
  to,
  twoWay,
  reversed,
  allocation,
}: Pick<Allocation, "from" | "to" | "twoWay" | "reversed" | "allocation">): string {
  if (from === to) return `a store at ${from}`;
  if (twoWay && !reversed && allocation === "0") return `between ${from} and ${to}`;
  return reversed ? `from ${to} to ${from}` : `from ${from} to ${to}`;
}

function* writeBottleneck(bottleneck: BottleneckDetail<string | RowKey>, market: Market): Generator<string> {
  const { side, limit, amount, left, links, fullLinks = [] } = bottleneck;
  const members = side === "supply" ? bottleneck.suppliers : bottleneck.demanders;
  const [nodes, fullIds] = [members, fullLinks].map(listRowNames);
  const [kind, total] = [limit === "share" ? "egalitarian share" : side, withUnit(amount, market.settings.unit)];
  const full = `the full ${fullIds.length > 1 ? "links" : "link"} ${listIds(fullIds)}`;
  const both = nodes.length > 0 ? `the ${kind} at ${listIds(nodes)}, and ${full}` : full;
  const what =
    fullLinks.length > 0
      ? `${both}, at ${total}${members.length + fullLinks.length > 1 ? " in all" : ""}`
      : `the ${kind} of ${total} at ${listIds(nodes)}`;
  yield "\n";
  yield line(`The bottleneck is ${what}, with ${left} left to share:`);
  const order = Object.keys(ROLES);
  const byRole = links.toSorted((a, b) => order.indexOf(a.role) - order.indexOf(b.role));
  yield* section<Claimant>(
    [...keyColumns(market), ...AMOUNTS, { title: "role", cell: ({ role }) => ROLES[role] }],
    byRole,
    LINKS_SHOWN,
  );
  yield* section<LinkInPeriod>([...keyColumns(market, "full link"), AMOUNTS[0], ROUTE], fullLinks, LINKS_SHOWN);
}
