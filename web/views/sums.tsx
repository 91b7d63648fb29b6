// What the tables of sums share: history, and allocations by operator.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { HistoryEntry } from "../../client/index.ts";
import { withCommas } from "../../lib/support/text.ts";
import { withUnit } from "../format.ts";
import type { Agents } from "../holdings.ts";
import type { Side } from "../lines.ts";
import { Choice } from "../parts/fields.tsx";
import { Amount, Metered } from "../parts/figures.tsx";
import type { Column } from "../parts/table.tsx";

type Sums = Pick<HistoryEntry, "offered" | "allocated" | "cut" | "holds">;

const SIDES = [
  ["links", "Links"],
  ["nodes", "Supplies and demands"],
] as const;

/** Links and nodes are never added together. Where there are both, this also gives the control that picks one. */
export function useSide(agents: Agents, first: Side = "links"): [Side, VNode | false] {
  const [side, setSide] = useState<Side>();
  if (agents !== "both") return [agents, false];
  return [
    side ?? first,
    <Choice
      key="side"
      label="Show"
      compact
      choices={SIDES}
      value={side ?? first}
      onChange={(chosen) => setSide(chosen as Side)}
    />,
  ];
}

export function listSumColumns<Row extends Sums>(settings: { readonly unit?: string | null }): Column<Row>[] {
  return [
    { title: withUnit("Offered", settings), cell: ({ offered }) => <Amount value={offered} />, kind: "number" },
    {
      title: withUnit("Allocated", settings),
      cell: ({ offered, allocated }) => <Metered got={allocated} offered={offered} />,
      kind: "number",
    },
    { title: "Not in full", cell: ({ cut, holds }) => `${withCommas(cut)} of ${withCommas(holds)}`, kind: "number" },
  ];
}
