import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findBottlenecks } from "../../lib/analysis/bottlenecks.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { clearMarket } from "../../lib/solve.ts";
import { listBottlenecks } from "../../web/picture/bottlenecks.ts";
import { chooseDrawn, narrowDown } from "../../web/picture/focus.ts";
import { countUpTo, LINK_STATES } from "../../web/picture/graph.ts";
import { keepLayout, recallLayout } from "../../web/picture/kept-layout.ts";
import { layOut } from "../../web/picture/layout.ts";
import { findTarget } from "../../web/picture/pick.ts";
import { composeScene } from "../../web/picture/scene.ts";
import { setStage } from "../../web/picture/stage.ts";
import { toGraph } from "../../web/picture/to-graph.ts";
import { smallNetwork } from "../support/random.ts";

const SCREEN = { width: 900, height: 600 };
const corridor = JSON.parse(readFileSync("examples/corridor.json", "utf8"));

function draw(market) {
  const clearing = clearMarket(parseMarket(market));
  const bottlenecks = listBottlenecks(clearing, findBottlenecks(clearing));
  const graph = toGraph(clearing, bottlenecks);
  const { links } = chooseDrawn(graph, countUpTo(graph.tail.length));
  const positions = layOut({ ...graph, ...graph.nodes, links });
  const scene = composeScene(setStage(graph, positions, links, SCREEN), { k: 1, x: 0, y: 0 });
  const spot = (id) => scene.nodes.find(({ node }) => graph.nodes.id[node] === id).at;
  return { clearing, graph, bottlenecks, links, positions, scene, spot };
}

test("a map has north at the top, and its bottlenecks add up to the total", () => {
  const { clearing, graph, bottlenecks, scene, spot, positions } = draw(corridor);
  expect(positions.kind).toBe("map");
  expect(spot("Rotterdam")[1]).toBeLessThan(spot("Basel")[1]);
  expect(spot("Rotterdam")[0]).toBeLessThan(spot("Frankfurt")[0]);
  const names = (links) => links.map((link) => graph.links.id[link]);
  expect(bottlenecks.map(({ links }) => names(links))).toEqual([
    ["terminal", "alsace-rail", "motorway"],
    ["main-rail"],
  ]);
  expect(scene.links.filter(({ state }) => state === "bottleneck")).toHaveLength(4);
  expect(clearing.total).toBe(`${500 + 160 + 100}`);
  const widths = scene.links
    .toSorted((a, b) => graph.links.flow[a.link] - graph.links.flow[b.link])
    .map(({ width }) => width);
  expect(widths.at(-1)).toBeGreaterThan(4 * widths[0]);
  expect(findTarget(scene, spot("Basel"))).toEqual({ side: "nodes", row: 6 });
});

test("a map across the date line stays whole, with a node that has no coordinates and two in one place", () => {
  const nodes = [
    { id: "west", supply: 1, lon: 170, lat: 0 },
    { id: "between" },
    { id: "east", lon: -170, lat: 0 },
    { id: "twin", demand: 1, lon: -170, lat: 0 },
  ];
  const links = [0, 1, 2].map((at) => ({ from: nodes[at].id, to: nodes[at + 1].id, capacity: 2 }));
  const { spot } = draw({ nodes, links });
  expect(spot("west")[0]).toBeLessThan(spot("between")[0]);
  expect(spot("between")[0]).toBeLessThan(spot("east")[0]);
  expect(spot("twin")).not.toEqual(spot("east"));
});

test("a small network runs from left to right with its flow, even over a reversed link", () => {
  const { spot, graph } = draw({
    nodes: [
      { id: "town", demand: 3 },
      { id: "well", supply: 3 },
    ],
    links: [{ from: "town", to: "well", capacity: 5, twoWay: true }],
  });
  expect(spot("well")[0]).toBeLessThan(spot("town")[0]);
  expect(LINK_STATES[graph.links.state[0]]).toBe("room");
});

