// A network's flows as a picture. This folder takes plain data and knows nothing of the service, so any page can use it.
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { withCommas } from "../../lib/support/text.ts";
import { useLoad } from "../hooks.ts";
import { Empty, ErrorNotice, Waiting } from "../parts/states.tsx";
import { Drawing } from "./drawing.tsx";
import { canDrawAll, chooseDrawn, type Focus, type Part } from "./focus.ts";
import { countUpTo, type Graph, isStore } from "./graph.ts";
import { keepLayout, recallLayout } from "./kept-layout.ts";
import type { LayoutInput } from "./layout.ts";
import { followFlows, type Positions } from "./positions.ts";

interface Props {
  /** It may change to another period of the same network, and the layout then stays. */
  readonly graph: Graph;
  /** What is picked or searched for. */
  readonly part: Part | undefined;
  readonly unit: string | undefined;
  readonly onFocus: (focus: Focus | undefined) => void;
  /** Runs the `layOut` of layout.ts. A large network takes seconds, so a page may do that in a worker. */
  readonly layOut: (input: LayoutInput, signal: AbortSignal) => Positions | Promise<Positions>;
}

/** Between suppliers and demanders, more links than this cross so often that a highlighted part is lost among them. */
const MOST_LIT_IN_TWO_LISTS = 80;

/** Highlights `part` within the whole network, or draws it alone if the whole is too tangled to read. */
export function Picture({ graph, part, unit, onFocus, layOut }: Props): VNode {
  const isLitInPlace = graph.isTwoLists
    ? graph.tail.length <= MOST_LIT_IN_TWO_LISTS
    : canDrawAll(graph, graph.tail.length);
  const alone = isLitInPlace ? undefined : part;
  const count = alone?.links.length ?? graph.tail.length;
  const drawn = useMemo(() => chooseDrawn(graph, alone?.links ?? countUpTo(count)), [alone]);
  const load = useLoad(
    async (signal) => {
      const { nodeCount, tail, head, hasMap, nodes } = graph;
      const input = { nodeCount, tail, head, hasMap, lon: nodes.lon, lat: nodes.lat, links: drawn.links };
      if (count === 0) return undefined;
      const positions = recallLayout(input) ?? (await layOut(input, signal));
      if (alone === undefined) keepLayout(input, positions);
      return { drawn, positions };
    },
    [drawn],
  );
  const laidOut = load.value?.drawn === drawn ? load.value.positions : undefined;
  const positions = useMemo(() => laidOut && followFlows(laidOut, graph), [laidOut, graph]);
  const hasStores = drawn.links.some((link) => isStore(graph, link));
  const hasTravel = drawn.links.some((link) => graph.time?.travel[link] && !isStore(graph, link));
  return (
    <figure class="picture">
      <div class="frame">
        {count === 0 && <Empty title="No links match" />}
        {count > 0 && !positions && !load.error && <Waiting>Laying out the network…</Waiting>}
        <ErrorNotice title="Could not draw the network" error={load.error} retry={load.reload} />
        {positions && (
          <Drawing
            key={drawn}
            {...{ graph, positions, unit, onFocus }}
            links={drawn.links}
            part={isLitInPlace ? part : undefined}
          />
        )}
      </div>
      <figcaption>
        {drawn.sample && (
          <p>
            Drawn: {drawn.sample}, {withCommas(drawn.links.length)} of {withCommas(count)}. Search, or pick a node or a
            bottleneck, to see others.
          </p>
        )}
        <ul class="legend">
          {graph.isTwoLists ? <li class="full">Full</li> : <li class="bottleneck">Full: a bottleneck</li>}
          <li class="room">Has room</li>
          <li class="idle">Carries nothing</li>
          {graph.nodes.isBottleneck.includes(1) && <li class="bottleneck supply">Bottleneck</li>}
          <li class="supply">Supply</li>
          <li class="demand">Demand, filled as far as it is met</li>
          {hasStores && <li class="store">Store, at the period's end</li>}
        </ul>
        {hasTravel && (
          <p>Where a link takes time, its width is what is sent in this period. What is arriving was sent earlier.</p>
        )}
      </figcaption>
    </figure>
  );
}
