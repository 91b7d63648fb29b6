import { defaultLinkId } from "../../legacy/market/market.ts";
import type { Fault } from "../../support/input-error.ts";
import type { ReadOptions } from "../options.ts";
import type { Loaded } from "../read-document.ts";
import { TOTAL } from "./collector.ts";
import type { Layout } from "./header.ts";
import { cellPlace, Faults, type Table } from "./table.ts";
import type { Values } from "./values.ts";

export const REPORTS_LAYOUT: Layout = {
  titles: {
    link: ["link", "linkid", "id"],
    from: ["from"],
    to: ["to"],
    capacity: ["capacity"],
    supplier: ["supplier"],
    supply: ["supply"],
    demander: ["demander"],
    demand: ["demand"],
  },
  amounts: ["capacity", "supply", "demand"],
  required: [
    ["link", "capacity"],
    ["from", "to", "capacity"],
    ["supplier", "supply"],
    ["demander", "demand"],
  ],
  // Passed over like other extra columns, these would make a planned outage begin at once, or never end.
  refused: {
    titles: ["effectiveat", "effectivefrom", "expiresat", "expires", "validfrom", "validuntil", "until"],
    advice: "a date belongs to a whole report, not to a row; remove the column, and give the date as you report",
  },
};

const LINKS = [["link", "capacity"]] as const;
const NODES = [
  ["supplier", "supply"],
  ["demander", "demand"],
] as const;

/** A link may be called "Total", so the last row is a total only if it also holds the sum of those above it. */
function isTotal(label: string | undefined, amounts: readonly (string | undefined)[]): boolean {
  if (!TOTAL.test(label ?? "") || amounts.length < 3) return false;
  const sum = amounts.slice(0, -1).reduce((total, amount) => total + (Number(amount) || 0), 0);
  return Math.abs(Number(amounts.at(-1)) - sum) <= 1e-9 * sum;
}

/** One row reports one link or, in a table without capacities, a supplier or a demander. */
export function reportsFrom(table: Table, values: Values, options: ReadOptions): Loaded {
  const faults = new Faults(table);
  const reports: Record<string, string>[] = [];
  const reportRows: number[] = [];
  const agents = table.columns.has("capacity") ? LINKS : NODES;
  const idOf = (agent: string, index: number): string | undefined => {
    const [id, from, to] = [values[agent][index], values.from[index], values.to[index]];
    return id ?? (agent === "link" && from !== undefined && to !== undefined ? defaultLinkId(from, to) : undefined);
  };
  const last = table.rows.length - 1;
  const hasTotal = agents.some(([agent, field]) => isTotal(values[agent][last], values[field]));
  if (hasTotal) options.warn?.(`${cellPlace(table, last)} is left out as a row of totals`);
  for (let index = 0; index < table.rows.length - Number(hasTotal); index++) {
    for (const [agent, field] of agents) {
      const [id, amount] = [idOf(agent, index), values[field][index]];
      if (id !== undefined && amount !== undefined) {
        reports.push({ [agent]: id, [field]: amount });
        reportRows.push(index);
      } else if (id !== undefined) {
        faults.add(index, field, `is empty; write 0 for no ${field}, or remove the row to leave it as it is`);
      } else if (amount !== undefined) faults.add(index, agent, `is empty; say which ${agent} this ${field} is for`);
    }
  }
  faults.throwAny();

  const locate = (fault: Fault): Fault => {
    const [, number, field] = /^reports\[(\d+)\](?:\.(\w+))?/.exec(fault.place) ?? [];
    if (number === undefined) return fault;
    const message = fault.message.replace(/reports\[(\d+)\]/, (_, other) => `row ${table.rows[reportRows[other]]}`);
    return { place: cellPlace(table, reportRows[Number(number)], field), message };
  };
  return { document: { reports }, table: true, locate };
}
