// What a person could misread in a clearing's figures, as sentences.
import { compare } from "../market/fraction.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FlowSum, showAmount } from "./summary-sums.ts";

export function listNotes(clearing: Clearing): string[] {
  return [noteSelfService(clearing)].filter((note) => note !== undefined);
}

function noteSelfService({ network, flows }: Clearing): string | undefined {
  const sum = new FlowSum();
  for (let node = 0; node < network.layout.nodeCopies; node++) {
    if (!(network.supply[node] > 0 && network.demand[node] > 0)) continue;
    const [shipped, received] = [flows.shipped(node), flows.received(node)];
    sum.add(compare(shipped, received) < 0 ? shipped : received);
  }
  if (sum.value.numerator === 0n) return undefined;
  return `Of the total, ${showAmount(network, sum.value)} is nodes serving themselves, and crosses no link.`;
}
