import { expect, test } from "vitest";
import { findExposedPlaces } from "../../lib/analysis/exposure.ts";
import { findUncoveredOperators } from "../../lib/analysis/sum-guarantee.ts";
import { parseMarket } from "../../lib/market/read-market.ts";

/** Links are written "a>b owner", or "a=b owner" for two-way. */
function networkWith(links, nodes = {}, agents = "links") {
  return parseMarket({
    agents,
    nodes: [..."abcd"].map((id) => ({ id, ...nodes[id] })),
    links: links.map((text) => ({
      id: text,
      from: text[0],
      to: text[2],
      twoWay: text[1] === "=",
      operator: text.slice(4) || undefined,
    })),
  });
}

const [supplies, demands] = [
  { supply: 1, operator: "x" },
  { demand: 1, operator: "x" },
];

test.each([
  [["a=b x", "b>c y"], {}, "links", undefined],
  [["a>b x", "a>c x", "a>d x"], {}, "links", undefined],
  [["a>d x", "b>d x"], { a: supplies }, "links", undefined],
  [["a>b x", "b>c x"], { a: supplies, b: supplies }, "nodes", undefined],
  [["a>b x", "b>c x"], {}, "links", 'neither all leave one node nor all enter one, as "a>b x" and "b>c x" show'],
  [["a>b x", "a>c x", "d>b x"], {}, "links", "neither all leave"],
  [["a>b x", "a=c x"], {}, "links", '"a=c x" is two-way'],
  [["a>b x"], { a: supplies }, "both", 'for a link, "a>b x", and for a node, "a"'],
  [[], { a: supplies, b: demands }, "nodes", 'a supply, at "a", and a demand, at "b"'],
  [[], { a: { operator: "x" } }, "nodes", 'a supply, at "a", and a demand, at "a"'],
])("the guarantee for sums, with links %j and nodes %j, where the %s report", (links, nodes, agents, why) => {
  const uncovered = why === undefined ? [] : [{ operator: "x", why: expect.stringContaining(why) }];
  expect(findUncoveredOperators(networkWith(links, nodes, agents))).toEqual(uncovered);
});

test.each([
  [["a>b x", "a>b y", "b>a y"], {}, "links", ["a x,y", "b x,y"]],
  [["a>b x", "a>b y", "a>b z"], {}, "links", []],
  [["a>b x", "b>c y", "c>d y"], {}, "links", ["b x,y"]],
  [["a>b x", "b>c", "c>d y"], {}, "links", ["b x,y"]],
  [["a>b x", "a>b y", "b>c", "c>d z"], {}, "links", ["a x,y"]],
  [["a>b y"], { a: supplies }, "links", []],
  [["a>b y"], { a: supplies }, "both", ["a y,x"]],
  [["a>b z", "b>c z"], { a: supplies, c: { operator: "y" }, d: { operator: "z" } }, "nodes", ["a x,y"]],
])("the places with one rival, with links %j and nodes %j, where the %s report", (links, nodes, agents, places) => {
  const exposed = findExposedPlaces(networkWith(links, nodes, agents));
  expect(exposed.map(({ node, operators }) => `${node} ${operators}`)).toEqual(places);
});
