// A link's reasons over all the periods, and what becomes of its opening and its closing.
import { isStore } from "../market/market.ts";
import { REASONS, type Reason } from "../market/result-schema.ts";
import { closingNode, listCopies, namePeriod } from "../market/unroll.ts";
import type { Clearing } from "../proof/clearing.ts";
import { type Served, sumServed } from "./explain-node.ts";
import type { LinkSentences } from "./link-sentences.ts";
import { linkEnds, nodeKey, type RowKey } from "./names.ts";
import { describeRun, type Run, splitIntoRuns } from "./period-rows.ts";
import type { Side } from "./reach.ts";
import { Shortfalls } from "./shortfall.ts";

export interface LinkRun extends Required<Run> {
  readonly reason: Reason;
  /** Present where the link carries from `to` to `from`. */
  readonly reversed?: true;
  /** The smallest and the largest allocation in one period. */
  readonly least: string;
  readonly most: string;
  readonly sentence: string;
}

export interface LinkRuns {
  readonly id: string;
  readonly from: string;
  readonly to: string;
  readonly twoWay?: true;
  readonly runs: readonly LinkRun[];
}

/** An opening amount and how much of it is taken, or a closing and how much of it is kept. */
export type StockReason = RowKey & Served & { readonly sentence: string };

export function listRuns(clearing: Clearing, sentences: LinkSentences, row: number): LinkRuns {
  const { network, flows, reason, allocation } = clearing;
  const copies = listCopies(clearing, row);
  const runs = splitIntoRuns(copies, (link) => flows.reversed[link] + sentences.sentence(link)).map((run): LinkRun => {
    const amounts = run.map((link) => allocation.at(link)).sort(compareFigures);
    return {
      ...(describeRun(clearing, run) as Required<Run>),
      reason: REASONS[reason[run[0]]],
      ...(flows.reversed[run[0]] === 1 && { reversed: true }),
      least: amounts[0],
      most: amounts[amounts.length - 1],
      sentence: sentences.sentence(run[0]),
    };
  });
  const id = clearing.market.links.id.at(row);
  return { id, ...linkEnds(clearing, copies[0]), ...(network.twoWay[copies[0]] === 1 && { twoWay: true }), runs };
}

/** Decimals whose whole parts are equally long compare as text. */
function compareFigures(a: string, b: string): number {
  return `${a}.`.indexOf(".") - `${b}.`.indexOf(".") || (a < b ? -1 : Number(a > b));
}

export function explainStocks(clearing: Clearing, row: number): StockReason[] {
  const { market, network, flows } = clearing;
  const { layout } = network;
  let shortfalls: Shortfalls | undefined;
  function explainRest(side: Side, node: number): string {
    shortfalls ??= new Shortfalls(clearing);
    return shortfalls.describe(shortfalls.findCatchment(side, [node]));
  }
  const describe = (side: Side, node: number, sentence: string): StockReason => ({
    ...nodeKey(clearing, node),
    ...sumServed(clearing, side, [node]),
    sentence,
  });

  const stocks = layout.openings.flatMap((opening, at) => {
    const node = layout.nodeCopies + at;
    if (opening.row !== row || !(network.supply[node] > 0)) return [];
    const arrival = isStore(market, row)
      ? "The store opens with it"
      : `The goods under way arrive${namePeriod(market, opening.period)}`;
    if (flows.shipsAll(node)) return describe("supply", node, `${arrival}, and all is used.`);
    const hint =
      isStore(market, row) && !market.links.closing.has(row) ? " Give the store a closing to keep the rest." : "";
    return describe("supply", node, `${arrival}, and some is left over. ${explainRest("supply", node)}${hint}`);
  });
  if (!layout.closings.includes(row)) return stocks;
  const node = closingNode(layout, layout.closings.indexOf(row));
  return [
    ...stocks,
    describe("demand", node, flows.receivesAll(node) ? "It is kept in full." : explainRest("demand", node)),
  ];
}
