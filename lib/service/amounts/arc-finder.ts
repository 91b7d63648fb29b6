// Finds the rows and the arcs of some links and nodes by their ids. The rows may be a whole market or any run of one,
// and their arcs are numbered as market/arcs.ts says.
import { arcField, arcRow, demandArc, type RowCounts } from "../../market/arcs.ts";
import type { RowKind } from "../../market/fields.ts";
import { ByteWriter } from "../../support/byte-writer.ts";
import { TextColumn } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import { ROW_KINDS, type RowKeys } from "../storage/market-rows.ts";
import type { ReportRow } from "../storage/report-log.ts";

type AmountKind = ReportRow[0];

const KIND_BY_FIELD = { capacity: "link", supply: "supplier", demand: "demander" } as const;

/** The rows of each kind must stand together. Nothing is indexed until it is asked for. */
export class ArcFinder implements RowCounts {
  readonly rows: RowKeys;
  readonly linkCount: number;
  readonly nodeCount: number;
  private readonly indexes: Partial<Record<RowKind, TextIndex>> = {};
  private readonly isNetwork: boolean;

  constructor(rows: RowKeys) {
    this.rows = rows;
    this.linkCount = rows.kind.lastIndexOf(ROW_KINDS.indexOf("link")) + 1;
    this.nodeCount = rows.kind.length - this.linkCount;
    this.isNetwork = rows.kind.at(-1) === ROW_KINDS.indexOf("node");
  }

  /** In a network, a supplier or a demander is one of the nodes. */
  private indexFor(given: RowKind): TextIndex {
    const kind = given !== "link" && this.isNetwork ? "node" : given;
    if (this.indexes[kind] === undefined) {
      const { id, kind: kinds } = this.rows;
      const number = ROW_KINDS.indexOf(kind);
      this.indexes[kind] = new TextIndex(id, Math.max(0, kinds.indexOf(number)), kinds.lastIndexOf(number) + 1);
    }
    return this.indexes[kind];
  }

  /** NOT_FOUND unless there is such a row, and its operator is the one at an index of `operators`. */
  private findHeldArc(kind: AmountKind, row: number, operators: TextColumn, index: number): number {
    if (row === NOT_FOUND || !this.rows.operator.equals(row, operators, index)) return NOT_FOUND;
    return kind === "demander" ? demandArc(this, row - this.linkCount) : row;
  }

  /** The row with the kind and the id of one of some other rows, or NOT_FOUND. */
  findRow(others: RowKeys, other: number): number {
    return this.indexFor(ROW_KINDS[others.kind[other]]).findEntry(others.id, other);
  }

  /** Returns a function that finds the arc of a report's row, or NOT_FOUND where the operator does not hold it. */
  forOperator(operator: string): (kind: AmountKind, id: string) => number {
    const holder = TextColumn.from([operator]);
    // One buffer for all ids, as encoding each into a new one would cost more than finding it.
    const writer = new ByteWriter();
    return (kind, id) => {
      writer.length = 0;
      writer.write(id);
      return this.findHeldArc(kind, this.indexFor(kind).findBytes(writer.bytes(), 0, writer.length), holder, 0);
    };
  }

  /** The arc that an arc of another version has become, or NOT_FOUND where it is gone or has another operator. */
  follow(others: ArcFinder, arc: number): number {
    const [kind, other] = [KIND_BY_FIELD[arcField(others, arc)], arcRow(others, arc)];
    const { id, operator } = others.rows;
    return this.findHeldArc(kind, this.indexFor(kind).findEntry(id, other), operator, other);
  }
}
