// Goods could go round a cycle of cost 0 for nothing, and the fair division would send them, to raise its links.
import { groupBy } from "../support/group-by.ts";
import { refuse } from "../support/input-error.ts";
import { counted, quote } from "../support/text.ts";
import { TextColumn } from "../support/text-column.ts";
import { type Market, nameLink } from "./market.ts";

const LINKS_NAMED = 10;
const ZERO_COST = TextColumn.from(["0"]);

/** Throws an InputError that names a cycle of cost 0, if there is one. A cycle that takes time is none. */
export function refuseFreeCycles(market: Market): void {
  const { id, from, to, twoWay, cost, delay } = market.links;
  if (cost.isBlank) return;
  const freeTails = from.map((tail, link) => (cost.equals(link, ZERO_COST, 0) && !delay.has(link) ? tail : -1));
  const loop = freeTails.findIndex((tail, link) => tail >= 0 && twoWay.has(link));
  if (loop >= 0) {
    const fault = `${nameLink(market, loop)} is two-way at a cost of 0, which makes a cycle of cost 0`;
    refuse(["links", loop, "cost"], `${fault}; give it a cost above 0`);
  }

  const cycle = findCycle(market.nodes.id.length, freeTails, to);
  if (cycle === undefined) return;
  const named = cycle.slice(0, LINKS_NAMED);
  const more = cycle.length > named.length ? ` and ${counted(cycle.length - named.length, "other")}` : "";
  const links = named.map((link) => quote(id.at(link))).join(", ") + more;
  const stops = [from[cycle[0]], ...named.map((link) => to[link])].map((node) => quote(market.nodes.id.at(node)));
  const route = stops.join(" to ") + (more === "" ? "" : " and on");
  refuse(
    ["links", cycle[0], "cost"],
    `the links ${links} form a cycle of cost 0, from ${route}; give one a cost above 0`,
  );
}

/** The links of a cycle, in order, by depth-first search. A link with a negative tail is left out. */
function findCycle(nodeCount: number, tails: Int32Array, heads: Int32Array): number[] | undefined {
  const { start, items } = groupBy(nodeCount, tails);
  const next = start.slice();
  const isOnPath = new Uint8Array(nodeCount);
  const path: number[] = [];
  for (let root = 0; root < nodeCount; root++) {
    for (let node = root; node >= 0; ) {
      if (next[node] === start[node + 1]) {
        isOnPath[node] = 0;
        node = path.length === 0 ? -1 : tails[path.pop() as number];
        continue;
      }
      const link = items[next[node]++];
      isOnPath[node] = 1;
      path.push(link);
      node = heads[link];
      if (isOnPath[node]) return path.slice(path.findIndex((step) => tails[step] === node));
    }
  }
  return undefined;
}
