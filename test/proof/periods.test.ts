// What the checker adds for format 3. Solver and checker unroll a market alike, so only known answers test the unrolling.
import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { judgeProof } from "./support.ts";

const days = (count) => ({ start: "2027-03-01", length: "1 day", count });
const store = (at, terms) => ({ id: `${at}-store`, from: at, to: at, capacity: "unlimited", delay: 1, ...terms });

const twoUsers = (homes, fields) => ({
  nodes: [
    { id: "dam", supply: 1 },
    { id: "homes", demand: 1, priority: homes },
    { id: "fields", demand: 1, priority: fields },
  ],
  links: ["homes", "fields"].map((to) => ({ id: to, from: "dam", to, capacity: "unlimited" })),
});

describe("the proof of an even split does not pass for one by priority", () => {
  const { proof, levels } = solve(twoUsers());

  test.each([
    [[4, 4, 4], 'demand: node "homes" receives 1/2, but its priority requires exactly 1'],
    [[5, 5, 5], 'demand: node "fields" receives 1/2, but its priority requires exactly 0'],
    [[1, 1, 1], 'supply: node "dam" ships 1, but its priority requires exactly 0'],
    [[4, 5, 4], 'priorities: link "homes" is unlimited, yet must be full, as it goes up in the priorities'],
    [[4, 4, 4, 4], "priorities: there are 4 priorities for 3 nodes"],
  ])("with the prices %j", (nodes, fault) => {
    expect(judgeProof({ ...proof, priorities: { source: 0, sink: 5, nodes } }, levels, twoUsers(1, 2))).toBe(fault);
  });
});

test("priority 2 comes before priority 10", () => {
  expect(solve(twoUsers(10, 2)).links.map(({ allocation }) => allocation)).toEqual(["0", "1"]);
});

test("each store keeps its own closing, which no total counts", () => {
  const nodes = ["east", "west"].map((id) => ({ id, supply: "4", demand: "1" }));
  const links = [store("east", { closing: "0.5" }), store("west", { closing: "2.5" })];
  const result = solve({ periods: days(1), nodes, links }, { lot: "0.5" });
  expect(result).toMatchObject({
    total: "2",
    scheduledTotal: "2",
    links: [{ allocation: ["0.5"] }, { allocation: ["2.5"] }],
  });
});

test("what is taken of each opening amount is exact, and is scheduled in its own link's row", () => {
  const barge = (to, opening) => ({ from: "port", to, capacity: "0", delay: 2, opening });
  const nodes = [{ id: "port" }, { id: "east", demand: "2.5" }, { id: "west", demand: "9" }];
  const links = [barge("east", ["1", "3"]), barge("west", ["13/3", "6"])];
  const result = solve({ periods: days(2), nodes, links }, { lot: 1 });
  expect(verify(result)).toEqual({ ok: true });
  expect(result.links).toMatchObject([
    { taken: ["1", "5/2"], scheduledTaken: ["1", "2"] },
    { taken: ["13/3", "6"], scheduledTaken: ["4", "6"] },
  ]);
});
