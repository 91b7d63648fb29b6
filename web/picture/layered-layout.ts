// A small network in layers, with its flow running from left to right.
import dagre from "@dagrejs/dagre";
import type { Topology } from "./graph.ts";
import { curveThrough, type Point, type Positions } from "./positions.ts";

const SPACING = { rankdir: "LR", nodesep: 50, edgesep: 30, ranksep: 100 } as const;

export function layOutInLayers(
  { nodeCount, tail, head }: Topology,
  nodes: readonly number[],
  links: readonly number[],
): Positions {
  const drawing = new dagre.graphlib.Graph({ multigraph: true }).setGraph({ ...SPACING });
  for (const node of nodes) drawing.setNode(`${node}`, { width: 10, height: 10 });
  for (const link of links) drawing.setEdge(`${tail[link]}`, `${head[link]}`, {}, `${link}`);
  dagre.layout(drawing);

  const x = new Float64Array(nodeCount).fill(Number.NaN);
  const y = x.slice();
  for (const node of nodes) ({ x: x[node], y: y[node] } = drawing.node(`${node}`));
  const curves = new Map<number, Point[]>();
  for (const link of links) {
    const [from, to] = [tail[link], head[link]];
    const points: { x: number; y: number }[] = drawing.edge(`${from}`, `${to}`, `${link}`).points;
    const bends = points.slice(1, -1).map((point): Point => [point.x, point.y]);
    const hasTwin = links.some(
      (other) => other !== link && [tail[other], head[other]].every((end) => end === from || end === to),
    );
    // dagre bends even a link between neighbouring layers, which is easier to follow when it is straight.
    if (bends.length > 1 || hasTwin) curves.set(link, curveThrough([[x[from], y[from]], ...bends, [x[to], y[to]]]));
  }
  return { kind: "layers", x, y, curves };
}
