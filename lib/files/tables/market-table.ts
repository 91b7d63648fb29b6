import { capacitySchema } from "../../market/amount.ts";
import type { Fault } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import type { ReadOptions } from "../options.ts";
import type { Loaded } from "../read-document.ts";
import type { Layout } from "./header.ts";
import { cellPlace, Faults, type Table } from "./table.ts";
import type { Values } from "./values.ts";

export const MARKET_LAYOUT: Layout = {
  titles: {
    id: ["id", "link", "linkid"],
    from: ["from", "supplier"],
    to: ["to", "demander"],
    capacity: ["capacity"],
    supply: ["supply"],
    demand: ["demand"],
    operator: ["operator"],
    "supplier operator": ["supplieroperator"],
    "demander operator": ["demanderoperator"],
  },
  amounts: ["capacity", "supply", "demand"],
  required: [["from", "to", "capacity", "supply", "demand"]],
};

/** The columns that hold the fields of a supplier, and of a demander. */
const SIDES = {
  suppliers: { id: "from", amount: "supply", operator: "supplier operator" },
  demanders: { id: "to", amount: "demand", operator: "demander operator" },
} as const;
type Side = (typeof SIDES)[keyof typeof SIDES];

const SPELL_ALIKE = "spell them alike, or name them apart if they are two";

/** A node, with the indexes of the rows that gave it each of its fields. */
interface NodeRows {
  readonly name: string;
  id: number;
  amount: number | undefined;
  operator: number | undefined;
}

/** One row is one link. A row with only a node and its amount adds that node without a link. */
export function marketFrom(table: Table, values: Values, options: ReadOptions): Loaded {
  const faults = new Faults(table);
  const { id, from, to, capacity, operator, supply, demand } = values;
  const links: Record<string, string>[] = [];
  const linkRows: number[] = [];
  for (let index = 0; index < table.rows.length; index++) {
    const [start, end] = [from[index], to[index]];
    if (start !== undefined && end !== undefined) {
      const link: Record<string, string> = { from: start, to: end };
      if (id[index] !== undefined) link.id = id[index] as string;
      if (capacity[index] !== undefined) link.capacity = capacity[index] as string;
      if (operator[index] !== undefined) link.operator = operator[index] as string;
      links.push(link);
      linkRows.push(index);
      continue;
    }
    const [own, other] = start === undefined ? [demand, supply] : [supply, demand];
    const isNodeAlone =
      (start ?? end) !== undefined &&
      own[index] !== undefined &&
      [other, id, capacity, operator].every((column) => column[index] === undefined);
    if (!isNodeAlone) faults.add(index, start === undefined ? "from" : "to", "is empty; a link needs both its ends");
  }
  const nodes = {
    suppliers: gatherNodes(SIDES.suppliers, table, values, faults),
    demanders: gatherNodes(SIDES.demanders, table, values, faults),
  };
  for (const list of ["suppliers", "demanders"] as const) {
    checkSpellings(SIDES[list], nodes[list], table, values, faults, options);
  }
  checkOperators(table, values, faults);
  faults.throwAny();

  const listOf = (list: keyof typeof SIDES): object[] =>
    nodes[list].map((rows) => ({
      id: rows.name,
      ...(rows.amount !== undefined && { [SIDES[list].amount]: values[SIDES[list].amount][rows.amount] }),
      ...(rows.operator !== undefined && { operator: values[SIDES[list].operator][rows.operator] }),
    }));

  const document = { suppliers: listOf("suppliers"), demanders: listOf("demanders"), links };
  return { document, table: true, locate: locator(table, linkRows, nodes) };
}

