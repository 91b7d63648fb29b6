// A proof as it stands in a result, and back.
import { exactText, fractionText, parseFraction } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { AnyResult } from "../market/result-schema.ts";
import { packWholes, type Wholes } from "../market/wholes.ts";
import { quote } from "../support/text.ts";
import type { Claim } from "./claim.ts";
import type { Prices, PriorityPrices, Proof, Ranking } from "./proof.ts";
import { Rejection } from "./rejection.ts";

/** One value for each node of the network, listed as the market lists its nodes. */
type ByNode<List> = { readonly nodes: List } | { readonly suppliers: List; readonly demanders: List };

type ProofDocument = Omit<AnyResult["proof"], "inLots"> & ByNode<number[]>;
type RankingDocument = NonNullable<AnyResult["proof"]["totals"]>;
type PricesDocument = NonNullable<AnyResult["proof"]["prices"]>;

const SHORT_WHOLE_NUMBER = /^\d{1,15}$/;

/** A market, and its amounts as numbers. */
type Subject = Pick<Claim, "market" | "network">;

function splitByList(values: Int32Array | string[], { nodeLists }: Market): object {
  if (nodeLists.length === 1) return { nodes: values };
  return Object.fromEntries(nodeLists.map(({ kind, start, end }) => [`${kind}s`, values.slice(start, end)]));
}

/** The `proof` of a result. Its ranks and gaps are Int32Arrays. */
export function describeProof(subject: Subject, proof: Proof, inLots?: Proof): object {
  const describeRanking = ({ source, sink, rank, gaps }: Ranking): object => ({
    source,
    sink,
    ...splitByList(rank, subject.market),
    gaps,
  });
  return {
    ...describeRanking(proof.links),
    ...(proof.priorities && { priorities: describePriorities(subject.market, proof.priorities) }),
    ...(proof.totals && { totals: describeRanking(proof.totals) }),
    ...(proof.prices && { prices: describePrices(subject, proof.prices) }),
    ...(inLots && { inLots: { levels: inLots.levels.map(fractionText), ...describeProof(subject, inLots) } }),
  };
}

function describePriorities(market: Market, { source, sink, node }: PriorityPrices): object {
  return { source, sink, ...splitByList(node, market) };
}

function describePrices({ market, network }: Subject, { source, sink, node }: Prices): object {
  const { costScale } = network;
  const write = (price: number | bigint): string =>
    costScale === 1n ? String(price) : exactText({ numerator: BigInt(price), denominator: costScale });
  return {
    source: write(source),
    sink: write(sink),
    ...splitByList(Array.from<number | bigint, string>(node, write), market),
  };
}

/** Throws a Rejection where the lists do not fit the network's. */
export function readProof(subject: Subject, levels: Iterable<string>, document: ProofDocument): Proof {
  const readRanking = (ranking: RankingDocument): Ranking => ({
    source: ranking.source,
    sink: ranking.sink,
    rank: new Int32Array(joinLists(subject.market, ranking, "ranks")),
    gaps: new Int32Array(ranking.gaps),
  });
  return {
    levels: Array.from(levels, parseFraction),
    links: readRanking(document),
    priorities: document.priorities && {
      source: document.priorities.source,
      sink: document.priorities.sink,
      node: new Int32Array(joinLists(subject.market, document.priorities, "priorities")),
    },
    totals: document.totals && readRanking(document.totals),
    prices: document.prices && readPrices(subject, document.prices),
  };
}

function joinLists<Value>({ nodeLists: [{ end }] }: Market, lists: ByNode<Value[]>, noun: string): Value[] {
  if ("nodes" in lists) return lists.nodes;
  if (lists.suppliers.length === end) return lists.suppliers.concat(lists.demanders);
  throw new Rejection(noun, `there are ${lists.suppliers.length} ${noun} for ${end} suppliers`);
}

function readPrices({ market, network }: Subject, document: PricesDocument): Prices {
  const { costScale } = network;
  const read = (text: string): bigint => {
    const { numerator, denominator } = parseFraction(text);
    if ((numerator * costScale) % denominator === 0n) return (numerator * costScale) / denominator;
    throw new Rejection("prices", `the price ${quote(text)} is not a multiple of the costs' unit, 1/${costScale}`);
  };
  const texts = joinLists<string>(market, document, "prices");
  const areShort = costScale === 1n && texts.every((text) => SHORT_WHOLE_NUMBER.test(text));
  const node: Wholes = areShort ? new Float64Array(texts.map(Number)) : packWholes(texts.map(read));
  return { source: read(document.source), sink: read(document.sink), node };
}
