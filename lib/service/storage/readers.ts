// What the service can read of a version or a round, whichever storage format it has. `openVersion` and `openRound`
// choose the reader. Opening reads nothing.
import type { Cause } from "../../analysis/cause.ts";
import type { Totals } from "../../api/rounds.ts";
import type { RowKind } from "../../market/fields.ts";
import type { Market } from "../../market/market.ts";
import type { TreeRow } from "../../signed/prove-rows.ts";
import type { TreeTop } from "../../signed/seal-round.ts";
import type { Range } from "../ports.ts";
import type { MarketRow, RowKeys } from "./market-rows.ts";
import type { Publication } from "./round-record.ts";
import type { RowLayout, Section } from "./row-layout.ts";

/** In place of an operator's number. */
export const WHOLE_MARKET = -1;
export const NO_TOTALS: Totals = { holds: 0, cut: 0, offered: "0", allocated: "0" };

export interface FoundRow {
  readonly number: number;
  readonly operator: string | null;
  readonly viewers: readonly string[];
}

export interface FoundOperator extends Section {
  readonly number: number;
  /** How many links and nodes it reports for. */
  readonly holds: number;
}

/** A range of rows is a range of the places that row-layout.ts gives them. */
export interface VersionReader {
  readMarket(): Promise<Market>;
  readLayout(): Promise<RowLayout>;
  readRowKeys(range: Range): Promise<RowKeys>;
  readRows(range: Range): Promise<MarketRow[]>;
  /** For a range of the operators' numbers. */
  readOperators(range: Range): Promise<{ id: string; holds: number }[]>;
  findOperator(operator: string): Promise<FoundOperator | undefined>;
  /** An operator's rows, or with no operator all of them. */
  findSection(operator?: string): Promise<Section>;
  findRow(kind: RowKind, id: string): Promise<FoundRow | undefined>;
  /** Only where the blobs have no digests: compares what was read with its other copies, and digests it. */
  crossCheck?(market: Market, layout: RowLayout, previous: Publication | undefined): Promise<string>;
}

/** A row as it is signed, with what it takes to explain it. */
export interface PublishedRow {
  readonly number: number;
  /** Where in the list it was read. */
  readonly place: number;
  readonly row: TreeRow;
  /** Whether a node got all that it asked for. */
  readonly isAtPeak?: boolean;
  readonly cause?: Cause;
}

export interface RoundReader {
  /** Whether damage to its record or its blobs would be noticed. */
  readonly hasDigests: boolean;
  readRows(range: Range): Promise<PublishedRow[]>;
  /** For a range of the operators' numbers, which may begin with WHOLE_MARKET. */
  readTotals(operators: Range, part: keyof Section): Promise<Totals[]>;
  readTreeTop(): Promise<TreeTop>;
  readLeaves(top: TreeTop, chunk: number): Promise<Uint8Array>;
  readLevel(index: number): Promise<string>;
  readResultBytes(range: Range): Promise<Uint8Array>;
  /** A URL of the whole result as plain JSON. */
  linkToResult(): Promise<string>;
}
