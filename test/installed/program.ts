// A user's program. It is compiled against the installed package.
import {
  type Allocation,
  type Decomposition,
  decompose,
  type Explanation,
  explain,
  type MarketInput,
  type Reasons,
  type Result,
  reasons,
  solve,
  verify,
} from "edgefair";
import { Client, type Receipt } from "edgefair/client";

const market: MarketInput = {
  suppliers: [{ id: "port", supply: 7 }],
  demanders: [{ id: "depot", demand: "10" }],
  links: ["barge", "rail", "road"].map((id) => ({ id, from: "port", to: "depot", capacity: "unlimited" })),
};
const result: Result = solve(market);
const first: Allocation = result.links[0];

export function misuse(): number {
  // @ts-expect-error: there is no such rule
  solve(market, { rule: "proportional" });
  // @ts-expect-error: amounts are text
  return first.allocation;
}

export function fromFile(text: string): [Result, Explanation, Reasons, Decomposition] {
  const untyped = JSON.parse(text);
  return [solve(untyped), explain(untyped, "barge"), reasons(untyped), decompose(untyped)];
}

const client = new Client({ url: "http://127.0.0.1:9", key: "unused" });
const send = (): Promise<Receipt> => client.market("rhine").report([{ link: "barge", capacity: "4" }]);

console.log(result.levels[first.level ?? 0], verify(result).ok, typeof send);
