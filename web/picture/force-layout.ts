// A multilevel force layout. d3-force alone leaves a large network folded over itself. So neighbours are merged until
// few nodes are left, and each level starts from the layout of the coarser one. The result depends on the links alone,
// so a network keeps its shape from round to round.
import { forceLink, forceManyBody, forceSimulation } from "d3-force";
import { countUpTo, type Topology } from "./graph.ts";
import { findBox, GOLDEN_ANGLE, type Positions } from "./positions.ts";

interface Body {
  x: number;
  y: number;
}

interface Level {
  /** How many of the network's nodes each node stands for. */
  readonly mass: number[];
  readonly neighbours: number[][];
}

const LINK_LENGTH = 10;
const CHARGE = -12;
/** In link lengths. Repulsion from further away would crowd the rim and stretch the middle. */
const REACH = 14;
const LANDSCAPE = 1.6;
const FEWEST_NODES = 8;
/** Nodes times ticks, for each level. It bounds the time, however large the network. */
const WORK = 150_000;
const MOST_TICKS = 300;
const FEWEST_TICKS = 12;
const SMOOTHING_PASSES = 4;

export function layOutByForces(
  { nodeCount, tail, head }: Topology,
  nodes: readonly number[],
  links: readonly number[],
): Pick<Positions, "x" | "y"> {
  const neighbours = new Map(nodes.map((node) => [node, new Set<number>()]));
  for (const link of links) {
    neighbours.get(tail[link])?.add(head[link]);
    neighbours.get(head[link])?.add(tail[link]);
  }
  const components = splitIntoComponents(neighbours).sort((a, b) => b.nodes.length - a.nodes.length);
  const layouts = components.map(({ nodes: members, level }) =>
    layOutLevel(level, (WORK * members.length) / nodes.length),
  );
  for (const bodies of layouts) turnToLandscape(bodies);
  packInRows(layouts);

  const x = new Float64Array(nodeCount).fill(Number.NaN);
  const y = x.slice();
  for (const [component, bodies] of layouts.entries()) {
    for (const [at, node] of components[component].nodes.entries()) ({ x: x[node], y: y[node] } = bodies[at]);
  }
  return { x, y };
}

function splitIntoComponents(neighbours: Map<number, Set<number>>): { nodes: number[]; level: Level }[] {
  const place = new Map<number, number>();
  const components = [];
  for (const start of neighbours.keys()) {
    if (place.has(start)) continue;
    const nodes = [start];
    const level: Level = { mass: [], neighbours: [] };
    place.set(start, 0);
    for (const node of nodes) {
      const others = [...(neighbours.get(node) ?? [])];
      for (const other of others) if (!place.has(other)) place.set(other, nodes.push(other) - 1);
      level.mass.push(1);
      level.neighbours.push(others.map((other) => place.get(other) as number));
    }
    components.push({ nodes, level });
  }
  return components;
}

/** Sets the components side by side like words on a page, the tallest first. */
function packInRows(layouts: Body[][]): void {
  const boxes = layouts.map((bodies) => ({ bodies, ...findBox(bodies.map(({ x, y }) => [x, y])) }));
  const gap = 2 * LINK_LENGTH;
  const area = boxes.reduce((sum, { width, height }) => sum + (width + gap) * (height + gap), 0);
  const rowWidth = Math.sqrt(LANDSCAPE * area);
  let [left, top, rowHeight] = [0, 0, 0];
  for (const { bodies, width, height, centre } of boxes.sort((a, b) => b.height - a.height)) {
    if (left > 0 && left + width > rowWidth) [left, top] = [0, top + rowHeight + gap];
    if (left === 0) rowHeight = height;
    for (const body of bodies) {
      body.x += left + width / 2 - centre[0];
      body.y += top + rowHeight / 2 - centre[1];
    }
    left += width + gap;
  }
}

function layOutLevel(level: Level, work: number): Body[] {
  const count = level.mass.length;
  const isCoarsest = count <= FEWEST_NODES;
  const bodies = isCoarsest ? placeInSpiral(level) : placeNearParents(level, work);
  const ticks = Math.min(MOST_TICKS, Math.floor(work / count));
  if (ticks >= FEWEST_TICKS) simulate(level, bodies, ticks, isCoarsest ? 1 : 0.5);
  return bodies;
}

