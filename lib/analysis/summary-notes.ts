// What a person could miss or misread in a clearing's figures, as sentences.
import { DecimalSum } from "../market/decimal-sum.ts";
import { compare } from "../market/fraction.ts";
import { hasTwoLists, isStore, type Market } from "../market/market.ts";
import { locateLink, locateNode, namePeriod } from "../market/unroll.ts";
import { wholeAt } from "../market/wholes.ts";
import type { Clearing } from "../proof/clearing.ts";
import { counted, printable, quote } from "../support/text.ts";
import { buildResidualForRule, type Residual } from "./residual.ts";
import { findExchange, findUnequalPair, isDemandArc } from "./summary-choices.ts";
import { type Goods, summariseGoods } from "./summary-goods.ts";
import { FlowSum, showAmount, showPercent } from "./summary-sums.ts";

type Note = string | undefined;

export function listNotes(clearing: Clearing, goods: Goods = summariseGoods(clearing)): string[] {
  let residual: Residual | undefined;
  const getResidual = (): Residual => (residual ??= buildResidualForRule(clearing, clearing.rule));
  return [
    noteMissingCapacity(clearing.market),
    noteLeftOver(clearing.market, goods),
    noteMissingClosing(goods),
    noteSelfService(clearing),
    ...noteDefaultCosts(clearing, getResidual),
    noteInequality(clearing, getResidual),
  ].filter((note) => note !== undefined);
}

function withUnit({ settings: { unit } }: Market, amount: string): string {
  return unit === undefined ? amount : `${amount} ${printable(unit)}`;
}

/** As in `store "lake" and 2 others`. */
function nameSome(noun: string, id: string, count: number): string {
  return `${noun} ${quote(id)}${count > 1 ? ` and ${counted(count - 1, "other")}` : ""}`;
}

/** Without periods, each link's own line shows this. */
function noteMissingCapacity({ links, settings }: Market): Note {
  const closed = settings.periods === undefined ? [] : [...links.from.keys()].filter((row) => !links.capacity.has(row));
  if (closed.length === 0) return undefined;
  const subject = `${nameSome("Link", links.id.at(closed[0]), closed.length)} ${closed.length > 1 ? "have" : "has"}`;
  return `${subject} no capacity, which counts as 0. Give an amount, or "unlimited".`;
}

function noteLeftOver(market: Market, { stores, openings }: Goods): Note {
  const links = [...stores, ...openings].filter(({ leftOver }) => leftOver !== "0");
  if (links.length === 0) return undefined;
  const sum = links.reduce((total, { leftOver }) => total.add(leftOver), new DecimalSum());
  const where = nameSome(isStore(market, links[0].row) ? "store" : "link", links[0].id, links.length);
  return `Left over: ${withUnit(market, `${sum}`)} of the opening of ${where}. Nothing can take these goods, so they leave the plan.`;
}

function noteMissingClosing({ stores }: Goods): Note {
  const open = stores.filter(({ opening, closing }) => opening !== "0" && closing === undefined);
  if (open.length === 0) return undefined;
  const subject = `${nameSome("Store", open[0].id, open.length)} ${open.length > 1 ? "have" : "has"}`;
  return `${subject} an opening and no closing, so nothing is kept after the last period. Set "closing" to keep a stock.`;
}

function noteSelfService({ market, network, flows }: Clearing): Note {
  const sum = new FlowSum();
  for (let node = 0; node < network.layout.nodeCopies; node++) {
    if (!(network.supply[node] > 0 && network.demand[node] > 0)) continue;
    const [shipped, received] = [flows.shipped(node), flows.received(node)];
    sum.add(compare(shipped, received) < 0 ? shipped : received);
  }
  if (sum.value.numerator === 0n) return undefined;
  const amount = withUnit(market, showAmount(network, sum.value));
  return `Of the total, ${amount} is nodes serving their own demand from their own supply, and crosses no link.`;
}

/** The default has a say where another flow, as good in all that comes before cost, would win or tie at another default. */
function noteDefaultCosts(clearing: Clearing, getResidual: () => Residual): Note[] {
  const { market, network } = clearing;
  const { id, cost } = market.links;
  // There every unit crosses just one link.
  if (hasTwoLists(market) && cost.isBlank) return [];
  const rowOf = (link: number): number => locateLink(network.layout, link).row;
  const [routes, stores] = [new Uint8Array(network.linkCount), new Uint8Array(network.linkCount)];
  const { periodCount } = network.layout;
  let unset = 0;
  for (let row = 0; row < id.length; row++) {
    if (cost.has(row)) continue;
    (isStore(market, row) ? stores : routes).fill(1, row * periodCount, (row + 1) * periodCount);
    unset++;
  }
  if (unset === 0) return [];

  const store =
    clearing.rule === "edge-fair" && stores.includes(1)
      ? findExchange(clearing, getResidual(), {
          beginsAt: (arc) => isDemandArc(clearing, arc),
          isCounted: (link) => stores[link] === 1,
          accepts: (count, otherCost) => count > 0 && otherCost <= 0,
        })
      : undefined;
  const storeNote =
    store === undefined
      ? undefined
      : `Store ${quote(id.at(rowOf(store)))} has no cost, so each period in it costs 1, which moves a shortage to later periods. Give it a cost of 0 if waiting is free.`;

  const marks = store === undefined ? routes.map((mark, link) => mark | stores[link]) : routes;
  const link = marks.includes(1)
    ? findExchange(clearing, getResidual(), {
        beginsAt: () => true,
        isCounted: (own) => marks[own] === 1,
        accepts: (count, otherCost) => count < 0 || (count > 0 && otherCost <= 0),
      })
    : undefined;
  if (link === undefined) return [storeNote];
  if (!cost.isBlank || stores[link] === 0) return [storeNote, describeDefaultCost(market, rowOf(link), unset)];
  return [
    "No link has a cost, so each costs 1, as does each period in a store. So goods wait and travel as little as they can.",
  ];
}

function describeDefaultCost({ links: { id, cost } }: Market, row: number, unset: number): string {
  if (cost.isBlank) return "No link has a cost, so each costs 1, and goods go where they cross the fewest links.";
  const subject = `${nameSome("Link", id.at(row), unset)} ${unset > 1 ? "have no cost, so each" : "has no cost, so it"}`;
  return `${subject} costs 1, which counts in choosing where goods go.`;
}

function noteInequality(clearing: Clearing, getResidual: () => Residual): Note {
  const { market, network, flows, rule } = clearing;
  const pair = rule === "edge-fair" ? findUnequalPair(clearing, getResidual) : undefined;
  if (pair === undefined) return undefined;
  const [best, worst] = pair.map((node) => {
    const { row, period } = locateNode(network.layout, node);
    const percent = showPercent(flows.received(node), wholeAt(network.demand, node));
    return { name: quote(market.nodes.id.at(row)), row, share: `${percent}%`, when: namePeriod(market, period) };
  });
  const second = `${best.row === worst.row ? "" : `${worst.name} `}${worst.share}${worst.when}`;
  return `${best.name} gets ${best.share} of its demand${best.when}, and ${second}. The egalitarian rule would share more evenly.`;
}
