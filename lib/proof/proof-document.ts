// A proof as it stands in a result, and back.
import { exactText, fractionText, parseFraction } from "../market/fraction.ts";
import type { Network } from "../market/network.ts";
import type { AnyResult } from "../market/result-schema.ts";
import { packWholes, type Wholes } from "../market/wholes.ts";
import { quote } from "../support/text.ts";
import type { Prices, Proof, Ranking } from "./proof.ts";
import { Rejection } from "./rejection.ts";

/** One value for each node, listed as the market lists its nodes. */
type ByNode<List> = { readonly nodes: List } | { readonly suppliers: List; readonly demanders: List };

type ProofDocument = Omit<AnyResult["proof"], "inLots"> & ByNode<number[]>;
type RankingDocument = NonNullable<AnyResult["proof"]["totals"]>;
type PricesDocument = NonNullable<AnyResult["proof"]["prices"]>;

const SHORT_WHOLE_NUMBER = /^\d{1,15}$/;

function splitByList<List extends { slice(start: number, end?: number): List }>(
  values: List,
  network: Network,
): ByNode<List> {
  const { supplierCount } = network;
  if (supplierCount === undefined) return { nodes: values };
  return { suppliers: values.slice(0, supplierCount), demanders: values.slice(supplierCount) };
}

/** The `proof` of a result. Its ranks and gaps are Int32Arrays. */
export function describeProof(network: Network, proof: Proof, inLots?: Proof): object {
  const describeRanking = ({ source, sink, rank, gaps }: Ranking): object => ({
    source,
    sink,
    ...splitByList(rank, network),
    gaps,
  });
  return {
    ...describeRanking(proof.links),
    ...(proof.totals && { totals: describeRanking(proof.totals) }),
    ...(proof.prices && { prices: describePrices(network, proof.prices) }),
    ...(inLots && { inLots: { levels: inLots.levels.map(fractionText), ...describeProof(network, inLots) } }),
  };
}

function describePrices(network: Network, { source, sink, node }: Prices): object {
  const { costScale } = network;
  const write = (price: number | bigint): string =>
    costScale === 1n ? String(price) : exactText({ numerator: BigInt(price), denominator: costScale });
  return {
    source: write(source),
    sink: write(sink),
    ...splitByList(Array.from<number | bigint, string>(node, write), network),
  };
}

/** Throws a Rejection where the lists do not fit the network's. */
export function readProof(network: Network, levels: Iterable<string>, document: ProofDocument): Proof {
  const readRanking = (ranking: RankingDocument): Ranking => ({
    source: ranking.source,
    sink: ranking.sink,
    rank: new Int32Array(joinLists(network, ranking, "ranks")),
    gaps: new Int32Array(ranking.gaps),
  });
  return {
    levels: Array.from(levels, parseFraction),
    links: readRanking(document),
    totals: document.totals && readRanking(document.totals),
    prices: document.prices && readPrices(network, document.prices),
  };
}

function joinLists<Value>({ supplierCount }: Network, lists: ByNode<Value[]>, noun: "ranks" | "prices"): Value[] {
  if ("nodes" in lists) return lists.nodes;
  if (lists.suppliers.length === supplierCount) return lists.suppliers.concat(lists.demanders);
  throw new Rejection(noun, `there are ${lists.suppliers.length} ${noun} for ${supplierCount} suppliers`);
}

function readPrices(network: Network, document: PricesDocument): Prices {
  const { costScale } = network;
  const read = (text: string): bigint => {
    const { numerator, denominator } = parseFraction(text);
    if ((numerator * costScale) % denominator === 0n) return (numerator * costScale) / denominator;
    throw new Rejection("prices", `the price ${quote(text)} is not a multiple of the costs' unit, 1/${costScale}`);
  };
  const texts = joinLists<string>(network, document, "prices");
  const areShort = costScale === 1n && texts.every((text) => SHORT_WHOLE_NUMBER.test(text));
  const node: Wholes = areShort ? new Float64Array(texts.map(Number)) : packWholes(texts.map(read));
  return { source: read(document.source), sink: read(document.sink), node };
}
