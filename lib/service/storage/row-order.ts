// Rows are numbered links first, then suppliers, then demanders. Every stored list of a market's rows has them in that
// order, and then once more by operator, so that the whole market and each operator's part are both one range of it.
import type { Market } from "../../legacy/market/market.ts";
import type { Network } from "../../legacy/market/network.ts";
import type { Range } from "../ports.ts";

export type Kind = "link" | "supplier" | "demander";

/** Where in the lists someone's rows are. */
export interface Section {
  readonly links: Range;
  readonly nodes: Range;
}

export interface RowOrder {
  /** By place in a list, the row's number. */
  readonly order: Int32Array;
  readonly operators: readonly (Section & { readonly id: string })[];
  /** Who may see a row. Where the nodes are the agents, a link is seen from both of its ends. */
  readonly viewersOf: (row: number) => string[];
}

export function orderRows({ agents, links, suppliers, demanders }: Market, { from, to }: Network): RowOrder {
  const nodes = [...suppliers, ...demanders];
  const viewersOf = (row: number): string[] => {
    const isLink = row < links.length;
    if (isLink && agents === "nodes") {
      const [first, second] = [nodes[from[row]].operator, nodes[to[row]].operator];
      return (first === second ? [first] : [first, second]).filter((operator) => operator !== undefined);
    }
    const { operator } = isLink ? links[row] : nodes[row - links.length];
    return operator === undefined ? [] : [operator];
  };

  const rowCount = links.length + nodes.length;
  const rowsOf = new Map<string, number[]>();
  let length = rowCount;
  for (let row = 0; row < rowCount; row++) {
    for (const operator of viewersOf(row)) {
      const rows = rowsOf.get(operator);
      if (rows === undefined) rowsOf.set(operator, [row]);
      else rows.push(row);
      length++;
    }
  }

  const order = new Int32Array(length).map((_, place) => place);
  let end = rowCount;
  const operators = Array.from(rowsOf, ([id, rows]) => {
    const start = end;
    const middle = start + rows.findLastIndex((row) => row < links.length) + 1;
    order.set(rows, start);
    end += rows.length;
    return { id, links: { start, end: middle }, nodes: { start: middle, end } };
  });
  return { order, operators, viewersOf };
}

export function sizeOf({ start, end }: Range): number {
  return end - start;
}
