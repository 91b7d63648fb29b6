// The part of a network that the person has picked or searched for, and the part that a picture can hold.
import { matchesSearch } from "../lines.ts";
import { countUpTo, type Graph, LINK_STATES } from "./graph.ts";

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
const SAMPLE_OF_TWO_LISTS = 240;
const SAMPLE_OF_NETWORK = 1500;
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

/** Undefined where it is the whole network. What is picked comes before what was searched for. */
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
    nodes.id.some(isExact) || links.id.some(isExact) ? isExact : (id: string): boolean => matchesSearch([id], search);
  const found = nodes.id.map(matches);
  return {
    links: countUpTo(tail.length).filter((link) => found[tail[link]] || found[head[link]] || matches(links.id[link])),
    nodes: countUpTo(found.length).filter((node) => found[node]),
  };
}

export interface Drawn {
  readonly links: readonly number[];
  /** Says which they are, where they are only a sample. */
  readonly sample?: string;
}

export function isDrawnWhole(graph: Graph): boolean {
  return graph.hasMap || graph.tail.length <= (graph.isTwoLists ? MOST_IN_TWO_LISTS : MOST_IN_NETWORK);
}

/** All the links where they can be told apart, and else those that matter most. */
export function chooseDrawn(graph: Graph, links: readonly number[]): Drawn {
  if (graph.hasMap || links.length <= (graph.isTwoLists ? MOST_IN_TWO_LISTS : MOST_IN_NETWORK)) return { links };
  const { flow, state } = graph.links;
  if (graph.isTwoLists)
    return {
      links: sampleLargestNodes(
        graph,
        links.toSorted((a, b) => flow[b] - flow[a]),
      ),
      sample: "the largest links of the busiest nodes",
    };
  const isBottleneck = (link: number): number => Number(LINK_STATES[state[link]] === "bottleneck");
  const largest = links.toSorted((a, b) => flow[b] - flow[a] || isBottleneck(b) - isBottleneck(a));
  return { links: largest.slice(0, SAMPLE_OF_NETWORK), sample: "the largest flows" };
}

function sampleLargestNodes({ nodeCount, tail, head, links: { flow } }: Graph, largestFirst: number[]): number[] {
  const moved = new Float64Array(nodeCount);
  const linksAt = new Map<number, number[]>();
  for (const link of largestFirst) {
    for (const node of [tail[link], head[link]]) {
      moved[node] += flow[link];
      const own = linksAt.get(node) ?? [];
      if (own.length < LINKS_OF_A_LARGE_NODE) own.push(link);
      linksAt.set(node, own);
    }
  }
  const sample = new Set<number>();
  for (const [, own] of [...linksAt].sort(([a], [b]) => moved[b] - moved[a])) {
    if (sample.size >= SAMPLE_OF_TWO_LISTS) break;
    for (const link of own) sample.add(link);
  }
  return [...sample];
}
