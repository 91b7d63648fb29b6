// Every stored list of a market's rows has them in the order of their numbers, and then once more by operator. So the
// whole market and each operator's part are both one range of it, and the same range in every list of one version.
// A row's index in such a list is its place.
import type { RowCounts } from "../../market/arcs.ts";
import { groupBy } from "../../support/group-by.ts";
import type { TextColumn } from "../../support/text-column.ts";
import { TextIndex } from "../../support/text-index.ts";
import type { Range } from "../ports.ts";

/** Where in the lists someone's rows are. The nodes follow the links. */
export interface Section {
  readonly links: Range;
  readonly nodes: Range;
}

/** By row, the one or two operators that may see it. */
export type Viewers = Readonly<Record<"viewer" | "otherViewer", TextColumn>>;

/** By operator number: its section, and how many of the rows there it holds. */
export type Operators = { readonly id: TextColumn } & Readonly<
  Record<"start" | "firstNode" | "end" | "holds", Int32Array>
>;

export interface RowLayout {
  /** By place in a list, the row's number. */
  readonly order: Int32Array;
  readonly operators: Operators;
}

export function sizeOf({ start, end }: Range): number {
  return end - start;
}

export function countSection({ links, nodes }: Section): RowCounts {
  return { linkCount: sizeOf(links), nodeCount: sizeOf(nodes) };
}

export function spanSection({ links, nodes }: Section): Range {
  return { start: links.start, end: nodes.end };
}

export function sectionAt({ start, firstNode, end }: Operators, operator: number): Section {
  const middle = firstNode[operator];
  return { links: { start: start[operator], end: middle }, nodes: { start: middle, end: end[operator] } };
}

/** `holders` has each row's own operator, which is one of its viewers. */
export function layOutRows(holders: TextColumn, { viewer, otherViewer }: Viewers, linkCount: number): RowLayout {
  const rowCount = holders.length;
  const viewers = viewer.concat(otherViewer);
  const { ids, numbers } = numberOperators(viewers, rowCount);
  const { start: bounds, items } = groupBy(ids.length, numbers);

  const order = new Int32Array(rowCount + items.length);
  for (let row = 0; row < rowCount; row++) order[row] = row;
  for (let at = 0; at < items.length; at++) order[rowCount + at] = items[at] >> 1;
  const places = bounds.map((bound) => rowCount + bound);
  const [start, end] = [places.subarray(0, -1), places.subarray(1)];
  const [firstNode, holds] = [start.slice(), new Int32Array(ids.length)];
  for (let operator = 0; operator < ids.length; operator++) {
    for (const row of order.subarray(start[operator], end[operator])) {
      if (row < linkCount) firstNode[operator]++;
      if (holders.equals(row, ids, operator)) holds[operator]++;
    }
  }
  return { order, operators: { id: ids, start, firstNode, end, holds } };
}

/** Numbers the operators as they first appear. Each row has two entries of `numbers`, where -1 is nobody. */
function numberOperators(viewers: TextColumn, rowCount: number): { ids: TextColumn; numbers: Int32Array } {
  const index = new TextIndex(viewers);
  const numberByIndex = new Int32Array(viewers.length).fill(-1);
  const numbers = new Int32Array(2 * rowCount).fill(-1);
  const firstIndexes: number[] = [];
  for (let entry = 0; entry < numbers.length; entry++) {
    const at = (entry >> 1) + (entry & 1) * rowCount;
    if (!viewers.has(at)) continue;
    const first = index.findEntry(viewers, at);
    if (numberByIndex[first] < 0) numberByIndex[first] = firstIndexes.push(first) - 1;
    numbers[entry] = numberByIndex[first];
  }
  return { ids: viewers.pick(firstIndexes), numbers };
}