/** Pairs each node with its lightest free neighbour. One that finds none joins its lightest neighbouring pair. */
function coarsen({ mass, neighbours }: Level): { parent: number[]; coarse: Level } {
  const parent = mass.map(() => -1);
  const merged: number[] = [];
  const byMass = countUpTo(mass.length).sort(
    (a, b) => mass[a] - mass[b] || neighbours[a].length - neighbours[b].length,
  );
  for (const node of byMass) {
    if (parent[node] >= 0) continue;
    const free = neighbours[node].filter((other) => parent[other] < 0);
    if (free.length > 0) {
      const partner = free.reduce((best, other) => (mass[other] < mass[best] ? other : best));
      parent[partner] = merged.push(mass[partner]) - 1;
      parent[node] = parent[partner];
    } else {
      parent[node] = neighbours[node]
        .map((other) => parent[other])
        .reduce((best, other) => (merged[other] < merged[best] ? other : best));
    }
    merged[parent[node]] += mass[node];
  }
  const joined = merged.map(() => new Set<number>());
  for (const [node, others] of neighbours.entries()) {
    for (const other of others) if (parent[other] !== parent[node]) joined[parent[node]].add(parent[other]);
  }
  return { parent, coarse: { mass: merged, neighbours: joined.map((set) => [...set]) } };
}

/** The heaviest stand in the middle. */
function placeInSpiral({ mass }: Level): Body[] {
  const bodies: Body[] = [];
  let inside = 0;
  for (const [turn, node] of countUpTo(mass.length)
    .sort((a, b) => mass[b] - mass[a])
    .entries()) {
    bodies[node] = stepFrom({ x: 0, y: 0 }, turn, 2 * LINK_LENGTH * Math.sqrt(inside));
    inside += mass[node];
  }
  return bodies;
}

/** Lays out the coarser level, and puts each node where its parent is, drawn towards its neighbours. */
function placeNearParents(level: Level, work: number): Body[] {
  const { mass, neighbours } = level;
  const { parent, coarse } = coarsen(level);
  const parents = layOutLevel(coarse, work);
  let bodies = parent.map((at) => parents[at]);
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) {
    bodies = neighbours.map((others, node) => {
      const home = parents[parent[node]];
      const around = findCentre(others.map((other) => bodies[other]));
      return findCentre([home, around]);
    });
  }
  return bodies.map((body, node) => stepFrom(body, node, (LINK_LENGTH * Math.sqrt(mass[node])) / 2));
}

function simulate({ mass, neighbours }: Level, bodies: Body[], ticks: number, heat: number): void {
  const springs = neighbours.flatMap((others, source) =>
    others
      .filter((target) => source < target)
      .map((target) => ({ source, target, length: LINK_LENGTH * Math.sqrt((mass[source] + mass[target]) / 2) })),
  );
  const meanMass = mass.reduce((sum, value) => sum + value) / mass.length;
  forceSimulation(bodies)
    .stop()
    .alpha(heat)
    .alphaDecay(1 - 0.05 ** (1 / ticks))
    .velocityDecay(0.3)
    .force(
      "charge",
      forceManyBody()
        .strength((_, node) => CHARGE * mass[node])
        .theta(1.2)
        .distanceMax(REACH * LINK_LENGTH * Math.sqrt(meanMass)),
    )
    .force(
      "springs",
      forceLink(springs)
        .distance(({ length }) => length)
        .iterations(4),
    )
    .tick(ticks);
}

/** Turns the layout so that its longest axis lies flat, as screens do. */
function turnToLandscape(bodies: Body[]): void {
  const centre = findCentre(bodies);
  let [spread, skew] = [0, 0];
  for (const { x, y } of bodies) {
    spread += (x - centre.x) ** 2 - (y - centre.y) ** 2;
    skew += 2 * (x - centre.x) * (y - centre.y);
  }
  const angle = Math.atan2(skew, spread) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const body of bodies) [body.x, body.y] = [body.x * cos + body.y * sin, body.y * cos - body.x * sin];
}

function findCentre(bodies: readonly Body[]): Body {
  const mean = (axis: keyof Body): number => bodies.reduce((sum, body) => sum + body[axis], 0) / bodies.length;
  return { x: mean("x"), y: mean("y") };
}

function stepFrom({ x, y }: Body, turn: number, distance: number): Body {
  return { x: x + distance * Math.cos(turn * GOLDEN_ANGLE), y: y + distance * Math.sin(turn * GOLDEN_ANGLE) };
}
