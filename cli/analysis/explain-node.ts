import type { Contribution, NodeExplanation, NodeRun, ShortfallDetail } from "../../lib/analysis/explain-node.ts";
import { otherSide, SIDES, type Side } from "../../lib/analysis/reach.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { Market } from "../../lib/market/market.ts";
import type { Column } from "../terminal/table.ts";
import { figureColumn, line, section } from "./lines.ts";
import { nameRow, nameRun, periodsColumn } from "./spans.ts";

const ROWS_SHOWN = 20;
const VERBS = { supply: ["ships", "shipped"], demand: ["receives", "received"] } as const;

export function* writeNode(explanation: NodeExplanation, market: Market): Generator<string> {
  const { id, rule, unit, priority } = explanation;
  const name = `Node ${id}${priority ? `, of priority ${priority},` : ""}`;
  if (!explanation.supply && !explanation.demand) yield line(`${name} has no supply or demand.`);
  for (const side of SIDES) {
    const own = explanation[side];
    if (own === undefined) continue;
    const { amount, served, runs, shortfall } = own;
    const [first] = runs;
    const isSingle = runs.length === 1 && first.count === 1;
    const when = isSingle && first.period ? ` in the period of ${nameRun(market, first)}` : "";
    if (side === "demand" && explanation.supply) yield "\n";
    yield line(`${name} ${VERBS[side][0]} ${served} of ${withUnit(amount, unit)}${when} by the ${rule} rule.`);
    if (isSingle) yield line(first.sentence);
    else yield* writeRuns(market, side, runs);
    if (shortfall) yield* writeShortfall(market, side, shortfall);
  }
}

/** The sentences are too long for a column. */
function* writeRuns(market: Market, side: Side, runs: readonly NodeRun[]): Generator<string> {
  yield "\n";
  for (const run of runs) {
    const heading = `${nameRun(market, run)}: ${run.served} of ${run.amount} ${VERBS[side][1]}.`;
    yield line(heading);
    if (run.reason === "rationed") yield line(`  ${run.sentence}`);
  }
}

function* writeShortfall(market: Market, side: Side, { limits, links, rivals }: ShortfallDetail): Generator<string> {
  const columns = (title: string, figure: string): Column<Contribution>[] => [
    { title, cell: nameRow },
    ...periodsColumn<Contribution>(market, ({ periods = [] }) => periods),
    figureColumn(figure, ({ amount }) => amount),
  ];
  const spent = side === "demand" ? "supply used up" : "demand met";
  yield* section(columns(spent, VERBS[otherSide(side)][1]), limits, ROWS_SHOWN);
  yield* section(columns("link without room", "carried"), links, ROWS_SHOWN);
  const order: Column<(typeof rivals)[number]> = { title: "priority", cell: (rival) => rival.class };
  yield* section([...columns(`other ${side}`, VERBS[side][1]), order], rivals, ROWS_SHOWN);
}