test("a large grid is unfolded: its corners are far apart and its links short", () => {
  const side = 20;
  const nodes = countUpTo(side * side).map((node) => ({
    id: `n${node}`,
    ...(node === 0 ? { supply: 500 } : { demand: 1 }),
  }));
  const links = countUpTo(side * side)
    .flatMap((node) => [(node + 1) % side > 0 && [node, node + 1], node + side < side * side && [node, node + side]])
    .filter(Boolean)
    .map(([from, to]) => ({ from: `n${from}`, to: `n${to}`, capacity: 300, twoWay: true }));
  const { scene, spot, graph } = draw({ nodes, links });
  const corners = ["n0", "n19", "n380", "n399"].map(spot);
  const apart = corners.flatMap((a, at) => corners.slice(0, at).map((b) => Math.hypot(a[0] - b[0], a[1] - b[1])));
  expect(Math.min(...apart)).toBeGreaterThan(4 * Math.max(...scene.links.map(({ length }) => length)));
  expect(narrowDown(graph, "N1", undefined).nodes).toEqual([1]);
  expect(narrowDown(graph, "39", undefined).nodes).toHaveLength(14);
});

test.each([30, 60])(
  "a full market of %i nodes a side covers under a third of the screen, and shows its largest flow",
  (side) => {
    const { scene, graph } = draw({
      suppliers: countUpTo(side).map((node) => ({ id: `s${node}`, supply: 50 + node * node })),
      demanders: countUpTo(side).map((node) => ({ id: `d${node}`, demand: 900 + node })),
      links: countUpTo(side * side).map((link) => ({
        from: `s${link % side}`,
        to: `d${Math.floor(link / side)}`,
        capacity: 10 + (link % 97),
      })),
    });
    const ink = scene.links.reduce((sum, { width, length }) => sum + width * length, 0);
    expect(ink).toBeLessThan((SCREEN.width * SCREEN.height) / 3);
    expect(scene.links.length).toBeGreaterThan(20);
    expect(Math.max(...scene.links.map(({ link }) => graph.links.flow[link]))).toBeGreaterThan(
      0.9 * Math.max(...graph.links.flow),
    );
  },
);

test("every layout puts every node on the screen, whatever the network's shape", () => {
  const shapes = [
    (link) => [0, link + 1],
    (link) => [2 * link, 2 * link + 1],
    (link) => [link, link + 1],
    () => [0, 1],
  ];
  for (const shape of shapes) {
    for (const count of [1, 30, 90]) {
      const ends = countUpTo(count).map(shape);
      const nodes = [...new Set(ends.flat())].map((node) => ({
        id: `n${node}`,
        ...(node === 0 ? { supply: 9 } : { demand: 1 }),
      }));
      const { scene } = draw({
        nodes,
        links: ends.map(([from, to], link) => ({ id: `l${link}`, from: `n${from}`, to: `n${to}`, capacity: 2 })),
      });
      expect(new Set(scene.nodes.map(({ at }) => `${at}`)).size).toBe(nodes.length);
      expect(scene.links).toHaveLength(count);
    }
  }
  for (let seed = 1; seed <= 40; seed++) {
    const { scene, graph } = draw(smallNetwork(seed));
    expect(scene.links.flatMap(({ course }) => course.flat()).every(Number.isFinite)).toBe(true);
    expect(scene.links).toHaveLength(graph.tail.length);
  }
});

test("a layout is kept while the network keeps its shape, and its curves turn with the flow", () => {
  const nowhere = new Float64Array(3).fill(Number.NaN);
  const shape = (tail, head) => ({
    nodeCount: 3,
    tail,
    head,
    links: [0, 1, 2],
    hasMap: false,
    lon: nowhere,
    lat: nowhere,
  });
  const first = shape([0, 0, 1], [1, 1, 2]);
  const positions = layOut(first);
  keepLayout(first, positions);
  const turned = recallLayout(shape([0, 1, 1], [1, 0, 2]));
  expect(turned.x).toBe(positions.x);
  expect(turned.curves.get(0)).toEqual(positions.curves.get(0));
  expect(turned.curves.get(1).at(-1)).toEqual(positions.curves.get(1)[0]);
  expect(recallLayout(shape([0, 0, 1], [1, 2, 2]))).toBeUndefined();
  expect(recallLayout({ ...first, lon: new Float64Array(3) })).toBeUndefined();
});
