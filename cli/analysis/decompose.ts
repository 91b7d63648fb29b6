import {
  type AnyDecomposition,
  type Cut,
  decomposeSubject,
  type LinkEnds,
  type NodePart,
} from "../../lib/analysis/decompose.ts";
import type { RowKey } from "../../lib/analysis/names.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import { add, compare, exactText, parseFraction, ZERO } from "../../lib/market/fraction.ts";
import type { Market } from "../../lib/market/market.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import type { Column } from "../terminal/table.ts";
import { figureColumn, idColumn, line, listIds, section } from "./lines.ts";
import { type Flags, run } from "./run.ts";
import { groupByRow, listPeriods, listRowNames, namePeriods, periodsColumn } from "./spans.ts";

const ROWS_SHOWN = 20;

type AnyCut = Cut<string | RowKey>;

/** A row of these tables is a link in all the periods in which it is alike. */
function linkColumns(market: Market): Column<LinkEnds[]>[] {
  const columns = (["id", "from", "to"] as const).map(
    (field): Column<LinkEnds[]> => ({ title: field === "id" ? "link" : field, cell: ([link]) => link[field] }),
  );
  return [...columns, ...periodsColumn<LinkEnds[]>(market, listPeriods)];
}

function writeFixedLinks(market: Market, links: AnyDecomposition["links"], most?: number): Iterable<string> {
  return section<(typeof links)[number][]>(
    [...linkColumns(market), { title: "in every maximum flow", cell: ([{ always }]) => always ?? "" }],
    groupByRow(links, ({ always }) => always),
    most,
  );
}

const WORDS = {
  surplus: { what: "Supply is stuck", way: "out of" },
  shortage: { what: "Demand is short", way: "into" },
} as const;

export async function decomposeFile(file: string, flags: Flags): Promise<void> {
  await run(file, flags, decomposeSubject, (answer, market) =>
    answer.cuts ? writeCuts(answer, mergeCuts(answer.cuts, market), market) : writeParts(answer, market),
  );
}

function* writeParts(decomposition: AnyDecomposition, market: Market): Generator<string> {
  const { total, suppliers, demanders, links } = decomposition;
  const rationed = (nodes: readonly NodePart[], noun: string): string =>
    `${withCommas(nodes.filter(({ status }) => status === "rationed").length)} of ${counted(nodes.length, noun)}`;
  yield `The maximum flow is ${total}. It rations ${rationed(suppliers, "supplier")} and ${rationed(demanders, "demander")}.\n`;
  for (const group of ["suppliers", "demanders"] as const) {
    const columns: Column<NodePart>[] = [
      idColumn(group),
      { title: "status", cell: ({ status }) => status },
      { title: "part", cell: ({ part }) => part },
    ];
    yield* section(columns, decomposition[group]);
  }
  const fixed = links.filter(({ always }) => always !== null);
  yield* writeFixedLinks(market, fixed);
  if (fixed.length === 0) yield "\nNo link is full, or empty, in every maximum flow.\n";
}

/** Makes one cut of those that have the same nodes and links in different periods. */
function mergeCuts(cuts: readonly AnyCut[], { settings }: Market): readonly AnyCut[] {
  if (settings.periods === undefined) return cuts;
  const groups = new Map<string, AnyCut[]>();
  for (const cut of cuts) {
    const key = JSON.stringify([cut.part, listRowNames(cut.nodes), listRowNames(cut.links)]);
    const group = groups.get(key) ?? [];
    group.push(cut);
    groups.set(key, group);
  }
  return [...groups.values()]
    .map((group) => ({ group, sum: group.map(({ amount }) => parseFraction(amount)).reduce(add, ZERO) }))
    .sort((a, b) => compare(b.sum, a.sum))
    .map(({ group, sum }) => ({
      part: group[0].part,
      amount: exactText(sum),
      nodes: group.flatMap(({ nodes }) => nodes),
      links: group.flatMap(({ links }) => links),
    }));
}

function* writeCuts(
  { total, unit, links }: AnyDecomposition,
  cuts: readonly AnyCut[],
  market: Market,
): Generator<string> {
  const kept = market.links.closing.isBlank ? "" : ", with what stores keep for their closings";
  yield line(`The maximum flow is ${withUnit(total, unit)}${kept}.`);
  const columns: Column<AnyCut["links"]>[] = [...linkColumns(market), figureColumn("capacity", describeCapacity)];
  const keyOf = ({ id, period = "" }: RowKey): string => period + id;
  const listed = new Set<string>();
  for (const [part, { what, way }] of Object.entries(WORDS)) {
    const own = cuts.filter((cut) => cut.part === part);
    if (own.length === 0) yield `\nNo ${what.toLowerCase()}.\n`;
    for (const { amount, nodes, links: bounds } of own.slice(0, ROWS_SHOWN)) {
      const names = listRowNames(nodes);
      const where = names.length > 1 ? `among ${listIds(names)}` : `at ${names[0]}`;
      const when = market.settings.periods ? ` (${namePeriods(market, listPeriods(nodes as RowKey[]))})` : "";
      const heading = `${what} ${where}${when}: ${withUnit(amount, unit)}.`;
      yield "\n";
      if (bounds.length === 0) yield line(`${heading} No link leads ${way} that part.`);
      else if (bounds.every((link) => listed.has(keyOf(link)))) {
        yield line(`${heading} Every link ${way} that part is full: ${listIds(listRowNames(bounds))}.`);
      } else {
        yield line(`${heading} Every link ${way} that part is full:`);
        yield* section(
          columns,
          groupByRow(bounds, ({ from }) => from),
          ROWS_SHOWN,
        );
      }
      for (const link of bounds) listed.add(keyOf(link));
    }
    if (own.length > ROWS_SHOWN) yield `\nand ${counted(own.length - ROWS_SHOWN, "smaller cut")}, which --json lists\n`;
  }
  if (cuts.some(({ nodes }) => nodes.length > 1)) yield "\nWithin a part, the rule decides which nodes are cut back.\n";
  const fixed = links.filter((link) => link.always !== null && !listed.has(keyOf(link)));
  yield* writeFixedLinks(market, fixed, ROWS_SHOWN);
}

/** A link in a cut is full, so its capacity is never unlimited. */
function describeCapacity(periods: AnyCut["links"]): string {
  const amounts = [...new Set(periods.map(({ capacity }) => capacity))];
  amounts.sort((a, b) => compare(parseFraction(a), parseFraction(b)));
  return amounts.length > 1 ? `${amounts[0]} to ${amounts.at(-1)}` : amounts[0];
}
