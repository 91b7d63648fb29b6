// The figures of a result are read off the flows that the checker accepted, so nothing unchecked can be shown.
import { decimalText, type Fraction, fractionText, inLowestTerms } from "../../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import type { Allocation, Result } from "../market/result.ts";
import type { Flows } from "./check.ts";
import { FULL, type Proof } from "./proof.ts";

export type Figures = Pick<Result, "total" | "links" | "suppliers" | "demanders">;

export function figuresOf(market: Market, network: Network, { levels }: Proof, flows: Flows): Figures {
  const { scale, places, supplierCount } = network;
  const rounded = ({ numerator, denominator }: Fraction): string =>
    decimalText({ numerator, denominator: denominator * scale }, places);
  const levelTexts = levels.map((level) => decimalText(level, places));
  const links = market.links.map(({ id, from, to, capacity }, link): Allocation => {
    if (capacity == null) return { id, from, to, capacity: null, level: 0, allocation: "0", reason: "unreported" };
    const level = flows.linkLevel[link];
    if (level !== FULL) {
      return {
        id,
        from,
        to,
        capacity,
        level,
        allocation: levelTexts[level],
        reason: level === 0 ? "unused" : "shared",
      };
    }
    const allocation = capacity.includes("/")
      ? rounded({ numerator: network.capacity[link], denominator: 1n })
      : capacity;
    return { id, from, to, capacity, level: null, allocation, reason: "full" };
  });
  return {
    total: fractionText(inLowestTerms({ numerator: flows.total, denominator: scale })),
    links,
    suppliers: market.suppliers.map(({ id, supply = null }, node) => ({
      id,
      supply,
      shipped: rounded(flows.nodeTotal[node]),
    })),
    demanders: market.demanders.map(({ id, demand = null }, index) => ({
      id,
      demand,
      received: rounded(flows.nodeTotal[supplierCount + index]),
    })),
  };
}
