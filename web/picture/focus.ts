// Which part of a network to show: what the user picked or searched for, and a sample where that is too much to draw.
import { countUpTo, type Graph } from "./graph.ts";

export interface Part {
  readonly links: readonly number[];
  readonly nodes: readonly number[];
}

export interface Focus extends Part {
  /** Finishes "Showing …". */
  readonly label: string;
  /** The one link or node that was picked. */
  readonly subject?: { readonly side: "links" | "nodes"; readonly row: number };
}

/** With more links than these, a drawing without coordinates is a tangle. */
const MOST_IN_TWO_LISTS = 2000;
const MOST_IN_NETWORK = 12_000;
const SAMPLE_OF_TWO_LISTS = 120;
const SAMPLE_OF_NETWORK = 1200;
const LINKS_OF_A_LARGE_NODE = 10;

export function focusOnLink(graph: Graph, link: number): Focus {
  return {
    label: "one link",
    links: [link],
    nodes: [graph.tail[link], graph.head[link]],
    subject: { side: "links", row: link },
  };
}

export function focusOnNode({ tail, head, nodes }: Graph, node: number): Focus {
  const links = countUpTo(tail.length).filter((link) => tail[link] === node || head[link] === node);
  return { label: `the links at ${nodes.id[node]}`, links, nodes: [node], subject: { side: "nodes", row: node } };
}

/** The part that was picked, or else the part that matches the search. Undefined means the whole network. */
export function narrowDown(
  { tail, head, links, nodes }: Graph,
  search: string | undefined,
  focus: Focus | undefined,
): Part | undefined {
  if (focus !== undefined || search === undefined) return focus;
  // "bus1" means that node, where there is one, and not "bus10" too.
  const wanted = search.toLowerCase();
  const isExact = (id: string): boolean => id.toLowerCase() === wanted;
  const matches =
    nodes.id.some(isExact) || links.id.some(isExact)
      ? isExact
      : (id: string): boolean => id.toLowerCase().includes(wanted);
  const found = nodes.id.map(matches);
  return {
    links: countUpTo(tail.length).filter((link) => found[tail[link]] || found[head[link]] || matches(links.id[link])),
    nodes: countUpTo(found.length).filter((node) => found[node]),
  };
}

export interface Drawn {
  readonly links: readonly number[];
  /** If the links are only a sample, says how they were chosen. */
  readonly sample?: string;
}

export function canDrawAll(graph: Graph, linkCount: number): boolean {
  return graph.hasMap || linkCount <= (graph.isTwoLists ? MOST_IN_TWO_LISTS : MOST_IN_NETWORK);
}

/** All the links where they can be told apart, and else those that matter most. */
export function chooseDrawn(graph: Graph, links: readonly number[]): Drawn {
  if (canDrawAll(graph, links.length)) return { links };
  const { flow } = graph.links;
  const largestFirst = links.toSorted((a, b) => flow[b] - flow[a]);
  return graph.isTwoLists
    ? { links: sampleLargestNodes(graph, largestFirst), sample: "the largest links of the busiest nodes" }
    : { links: sampleSurroundings(graph, largestFirst), sample: "the links around the largest flow" };
}

function groupByEnds({ tail, head }: Graph, links: readonly number[]): Map<number, number[]> {
  const linksAt = new Map<number, number[]>();
  for (const link of links) {
    for (const node of [tail[link], head[link]]) {
      const own = linksAt.get(node) ?? [];
      own.push(link);
      linksAt.set(node, own);
    }
  }
  return linksAt;
}

/** A breadth-first search from the largest flow, and from the next where that runs out. */
function sampleSurroundings(graph: Graph, largestFirst: number[]): number[] {
  const linksAt = groupByEnds(graph, largestFirst);
  const sample = new Set<number>();
  for (const seed of largestFirst) {
    const reached = new Set(sample.has(seed) ? [] : [graph.tail[seed]]);
    for (const node of reached) {
      for (const link of linksAt.get(node) ?? []) {
        if (sample.size === SAMPLE_OF_NETWORK) return [...sample];
        sample.add(link);
        reached.add(graph.tail[link]).add(graph.head[link]);
      }
    }
  }
  return [...sample];
}

function sampleLargestNodes(graph: Graph, largestFirst: number[]): number[] {
  const nodes = [...groupByEnds(graph, largestFirst).values()].map((links) => ({
    links,
    moved: links.reduce((sum, link) => sum + graph.links.flow[link], 0),
  }));
  const sample = new Set<number>();
  for (const { links } of nodes.sort((a, b) => b.moved - a.moved)) {
    if (sample.size >= SAMPLE_OF_TWO_LISTS) break;
    for (const link of links.slice(0, LINKS_OF_A_LARGE_NODE)) sample.add(link);
  }
  return [...sample];
}
