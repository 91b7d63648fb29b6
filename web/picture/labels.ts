// Names the largest nodes and flows, wherever a label covers no other.
import { formatAmount } from "../format.ts";
import type { Figure, Graph } from "./graph.ts";
import { type Lit, type Palette, walkAlong } from "./paint.ts";
import type { Point } from "./positions.ts";
import type { NodeMark, Scene } from "./scene.ts";

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

type Spot = Pick<NodeMark, "at" | "radius">;

const FONT = "Inter, system-ui, sans-serif";
const LINE = 15;
const SMALL_LINE = 13;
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
  const stores = scene.stores.filter(({ link }) => lit?.links.has(link) ?? true).slice(0, FEW_NODES);
  taken.push(...stores.map(({ at, width, height }) => centreBox(at, width, height)));
  taken.push({ ...CONTROLS, left: scene.width - CONTROLS.width });
  const isFree = (box: Box): boolean => isInside(box, scene) && !taken.some((other) => overlap(box, other));
  pen.globalAlpha = 1;
  pen.textBaseline = "middle";
  pen.textAlign = "center";

  /** Writes a name and its figures beside a mark, or the name alone, and tells whether there was room. */
  function label(mark: Spot, id: string, figures: string[], colour: string): boolean {
    for (const lines of [[shorten(id), ...(nodes.length <= FEW_NODES / 2 ? figures : [])], [shorten(id)]]) {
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
        const middle: Point = [box.left + width / 2, box.top + LINE * (at + 0.5)];
        write(pen, line, middle, at === 0 ? colour : palette.muted, palette.paper);
      }
      taken.push(box);
      return true;
    }
    return false;
  }

  let left = isSparse ? FEW_NODES : Math.round((scene.width * scene.height) / PIXELS_FOR_A_NAME);
  for (const mark of nodes.slice(0, 4 * left)) {
    if (label(mark, graph.nodes.id[mark.node], describeAmounts(graph, mark.node), palette.ink) && --left === 0) break;
  }
  for (const { link, at, height } of isSparse ? stores : []) {
    label({ at, radius: height / 2 - 3 }, graph.links.id[link], describeStock(graph, link), palette.store);
  }

  if (links.length > 2 * FEW_NODES) return;
  for (const { link, course, length, state } of links) {
    if (state === "idle" || length < SHORTEST_WITH_FIGURE) continue;
    const flow = showFigure(graph, "flow", link);
    const travel = describeTravel(graph, link);
    const fullest = [`${flow} sent`, ...travel];
    for (const lines of travel.length > 0 ? [fullest, fullest.slice(0, 2), [flow]] : [[flow]]) {
      pen.font = `600 11px ${FONT}`;
      const width = Math.max(...lines.map((line) => pen.measureText(line).width)) + 10;
      const box = [0.42, 0.28, 0.78, 0.55, 0.2]
        .map((share) => centreBox(walkAlong(course, share).at, width, 3 + SMALL_LINE * lines.length))
        .find(isFree);
      if (box === undefined) continue;
      taken.push(box);
      paintTag(pen, box, lines, palette[state], palette);
      break;
    }
  }
}

function paintTag(pen: CanvasRenderingContext2D, box: Box, lines: string[], edge: string, palette: Palette): void {
  pen.beginPath();
  pen.roundRect(box.left, box.top, box.width, box.height, 8);
  Object.assign(pen, { fillStyle: palette.paper, strokeStyle: edge, lineWidth: 1 });
  pen.fill();
  pen.stroke();
  pen.fillStyle = palette.ink;
  for (const [at, line] of lines.entries()) {
    if (at > 0) Object.assign(pen, { font: `11px ${FONT}`, fillStyle: palette.muted });
    pen.fillText(line, box.left + box.width / 2, box.top + 2 + SMALL_LINE * (at + 0.5));
  }
}

function shorten(id: string): string {
  return id.length > LONGEST_NAME ? `${id.slice(0, LONGEST_NAME - 1)}…` : id;
}

export function formatRoughly(amount: number): string {
  const text = ROUGHLY.format(amount);
  return Number(text) === amount ? text : `≈${text}`;
}

export function showFigure({ nodes, links, exact }: Graph, figure: Figure, row: number): string {
  if (exact) return formatAmount(exact[figure][row]);
  return formatRoughly(figure === "capacity" || figure === "flow" ? links[figure][row] : nodes[figure][row]);
}

export function describeAmounts(graph: Graph, node: number): string[] {
  const { nodes, exact } = graph;
  const sides = [
    ["ships", "shipped", "supply"],
    ["gets", "received", "demand"],
  ] as const;
  return sides
    .filter(([, , wanted]) => nodes[wanted][node] > 0)
    .map(([verb, got, wanted]) =>
      (exact ?? nodes)[got][node] === (exact ?? nodes)[wanted][node]
        ? `${verb} all ${showFigure(graph, got, node)}`
        : `${verb} ${showFigure(graph, got, node)} of ${showFigure(graph, wanted, node)}`,
    );
}

export function describeStock(graph: Graph, link: number): string[] {
  const { links, time } = graph;
  if (time === undefined) return [];
  const limit = Number.isFinite(links.capacity[link]) ? ` of ${showFigure(graph, "capacity", link)}` : "";
  const [before, after] = [time.arriving[link], time.held[link]].map(formatAmount);
  return [`holds ${after}${limit}`, ...(before === after ? [] : [`had ${before} before`])];
}

/** What arrives, and how long it takes. What is under way is left out where it is just what was sent. */
export function describeTravel({ time, exact }: Graph, link: number): string[] {
  if (!time?.travel[link]) return [];
  const underWay = time.held[link] === exact?.flow[link] ? [] : [`${formatAmount(time.held[link])} under way`];
  return [`${formatAmount(time.arriving[link])} arriving`, ...underWay, `takes ${time.travel[link]}`];
}

function listPlaces({ at: [x, y], radius }: Spot, width: number, height: number): Box[] {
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
