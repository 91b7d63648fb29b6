// Names the largest nodes and flows, wherever a label covers no other.
import type { Graph } from "./graph.ts";
import { type Lit, type Palette, walkAlong } from "./paint.ts";
import type { Point } from "./positions.ts";
import type { NodeMark, Scene } from "./scene.ts";

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

const FONT = "Inter, system-ui, sans-serif";
const LINE = 15;
const LONGEST_NAME = 26;
/** Up to this many nodes in view are all named. Up to half as many also get their figures. */
const FEW_NODES = 40;
const PIXELS_FOR_A_NAME = 40_000;
const SHORTEST_WITH_FIGURE = 70;
/** The corner that the zoom buttons cover. */
const CONTROLS = { top: 0, width: 50, height: 90 };
const ROUGHLY = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
  useGrouping: false,
});

export function paintLabels(
  pen: CanvasRenderingContext2D,
  graph: Graph,
  scene: Scene,
  palette: Palette,
  lit?: Lit,
): void {
  const nodes = scene.nodes.filter(({ node }) => lit?.nodes.has(node) ?? true);
  const links = scene.links.filter(({ link }) => lit?.links.has(link) ?? true);
  const isSparse = nodes.length <= FEW_NODES;
  const taken: Box[] = nodes.slice(0, FEW_NODES).map(({ at, radius }) => centreBox(at, 2 * radius, 2 * radius));
  taken.push({ ...CONTROLS, left: scene.width - CONTROLS.width });
  const isFree = (box: Box): boolean => isInside(box, scene) && !taken.some((other) => overlap(box, other));
  pen.globalAlpha = 1;
  pen.textBaseline = "middle";
  pen.textAlign = "center";

  let left = isSparse ? FEW_NODES : Math.round((scene.width * scene.height) / PIXELS_FOR_A_NAME);
  const named = nodes.slice(0, 4 * left);
  for (const mark of named) {
    const id = graph.nodes.id[mark.node];
    const name = id.length > LONGEST_NAME ? `${id.slice(0, LONGEST_NAME - 1)}…` : id;
    const figures = nodes.length <= FEW_NODES / 2 ? describeAmounts(graph, mark.node) : [];
    for (const lines of [[name, ...figures], [name]]) {
      pen.font = `600 ${isSparse ? 13 : 11}px ${FONT}`;
      const width = Math.max(...lines.map((line, at) => pen.measureText(line).width * (at === 0 ? 1 : 0.85)));
      const free = listPlaces(mark, width, LINE * lines.length).filter(isFree);
      if (free.length === 0) continue;
      const box = isSparse
        ? findClearest(
            free,
            links.flatMap(({ course }) => sampleNear(course, mark.at)),
          )
        : free[0];
      for (const [at, line] of lines.entries()) {
        if (at > 0) pen.font = `12px ${FONT}`;
        write(
          pen,
          line,
          [box.left + width / 2, box.top + LINE * (at + 0.5)],
          at === 0 ? palette.ink : palette.muted,
          palette.paper,
        );
      }
      taken.push(box);
      left--;
      break;
    }
    if (left === 0) break;
  }

  if (links.length > 2 * FEW_NODES) return;
  pen.font = `600 11px ${FONT}`;
  for (const { link, course, length, state } of links) {
    if (state === "idle" || length < SHORTEST_WITH_FIGURE) continue;
    const text = formatRoughly(graph.links.flow[link]);
    const boxes = [0.42, 0.28, 0.78].map((share) =>
      centreBox(walkAlong(course, share).at, pen.measureText(text).width + 10, 16),
    );
    const box = boxes.find(isFree);
    if (box === undefined) continue;
    taken.push(box);
    pen.beginPath();
    pen.roundRect(box.left, box.top, box.width, box.height, 8);
    Object.assign(pen, { fillStyle: palette.paper, strokeStyle: palette[state], lineWidth: 1 });
    pen.fill();
    pen.stroke();
    pen.fillStyle = palette.ink;
    pen.fillText(text, box.left + box.width / 2, box.top + box.height / 2 + 0.5);
  }
}

export function formatRoughly(amount: number): string {
  const text = ROUGHLY.format(amount);
  return Number(text) === amount ? text : `≈${text}`;
}

export function describeAmounts({ nodes }: Graph, node: number): string[] {
  const sides = [
    ["ships", nodes.shipped[node], nodes.supply[node]],
    ["gets", nodes.received[node], nodes.demand[node]],
  ] as const;
  return sides
    .filter(([, , wanted]) => wanted > 0)
    .map(([verb, got, wanted]) =>
      got === wanted
        ? `${verb} all ${formatRoughly(got)}`
        : `${verb} ${formatRoughly(got)} of ${formatRoughly(wanted)}`,
    );
}

function listPlaces({ at: [x, y], radius }: NodeMark, width: number, height: number): Box[] {
  const [across, down] = [radius + 5 + width / 2, radius + 4 + height / 2];
  const steps = [
    [1, 0],
    [-1, 0],
    [0, -1],
    [0, 1],
    [0.85, -0.85],
    [-0.85, -0.85],
    [0.85, 0.85],
    [-0.85, 0.85],
  ];
  return steps.map(([right, below]) => centreBox([x + right * across, y + below * down], width, height));
}

/** Points along the part of a link that could run under a label near `spot`. */
function sampleNear(course: readonly Point[], spot: Point): Point[] {
  const samples = Array.from({ length: 60 }, (_, step) => walkAlong(course, step / 60).at);
  return samples.filter(([x, y]) => Math.abs(x - spot[0]) < 200 && Math.abs(y - spot[1]) < 70);
}

function findClearest(boxes: Box[], points: Point[]): Box {
  const crossings = boxes.map((box) => points.filter((point) => overlap(box, centreBox(point, 8, 8))).length);
  return boxes[crossings.indexOf(Math.min(...crossings))];
}

function write(pen: CanvasRenderingContext2D, text: string, [x, y]: Point, colour: string, paper: string): void {
  Object.assign(pen, { fillStyle: colour, strokeStyle: paper, lineWidth: 3.5 });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

function centreBox([x, y]: Point, width: number, height: number): Box {
  return { left: x - width / 2, top: y - height / 2, width, height };
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;
}

function isInside({ left, top, width, height }: Box, scene: Scene): boolean {
  return left >= 0 && top >= 0 && left + width <= scene.width && top + height <= scene.height;
}
