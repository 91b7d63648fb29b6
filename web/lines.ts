// A round's rows as the tables show them: one line for each capacity, supply or demand.
import type { RoundRow } from "../lib/api/round-rows.ts";
import type { AgentKind } from "../lib/files/report-rows.ts";
import type { Terms } from "../lib/market/fields.ts";
import type { Allocation, Reason } from "../lib/market/result-schema.ts";
import { sumAmounts, toNumber } from "./format.ts";

export interface Line extends Terms, Partial<Pick<Allocation, "from" | "to" | "reversed" | "scheduled">> {
  readonly kind: AgentKind;
  readonly id: string;
  /** The index of the row that it comes from. */
  readonly row: number;
  readonly offered: string | null;
  readonly got: string;
  readonly outcome: Reason;
  readonly explanation?: string;
  /** Since the round before. Null if the line is new. */
  readonly change?: { readonly by: string; readonly hasTurned: boolean } | null;
}

export type Side = "links" | "nodes";
export type SortKey = "id" | "offered" | "got" | "change" | "outcome";

export interface LineQuery {
  readonly search?: string;
  readonly outcome?: Reason | "changed";
  readonly order?: { readonly by: SortKey; readonly isDescending: boolean };
}

export interface Selection {
  readonly lines: readonly Line[];
  readonly totals: Totals;
}

export interface Totals {
  readonly count: number;
  /** Whether there are both supplies and demands. */
  readonly isMixed: boolean;
  readonly offered: string;
  readonly got: string;
  readonly change: string;
}

const BY_NAME = new Intl.Collator("en", { numeric: true });

/** A network's node has a line for its supply and one for its demand, if it has them. */
export function toLines(row: RoundRow, index: number): Line[] {
  if (row.kind === "link") {
    return [{ ...row, row: index, offered: row.capacity, got: row.allocation, outcome: row.reason }];
  }
  const makeLine = (kind: AgentKind, offered: string | null | undefined, got = "0"): Line[] => {
    if (offered === undefined) return [];
    const isShort =
      offered !== null && got !== offered && (!offered.includes("/") || toNumber(offered) - toNumber(got) > 1e-9);
    const outcome = offered === null ? "unreported" : isShort ? "shared" : "full";
    return [{ ...row, kind, row: index, offered, got, outcome }];
  };
  return [...makeLine("supplier", row.supply, row.shipped), ...makeLine("demander", row.demand, row.received)];
}

export function compareWithEarlier(line: Line, earlier: Line | undefined): Line["change"] {
  if (earlier === undefined) return null;
  const hasTurned = line.reversed !== earlier.reversed && line.got !== "0" && earlier.got !== "0";
  return { by: sumAmounts([line.got, `-${earlier.got}`]), hasTurned };
}

export function selectLines(all: readonly Line[], { search, outcome, order }: LineQuery): Selection {
  const hasChanged = ({ change }: Line): boolean =>
    change === null || (change !== undefined && (change.by !== "0" || change.hasTurned));
  const hasOutcome = (line: Line): boolean => (outcome === "changed" ? hasChanged(line) : line.outcome === outcome);
  const wanted = search?.toLowerCase() ?? "";
  const matches = ({ id, from, to }: Line): boolean =>
    [id, from, to].some((text) => text?.toLowerCase().includes(wanted));
  const lines = all.filter((line) => (!outcome || hasOutcome(line)) && (!search || matches(line)));
  const totals = {
    count: lines.length,
    isMixed: lines.some(({ kind }) => kind !== lines[0].kind),
    offered: sumAmounts(lines.map(({ offered }) => offered ?? "0")),
    got: sumAmounts(lines.map(({ got }) => got)),
    change: sumAmounts(lines.flatMap(({ change, got }) => (change === null ? got : (change?.by ?? [])))),
  };
  return { lines: order ? sortLines(lines, order) : lines, totals };
}

function sortLines(lines: Line[], { by, isDescending }: NonNullable<LineQuery["order"]>): Line[] {
  const sign = isDescending ? -1 : 1;
  if (by === "id" || by === "outcome") return lines.sort((a, b) => sign * BY_NAME.compare(a[by], b[by]));
  const keyed = lines.map((line) => ({ line, key: toNumber(by === "change" ? (line.change?.by ?? null) : line[by]) }));
  return keyed.sort((a, b) => (a.key === b.key ? 0 : sign * (a.key - b.key))).map(({ line }) => line);
}