/** Made apart from the reading, so that it does not keep every value in memory. */
function locator(
  table: Table,
  linkRows: readonly number[],
  nodes: Record<keyof typeof SIDES, NodeRows[]>,
): Loaded["locate"] {
  return (fault: Fault): Fault => {
    const [, list, number, field] = /^(links|suppliers|demanders)\[(\d+)\](?:\.(\w+))?/.exec(fault.place) ?? [];
    const message = fault.message.replace(/(?<=: )links\[(\d+)\]/, (_, link) => `row ${table.rows[linkRows[link]]}`);
    if (list === undefined) return fault;
    if (list === "links") return { place: cellPlace(table, linkRows[Number(number)], field), message };
    const [side, rows] = [SIDES[list as keyof typeof SIDES], nodes[list as keyof typeof SIDES][Number(number)]];
    const part = field === side.amount ? "amount" : field === "operator" ? "operator" : "id";
    const lacking = `${quote(rows.name)} has no ${side[part]}; give it on one of its rows`;
    return {
      place: cellPlace(table, rows[part] ?? rows.id, side[part]),
      message: rows[part] === undefined ? lacking : message,
    };
  };
}

function isSameAmount(first: string | undefined, second: string | undefined): boolean {
  if (first === second) return true;
  const value = capacitySchema.safeParse(first).data;
  return value !== undefined && value === capacitySchema.safeParse(second).data;
}

function gatherNodes(side: Side, table: Table, values: Values, faults: Faults): NodeRows[] {
  const nodes = new Map<string, NodeRows>();
  const ids = values[side.id];
  const take = (rows: NodeRows, part: "amount" | "operator", index: number): void => {
    const column = values[side[part]];
    if (column[index] === undefined) return;
    rows[part] ??= index;
    const [first, value] = [column[rows[part]] as string, column[index]];
    if (first === value || (part === "amount" && isSameAmount(first, value))) return;
    const clash = `${quote(ids[index] as string)} has the ${side[part]} ${quote(value)} here`;
    const advice = "make them equal, or leave all but one empty";
    faults.add(index, side[part], `${clash}, but ${quote(first)} in row ${table.rows[rows[part]]}; ${advice}`);
  };
  ids.forEach((id, index) => {
    if (id === undefined) return;
    let rows = nodes.get(id);
    if (rows === undefined) {
      rows = { name: id, id: index, amount: undefined, operator: undefined };
      nodes.set(id, rows);
    }
    take(rows, "amount", index);
    take(rows, "operator", index);
  });
  return [...nodes.values()];
}

function lookOf(id: string): string {
  return id.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");
}

/** "RAILCO" beside "railco" would quietly become a second operator, whose links railco's key cannot report. */
function checkOperators(table: Table, values: Values, faults: Faults): void {
  const seen = new Set<string>();
  const byLook = new Map<string, { id: string; index: number }>();
  for (const field of ["operator", SIDES.suppliers.operator, SIDES.demanders.operator]) {
    values[field].forEach((id, index) => {
      if (id === undefined || seen.size === seen.add(id).size) return;
      const twin = byLook.get(lookOf(id));
      if (twin === undefined) byLook.set(lookOf(id), { id, index });
      else
        faults.add(
          index,
          field,
          `${quote(id)} looks like ${quote(twin.id)} in row ${table.rows[twin.index]}; ${SPELL_ALIKE}`,
        );
    });
  }
}

/** A table declares no nodes, so "BASEL" beside "Basel" would quietly become a second one, with the amount again. */
function checkSpellings(
  side: Side,
  nodes: readonly NodeRows[],
  table: Table,
  values: Values,
  faults: Faults,
  options: ReadOptions,
): void {
  const amounts = values[side.amount];
  const byLook = new Map<string, NodeRows>();
  let hasWarned = false;
  for (const node of nodes) {
    const look = lookOf(node.name);
    const twin = byLook.get(look);
    if (twin === undefined) {
      byLook.set(look, node);
      continue;
    }
    const likeness = `${quote(node.name)} looks like ${quote(twin.name)} in row ${table.rows[twin.id]}`;
    if (
      node.amount === undefined ||
      twin.amount === undefined ||
      isSameAmount(amounts[node.amount], amounts[twin.amount])
    ) {
      faults.add(node.id, side.id, `${likeness}; ${SPELL_ALIKE}`);
    } else if (!hasWarned) {
      options.warn?.(`${cellPlace(table, node.id, side.id)}: ${likeness}, but has its own ${side.amount}: read as two`);
      hasWarned = true;
    }
  }
}
