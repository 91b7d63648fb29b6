// Joins a market's lists, whose rows are each valid, into a Market. Every reader ends here, so each refuses the same.
import { limits } from "../limits.ts";
import { type Fault, InputError, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { TextColumn, TextColumnBuilder } from "../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../support/text-index.ts";
import { refuseFreeCycles } from "./free-cycles.ts";
import { type Market, NODE_FIELDS, type NodeKind, type Nodes } from "./market.ts";
import { defaultLinkId, ID_JOINER, type Settings } from "./market-schema.ts";
import { findScale } from "./wholes.ts";

/** A field that no row has may be left out. */
export type NodeColumns = Pick<Nodes, "id"> & Partial<Nodes>;
export type NodeLists =
  { readonly nodes: NodeColumns } | { readonly suppliers: NodeColumns; readonly demanders: NodeColumns };
/** `from` and `to` hold ids. Any text in `twoWay` is a yes. */
export type LinkColumns = Readonly<
  Record<"from" | "to", TextColumn> &
    Partial<Record<"id" | "capacity" | "operator" | "twoWay" | "cost" | "weight", TextColumn>>
>;

/** One list of nodes, among all the market's nodes. */
interface NodeList {
  readonly kind: NodeKind;
  readonly index: TextIndex;
}

/** Throws an InputError where the rows do not fit together, with places such as `links[3].to`. */
export function assembleMarket(settings: Settings, lists: NodeLists, links: LinkColumns): Market {
  // Only where the nodes report may a supplier or a demander have no amount yet.
  if ("suppliers" in lists && (settings.agents ?? "links") === "links") {
    requireAmounts(lists.suppliers, "suppliers", "supply");
    requireAmounts(lists.demanders, "demanders", "demand");
  }
  return joinLists(settings, lists, links);
}

/** The same for the rows of a result, in which any amount may be unreported. */
export function joinLists(settings: Settings, lists: NodeLists, given: LinkColumns): Market {
  const blank = TextColumn.blank(given.from.length);
  const { capacity = blank, operator = blank, twoWay = blank, cost = blank, weight = blank } = given;
  const id = fillLinkIds(given.id ?? blank, given);
  refuseRepeatedLinkIds(id, given);

  const nodes = joinNodes(lists);
  const supplierCount = "suppliers" in lists ? lists.suppliers.id.length : undefined;
  const ends = findEnds(nodes.id, supplierCount, given);
  const links = { id, ...ends, capacity, operator, twoWay: toFlags(twoWay), cost, weight };
  const market = { settings, supplierCount, nodes, links };
  if (supplierCount === undefined) refuseFreeCycles(market);
  else if (!twoWay.isBlank) {
    const advice = 'list the nodes under "nodes" in place of "suppliers" and "demanders"';
    refuse(`links[${links.twoWay.indexOf(1)}].twoWay`, `a link from a supplier to a demander runs one way; ${advice}`);
  }
  for (const columns of [[nodes.supply, nodes.demand, capacity], [cost], [weight, nodes.weight]]) findScale(columns);
  return market;
}

function requireAmounts(columns: NodeColumns, list: string, field: "supply" | "demand"): void {
  for (let row = 0; row < columns.id.length; row++) {
    if (!columns[field]?.has(row)) refuse(`${list}[${row}].${field}`, "is missing");
  }
}

function joinNodes(lists: NodeLists): Nodes {
  const parts = "nodes" in lists ? [lists.nodes] : [lists.suppliers, lists.demanders];
  const columns = NODE_FIELDS.map((field) => {
    const pieces = parts.map((part) => part[field] ?? TextColumn.blank(part.id.length));
    if (pieces.every(({ isBlank }) => isBlank)) {
      return [field, TextColumn.blank(pieces.reduce((count, { length }) => count + length, 0))];
    }
    return [field, pieces.reduce((joined, piece) => joined.concat(piece))];
  });
  return Object.fromEntries(columns);
}

function toFlags(column: TextColumn): Uint8Array {
  const flags = new Uint8Array(column.length);
  if (!column.isBlank) for (let row = 0; row < flags.length; row++) flags[row] = column.has(row) ? 1 : 0;
  return flags;
}

function fillLinkIds(id: TextColumn, { from, to }: LinkColumns): TextColumn {
  let given = 0;
  while (given < id.length && id.has(given)) given++;
  if (given === id.length) return id;
  const ids = new TextColumnBuilder(id.length);
  ids.writer.reserve(id.bytes.length + from.bytes.length + to.bytes.length + ID_JOINER.length * (id.length + 2));
  for (let link = 0; link < id.length; link++) {
    if (id.has(link)) ids.pushFrom(id, link);
    else {
      ids.writer.writeBytes(from.bytes, from.starts[link], from.starts[link + 1]);
      ids.writer.write(ID_JOINER);
      ids.pushFrom(to, link);
    }
  }
  return ids.finish();
}

function refuseRepeatedLinkIds(ids: TextColumn, { from, to }: LinkColumns): void {
  const index = new TextIndex(ids);
  if (index.repeats.length === 0) return;
  const faults = index.repeats.slice(0, limits.faultsShown + 1).map((link): Fault => {
    const id = ids.at(link);
    const isDefault = id === defaultLinkId(from.at(link), to.at(link));
    const advice = isDefault ? "; links that join the same two nodes need ids of their own" : "";
    const message = `${quote(id)} is repeated: links[${index.findEntry(ids, link)}] has it too${advice}`;
    return { place: `links[${link}].id`, message };
  });
  throw new InputError(faults);
}

function findEnds(
  ids: TextColumn,
  supplierCount: number | undefined,
  links: LinkColumns,
): Record<"from" | "to", Int32Array> {
  const faults: Fault[] = [];
  const indexList = (kind: NodeKind, start: number, end: number): NodeList => {
    const index = new TextIndex(ids, start, end);
    for (const node of index.repeats.slice(0, limits.faultsShown + 1)) {
      const message = `${quote(ids.at(node))} is repeated: ${kind}s[${index.findEntry(ids, node) - start}] has it too`;
      faults.push({ place: `${kind}s[${node - start}].id`, message });
    }
    return { kind, index };
  };
  const tails = indexList(supplierCount === undefined ? "node" : "supplier", 0, supplierCount ?? ids.length);
  const heads = supplierCount === undefined ? tails : indexList("demander", supplierCount, ids.length);

  const from = findNodes(tails, links.from);
  const to = findNodes(heads, links.to);
  for (let link = 0; link < from.length && faults.length <= limits.faultsShown; link++) {
    if (from[link] === NOT_FOUND) {
      faults.push({ place: `links[${link}].from`, message: `unknown ${tails.kind} ${quote(links.from.at(link))}` });
    }
    if (to[link] === NOT_FOUND) {
      faults.push({ place: `links[${link}].to`, message: `unknown ${heads.kind} ${quote(links.to.at(link))}` });
    } else if (from[link] === to[link]) {
      faults.push({ place: `links[${link}].to`, message: `the link runs from ${quote(links.to.at(link))} to itself` });
    }
  }
  if (faults.length > 0) throw new InputError(faults);
  return { from, to };
}

function findNodes({ index }: NodeList, ids: TextColumn): Int32Array {
  const nodes = new Int32Array(ids.length);
  for (let link = 0; link < nodes.length; link++) nodes[link] = index.findEntry(ids, link);
  return nodes;
}
