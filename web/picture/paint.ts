// Draws a scene on a canvas.
import { type Graph, LINK_STATES, type LinkState } from "./graph.ts";
import { mix, type Point } from "./positions.ts";
import type { LinkMark, NodeMark, Scene, StoreMark } from "./scene.ts";

export type Palette = Record<LinkState | "node" | "store" | "ink" | "muted" | "paper", string>;

/** The highlighted part of the network. The rest fades. */
export interface Lit {
  readonly links: ReadonlySet<number>;
  readonly nodes: ReadonlySet<number>;
}

const FADED = 0.28;
const SHORTEST_WITH_ARROW = 16;
const SMALLEST_GAUGE = 3;

export function paintScene(
  pen: CanvasRenderingContext2D,
  graph: Graph,
  scene: Scene,
  palette: Palette,
  lit?: Lit,
): void {
  pen.lineCap = "round";
  pen.lineJoin = "round";
  for (const isLit of lit ? [false, true] : [true]) {
    pen.globalAlpha = isLit ? 1 : FADED;
    const links = scene.links.filter(({ link }) => (lit?.links.has(link) ?? true) === isLit);
    for (const state of LINK_STATES)
      paintLinks(
        pen,
        links.filter((mark) => mark.state === state),
        palette[state],
        palette.paper,
      );
    for (const mark of scene.stores) if ((lit?.links.has(mark.link) ?? true) === isLit) paintStore(pen, mark, palette);
    const nodes = scene.nodes.filter(({ node }) => (lit?.nodes.has(node) ?? true) === isLit);
    for (const mark of nodes) paintNode(pen, graph, mark, palette);
  }
}

function paintLinks(pen: CanvasRenderingContext2D, marks: readonly LinkMark[], colour: string, paper: string): void {
  for (const { course, width, length, state } of marks) {
    pen.beginPath();
    for (const [x, y] of course) pen.lineTo(x, y);
    // An edge in the paper's colour shows which of two crossing links lies on top.
    if (width > 3 && length > 60) stroke(pen, paper, width + 2, "butt");
    pen.setLineDash(state === "idle" && length > 12 && length < 3000 ? [3, 4] : []);
    stroke(pen, colour, width, "round");
    if (state !== "idle" && length >= SHORTEST_WITH_ARROW + Math.min(2 * width, 16))
      paintArrow(pen, course, width, colour, paper);
  }
  pen.setLineDash([]);
}

function stroke(pen: CanvasRenderingContext2D, colour: string, width: number, cap: CanvasLineCap): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.lineCap = cap;
  pen.stroke();
}

/** The point at a share of a link's course, and the direction there. */
export function walkAlong(course: readonly Point[], share: number): { at: Point; angle: number } {
  const progress = share * (course.length - 1);
  const [start, end] = [course[Math.floor(progress)], course[Math.floor(progress) + 1]];
  return { at: mix(start, end, progress % 1), angle: Math.atan2(end[1] - start[1], end[0] - start[0]) };
}

/** A wide link carries its arrow inside, and a narrow one is widened by it. */
function paintArrow(
  pen: CanvasRenderingContext2D,
  course: readonly Point[],
  width: number,
  colour: string,
  paper: string,
): void {
  const { at, angle } = walkAlong(course, 0.62);
  const isInside = width >= 9;
  const size = isInside ? 0.36 * width : 2.4 + 0.75 * width;
  const [cos, sin] = [size * Math.cos(angle), size * Math.sin(angle)];
  pen.beginPath();
  pen.moveTo(at[0] + 1.3 * cos, at[1] + 1.3 * sin);
  pen.lineTo(at[0] - 0.7 * cos - sin, at[1] - 0.7 * sin + cos);
  // Without the notch, a slanted arrow could be read as pointing at any of its corners.
  if (isInside) pen.lineTo(at[0] - 0.1 * cos, at[1] - 0.1 * sin);
  pen.lineTo(at[0] - 0.7 * cos + sin, at[1] - 0.7 * sin - cos);
  pen.fillStyle = isInside ? paper : colour;
  pen.fill();
}

/** A tank, tied to its node, and filled from below. */
function paintStore(pen: CanvasRenderingContext2D, mark: StoreMark, { store, paper }: Palette): void {
  const { at, anchor, width, height, level } = mark;
  const [left, top] = [at[0] - width / 2, at[1] - height / 2];
  const line = height < 16 ? 1 : 1.5;
  pen.beginPath();
  for (const [x, y] of [anchor, at]) pen.lineTo(x, y);
  stroke(pen, store, line, "butt");
  pen.beginPath();
  pen.roundRect(left, top, width, height, width / 6);
  pen.fillStyle = paper;
  pen.fill();
  pen.save();
  pen.clip();
  pen.fillStyle = store;
  pen.fillRect(left, top + height, width, -height * level);
  pen.restore();
  stroke(pen, store, line, "butt");
}

/** A square supplies and a circle demands. Each is filled as far as it is served. */
function paintNode(
  pen: CanvasRenderingContext2D,
  { nodes }: Graph,
  { node, at: [x, y], radius }: NodeMark,
  palette: Palette,
): void {
  const isSupplier = nodes.supply[node] > nodes.demand[node];
  const [wanted, got] = isSupplier
    ? [nodes.supply[node], nodes.shipped[node]]
    : [nodes.demand[node], nodes.received[node]];
  if (wanted === 0 && radius < 2) return;
  const colour = nodes.isBottleneck[node] ? palette.bottleneck : wanted === 0 ? palette.muted : palette.node;
  const served = wanted === 0 ? 1 : got / wanted;
  const size = isSupplier ? 0.88 * radius : wanted === 0 ? 0.75 * radius : radius;
  pen.beginPath();
  if (isSupplier) pen.rect(x - size, y - size, 2 * size, 2 * size);
  else pen.arc(x, y, size, 0, 2 * Math.PI);
  if (radius >= SMALLEST_GAUGE) stroke(pen, palette.paper, 3.5, "butt");
  pen.fillStyle = served === 1 ? colour : palette.paper;
  pen.fill();
  if (served < 1 || radius >= SMALLEST_GAUGE) stroke(pen, colour, radius < 6 ? 1 : 1.5, "butt");
  if (served === 1 || radius < SMALLEST_GAUGE) return;
  pen.beginPath();
  pen.moveTo(x, y);
  if (isSupplier) pen.rect(x - size, y + size, 2 * size, -2 * size * served);
  else pen.arc(x, y, size, -Math.PI / 2, (2 * served - 0.5) * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}
