import type { RoundRow } from "../../client/round-rows.ts";
import type { Reason } from "../../lib/legacy/market/result.ts";
import { toNumber } from "../format.ts";
import { Amount, Meter, Name } from "../parts/figures.tsx";
import { Badge, type Tone } from "../parts/states.tsx";
import type { Column } from "../parts/table.tsx";

export type Explained = RoundRow & { readonly explanation?: unknown };

export const REASON_BADGES: Record<Reason, readonly [Tone, string]> = {
  full: ["full", "Full"],
  shared: ["cut", "Cut"],
  unused: ["plain", "Unused"],
  unreported: ["plain", "Not reported"],
};

function readFigures(row: RoundRow): { offered: string | null; got: string } {
  if (row.kind === "link") return { offered: row.capacity, got: row.allocation };
  return row.kind === "supplier"
    ? { offered: row.supply, got: row.shipped }
    : { offered: row.demand, got: row.received };
}

function findReason(row: RoundRow): Reason {
  if (row.kind === "link") return row.reason;
  const { offered, got } = readFigures(row);
  return offered === null ? "unreported" : toNumber(got) < toNumber(offered) ? "shared" : "full";
}

/** Allocation against capacity, with the reason, for links or for nodes. */
export function allocationColumns<Row extends Explained>(
  agents: "links" | "nodes" | "both",
  { unit, lot }: { readonly unit?: string; readonly lot?: string },
): (Column<Row> | false)[] {
  const inUnit = unit === undefined ? "" : ` (${unit})`;
  return [
    { title: agents === "links" ? "Link" : "Node", cell: (row) => <Name of={row} /> },
    {
      title: `${agents === "links" ? "Capacity" : "Amount"}${inUnit}`,
      cell: (row) => <Amount value={readFigures(row).offered} />,
      kind: "number",
    },
    {
      title: `Allocation${inUnit}`,
      cell: (row) => (
        <strong class="metered">
          <Meter {...readFigures(row)} />
          <Amount value={readFigures(row).got} />
        </strong>
      ),
      kind: "number",
    },
    agents === "links" &&
      lot !== undefined && {
        title: "In whole lots",
        cell: (row: RoundRow) => <Amount value={(row.kind === "link" && row.scheduled) || null} />,
        kind: "number",
      },
    {
      title: "Why",
      cell: (row) => {
        const [tone, words] = REASON_BADGES[findReason(row)];
        return (
          <>
            <Badge tone={tone}>{words}</Badge> {typeof row.explanation === "string" && row.explanation}
          </>
        );
      },
      kind: "wide",
    },
  ];
}
