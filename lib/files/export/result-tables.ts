// A whole result as tables, straight from its columns.

import { hasTwoLists } from "../../market/market.ts";
import { REASONS } from "../../market/result-schema.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { TextColumn } from "../../support/text-column.ts";
import { DIRECTIONS, type ExportColumn, type ExportTable, REASON_WORDS } from "./tables.ts";

const unlessBlank = (column: ExportColumn): ExportColumn[] => (column.texts.isBlank ? [] : [column]);

/** One row a link. With suppliers and demanders it reads back as the market of those links. */
export function resultLinkTable({ market, flows, allocation, reason, lots }: Clearing): ExportTable {
  const { nodes, links } = market;
  const endAmounts: ExportColumn[] = [
    { title: "supply", texts: nodes.supply, entries: links.from, isAmount: true },
    { title: "demand", texts: nodes.demand, entries: links.to, isAmount: true },
  ];
  const directions: ExportColumn[] = [
    { title: "direction", texts: TextColumn.from(DIRECTIONS), entries: flows.reversed },
    { title: "two way", texts: TextColumn.from(["", "yes"]), entries: links.twoWay.toFlags() },
  ];
  const columns: ExportColumn[] = [
    { title: "id", texts: links.id },
    { title: "from", texts: nodes.id, entries: links.from },
    { title: "to", texts: nodes.id, entries: links.to },
    { title: "capacity", texts: links.capacity, isAmount: true },
    { title: "allocation", texts: allocation, isAmount: true, isRounded: true },
    ...(lots === undefined ? [] : [{ title: "scheduled", texts: lots.scheduled, isAmount: true }]),
    { title: "reason", texts: TextColumn.from(REASONS), entries: reason },
    ...(hasTwoLists(market) ? endAmounts : []),
    ...(!links.twoWay.isBlank ? directions : []),
    ...unlessBlank({ title: "cost", texts: links.cost, isAmount: true }),
    ...unlessBlank({ title: "weight", texts: links.weight, isAmount: true }),
    {
      title: "why",
      texts: TextColumn.from(REASONS.map((name) => REASON_WORDS[name])),
      entries: reason,
      isForWorkbook: true,
    },
  ];
  return { name: "Links", length: links.id.length, columns };
}

/** One row a node. */
export function resultNodeTable({ market: { nodes, nodeLists }, shipped, received }: Clearing): ExportTable {
  const { length } = nodes.id;
  const pickSide = (texts: TextColumn, isSupplier: boolean): TextColumn => {
    if (!hasTwoLists({ nodeLists })) return texts;
    const { start, end } = nodeLists[isSupplier ? 0 : 1];
    return texts.pick(Int32Array.from({ length }, (_, node) => (node >= start && node < end ? node : -1)));
  };
  const columns: ExportColumn[] = [
    { title: "node", texts: nodes.id },
    { title: "supply", texts: nodes.supply, isAmount: true },
    { title: "demand", texts: nodes.demand, isAmount: true },
    { title: "shipped", texts: pickSide(shipped, true), isAmount: true, isRounded: true },
    { title: "received", texts: pickSide(received, false), isAmount: true, isRounded: true },
    ...unlessBlank({ title: "weight", texts: nodes.weight, isAmount: true }),
  ];
  return { name: "Nodes", length, columns };
}
