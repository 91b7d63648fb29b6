// A cell is an amount that can be reported. Each row has two: its capacity or supply, and its demand.

import { ByteWriter } from "../../support/byte-writer.ts";
import { TextColumn } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import { ROW_KINDS, type RowKeys, type RowKind } from "../storage/market-rows.ts";
import type { ReportRow } from "../storage/report-log.ts";

type AmountKind = ReportRow[0];

export const AMOUNT = 0;
export const DEMAND = 1;

export function toCell(row: number, side: number): number {
  return 2 * row + side;
}

export function rowOfCell(cell: number): number {
  return cell >> 1;
}

export function sideOfCell(cell: number): number {
  return cell & 1;
}

export function countCells({ kind }: RowKeys): number {
  return 2 * kind.length;
}

/** Finds rows and cells by id. The rows of each kind must stand together. Nothing is indexed until it is asked for. */
export class CellFinder {
  private readonly rows: RowKeys;
  private readonly indexes: Partial<Record<RowKind, TextIndex>> = {};
  private readonly hasNodes: boolean;

  constructor(rows: RowKeys) {
    this.rows = rows;
    this.hasNodes = rows.kind.at(-1) === ROW_KINDS.indexOf("node");
  }

  /** In a network, a supplier or a demander is one of the nodes. */
  private indexFor(given: RowKind): TextIndex {
    const kind = given !== "link" && this.hasNodes ? "node" : given;
    if (this.indexes[kind] === undefined) {
      const { id, kind: kinds } = this.rows;
      const number = ROW_KINDS.indexOf(kind);
      this.indexes[kind] = new TextIndex(id, Math.max(0, kinds.indexOf(number)), kinds.lastIndexOf(number) + 1);
    }
    return this.indexes[kind];
  }

  /** The row with the kind and the id of one of some other rows, or NOT_FOUND. */
  findRow(others: RowKeys, other: number): number {
    return this.indexFor(ROW_KINDS[others.kind[other]]).findEntry(others.id, other);
  }

  /** Returns a function that finds the cell of a report's row, or NOT_FOUND where the operator does not hold it. */
  forOperator(operator: string): (kind: AmountKind, id: string) => number {
    const holder = TextColumn.from([operator]);
    // One buffer for all ids, as encoding each into a new one would cost more than finding it.
    const writer = new ByteWriter();
    return (kind, id) => {
      writer.length = 0;
      writer.write(id);
      const row = this.indexFor(kind).findBytes(writer.bytes(), 0, writer.length);
      if (row === NOT_FOUND || !this.rows.operator.equals(row, holder, 0)) return NOT_FOUND;
      return toCell(row, kind === "demander" ? DEMAND : AMOUNT);
    };
  }

  /** The cell that a cell of another version has become, or NOT_FOUND where it is gone or has another operator. */
  follow(others: RowKeys, cell: number): number {
    const [other, side] = [rowOfCell(cell), sideOfCell(cell)];
    const isLink = ROW_KINDS[others.kind[other]] === "link";
    const row = this.indexFor(isLink ? "link" : side === DEMAND ? "demander" : "supplier").findEntry(others.id, other);
    return row !== NOT_FOUND && this.rows.operator.equals(row, others.operator, other) ? toCell(row, side) : NOT_FOUND;
  }
}
