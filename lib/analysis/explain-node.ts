// Why a node received or shipped what it did.
import { idSchema } from "../market/fields.ts";
import type { Rule } from "../market/market-schema.ts";
import { listCopies } from "../market/unroll.ts";
import type { Clearing } from "../proof/clearing.ts";
import { parseWith } from "../support/input-error.ts";
import { arcKey, indexIds, nodeText, type RowKey } from "./names.ts";
import { arcFlow, figure, HAS_ROOM, peakAmount } from "./outcome.ts";
import { describeRun, type Run, splitIntoRuns } from "./period-rows.ts";
import { classOf, otherSide, SIDES, type Side, sideArc } from "./reach.ts";
import type { NodeReason } from "./sentences.ts";
import { type Catchment, Shortfalls } from "./shortfall.ts";
import {
  type AnyDocument,
  chooseRuleAndPeriod,
  clearExactly,
  type PeriodOption,
  parseSubject,
  type Subject,
  unitField,
} from "./subject.ts";
import { FlowSum } from "./summary-sums.ts";

/** Each period takes a search of its own. Once those have met this many nodes and links, the rest share one. */
const MOST_SEARCHED = 2 ** 20;

/** Amounts are decimals, rounded down. */
export interface Served {
  /** The supply or demand, and how much of it is shipped or received. */
  readonly amount: string;
  readonly served: string;
}

export interface NodeRun extends Run, Served {
  readonly reason: Exclude<NodeReason, "unreported">;
  readonly sentence: string;
}

/** A link or a node, and the sum of its flows in the periods that bear on a shortfall. */
export interface Contribution extends Omit<RowKey, "period"> {
  readonly periods?: readonly string[];
  readonly amount: string;
}

/** The comments speak of a demand; a supply is its mirror image. */
export interface ShortfallDetail {
  /** The supplies that could reach it, all of which are used up. */
  readonly limits: readonly Contribution[];
  /** The links that would have to bring more, each full or without capacity. */
  readonly links: readonly Contribution[];
  /** The other demands that get those goods. None is of a later class. */
  readonly rivals: readonly (Contribution & { readonly class: "earlier" | "same" })[];
}

export interface NodeSide extends Served {
  readonly runs: readonly NodeRun[];
  /** Present where one period is explained, and the node falls short in it. */
  readonly shortfall?: ShortfallDetail;
}

export interface NodeExplanation {
  readonly id: string;
  readonly rule: Rule;
  readonly unit?: string;
  readonly priority?: number;
  /** Each is present where the node gives that amount. */
  readonly supply?: NodeSide;
  readonly demand?: NodeSide;
}

/**
 * Why a node's demand fell short, or its supply was not all shipped.
 *
 * @example
 * explainNode(season, "fields").demand?.runs[1].sentence; // "No more can reach it: ... the store lake was empty by ..."
 */
export function explainNode(document: AnyDocument, node: string, options: PeriodOption = {}): NodeExplanation {
  return explainSubjectNode(parseSubject(document), node, options);
}

export function explainSubjectNode(subject: Subject, typed: string, options: PeriodOption): NodeExplanation {
  const { market } = subject;
  const { rule, period } = chooseRuleAndPeriod(subject, options);
  const id = parseWith(idSchema, typed, ["node"]);
  // A supplier and a demander may have one id.
  const rows = [...Array(market.nodes.id.length).keys()].filter((row) => market.nodes.id.at(row) === id);
  if (rows.length === 0) rows.push(indexIds(market.nodes.id, "node")(id));
  const clearing = clearExactly(subject, rule);
  const shortfalls = new Shortfalls(clearing);
  const sides = SIDES.flatMap((side) =>
    rows
      .filter((row) => market.nodes[side].has(row))
      .map((row) => [side, explainSide(clearing, shortfalls, side, listCopies(clearing, row, period))]),
  );
  const priority = market.nodes.priority.at(rows[0]);
  return {
    id,
    rule,
    ...unitField(market),
    ...(priority && { priority: Number(priority) }),
    ...Object.fromEntries(sides),
  };
}

function explainSide(clearing: Clearing, shortfalls: Shortfalls, side: Side, copies: readonly number[]): NodeSide {
  const { states } = shortfalls.residual;
  const isShort = (node: number): boolean => (states[sideArc(clearing.network, side, node)] & HAS_ROOM) !== 0;
  const short = copies.filter(isShort);
  const sentences = new Map<number, string>();
  for (let searched = 0; sentences.size < short.length; ) {
    const origins = short.slice(sentences.size, searched < MOST_SEARCHED ? sentences.size + 1 : undefined);
    const catchment = shortfalls.findCatchment(side, origins);
    const sentence = shortfalls.describe(catchment);
    for (const node of origins) sentences.set(node, sentence);
    searched += catchment.inner.length + catchment.barriers.length + catchment.rivals.length;
  }
  const whole = `It ${side === "supply" ? "ships" : "receives"} its whole ${side}.`;
  const sentenceAt = (node: number): string =>
    sentences.get(node) ?? (/[1-9]/.test(nodeText(clearing, node, side)) ? whole : `It has no ${side}.`);
  const runs = splitIntoRuns(copies, sentenceAt).map(
    (run): NodeRun => ({
      ...describeRun(clearing, run),
      ...sumServed(clearing, side, run),
      reason: isShort(run[0]) ? "rationed" : "full",
      sentence: sentenceAt(run[0]),
    }),
  );
  const catchment = copies.length === 1 && isShort(copies[0]) ? shortfalls.findCatchment(side, copies) : undefined;
  return {
    ...sumServed(clearing, side, copies),
    runs,
    ...(catchment && { shortfall: describeCatchment(clearing, catchment) }),
  };
}

export function sumServed(clearing: Clearing, side: Side, nodes: readonly number[]): Served {
  const { network } = clearing;
  const [amount, served] = [new FlowSum(), new FlowSum()];
  for (const node of nodes) {
    amount.add(peakAmount(network, sideArc(network, side, node)));
    served.add(arcFlow(clearing, sideArc(network, side, node)));
  }
  return { amount: figure(network, amount.value), served: figure(network, served.value) };
}

function describeCatchment(clearing: Clearing, catchment: Catchment): ShortfallDetail {
  const { market, network } = clearing;
  const { side, origins, partners, barriers, rivals } = catchment;
  /** The arcs are in order, so a row's copies stand together. */
  const sumByRow = (arcs: readonly number[]): Contribution[] =>
    splitIntoRuns(arcs, (arc) => JSON.stringify({ ...arcKey(clearing, arc), period: undefined })).map((own) => {
      const { id, stock } = arcKey(clearing, own[0]);
      const periods = own.flatMap((arc) => arcKey(clearing, arc).period ?? []);
      const sum = own.reduce((total, arc) => total.add(arcFlow(clearing, arc)), new FlowSum());
      return {
        id,
        ...(stock && { stock }),
        ...(market.settings.periods && { periods }),
        amount: figure(network, sum.value),
      };
    });
  const sumRivals = (order: "earlier" | "same"): ShortfallDetail["rivals"] => {
    const own = rivals.filter(
      (node) => (classOf(network, node) === classOf(network, origins[0])) === (order === "same"),
    );
    return sumByRow(own.map((node) => sideArc(network, side, node))).map((rival) => ({ ...rival, class: order }));
  };
  return {
    limits: sumByRow(partners.map((node) => sideArc(network, otherSide(side), node))),
    links: sumByRow(barriers),
    rivals: [...sumRivals("earlier"), ...sumRivals("same")],
  };
}
