// What enters a place also leaves it. So where only two operators meet, each can subtract its own allocations from the
// supplies and demands that nobody reports, and is left with the other's. Links that nobody reports join nodes into one
// place, since no operator is told their flows.
import type { Market } from "../market/market.ts";
import { DisjointSets } from "../support/disjoint-sets.ts";

export interface ExposedPlace {
  /** The place's first node. */
  readonly node: string;
  /** Each of these can work out the other's total there. */
  readonly operators: [string, string];
}

/** The places where an operator has just one rival, in the market's order. */
export function findExposedPlaces({ settings, nodes, links }: Market): ExposedPlace[] {
  const { agents = "links" } = settings;
  const nodeCount = nodes.id.length;
  const isReported = (link: number): boolean => agents !== "nodes" && links.operator.has(link);
  const places = new DisjointSets(nodeCount);
  for (let link = 0; link < links.from.length; link++) {
    if (!isReported(link)) places.join(links.from[link], links.to[link]);
  }

  // Three operators are enough to know that a place is not exposed.
  const present = new Array<string[] | undefined>(nodeCount);
  function note(place: number, operator: string): void {
    present[place] ??= [];
    if (present[place].length < 3 && !present[place].includes(operator)) present[place].push(operator);
  }
  for (let link = 0; link < links.from.length; link++) {
    const [start, end] = [places.find(links.from[link]), places.find(links.to[link])];
    if (start === end) continue;
    const operator = links.operator.at(link);
    note(start, operator);
    note(end, operator);
  }
  for (let node = 0; node < nodeCount && agents !== "links"; node++) {
    if (nodes.operator.has(node)) note(places.find(node), nodes.operator.at(node));
  }

  const exposed: ExposedPlace[] = [];
  for (let node = 0; node < nodeCount; node++) {
    const place = places.find(node);
    const operators = present[place];
    present[place] = undefined;
    if (operators?.length === 2) exposed.push({ node: nodes.id.at(node), operators: [operators[0], operators[1]] });
  }
  return exposed;
}
