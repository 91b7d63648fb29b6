// Joins a table of links and the tables of its nodes into a market: two lists where every link runs from a supplier
// straight to a demander, and else a network.

import { limits } from "../../limits.ts";
import { assembleMarket, type NodeColumns } from "../../market/assemble.ts";
import type { Market } from "../../market/market.ts";
import { describeExcess, Faults, type Restater, refuse, relocate, restating } from "../../support/input-error.ts";
import { type Phrase, phrase, remedy } from "../../support/phrase.ts";
import { counted, quote } from "../../support/text.ts";
import { TextColumn } from "../../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../../support/text-index.ts";
import type { Field, ReadOptions } from "../options.ts";
import type { Timing } from "../series/load.ts";
import { findIndexes, type Locator, Table } from "../tables/table.ts";
import { dropUnit } from "../tables/units.ts";
import { checkValues } from "./check-values.ts";
import { readLinks } from "./link-rows.ts";
import { checkNodeSpellings, checkOperatorSpellings } from "./look-alikes.ts";
import { checkNodeList, gatherNodes, joinRows, listLinkEnds, NODE_VALUES, SIDES, splitAmounts } from "./node-rows.ts";

type NodeLists = { readonly nodes: Table } | { readonly suppliers: Table; readonly demanders: Table };

export interface LoadedTables {
  readonly market: Market;
  readonly restate: Restater;
}

export async function buildMarket(
  linkTable: Table,
  nodeTables: readonly Table[],
  options: ReadOptions,
  timing?: Timing,
): Promise<LoadedTables> {
  const rows = checkValues(linkTable);
  const lists = nodeTables.map((table) => checkValues(splitAmounts(table, nodeTables.length === 1, options)));
  for (const list of lists) checkNodeList(list);
  checkOperatorSpellings([rows, ...lists], rows.kind === "market", options);
  const hasCapacities = timing?.series.some(({ field }) => field === "capacity");
  const links = readLinks(rows, hasCapacities ? { ...options, assumeUnlimited: false } : options);
  const nodes = timing ? listTimedNodes(rows, links, lists, timing, options) : listNodes(rows, links, lists, options);
  if (Object.values(nodes).some(({ length }) => length > limits.nodes)) {
    refuse("", describeExcess(limits.nodes, "nodes"));
  }

  const locators = Object.entries({ links, ...nodes }).map(([list, { place }]) => [list, place] as const);
  const restate = makeRestater(new Map(locators));
  const settings = {
    ...options.settings?.defaults,
    ...options.settings?.overrides,
    ...(timing && { periods: timing.periods }),
  };
  if ("suppliers" in nodes && (settings.agents ?? "links") === "links") requireAmounts(nodes);
  const columns =
    "nodes" in nodes
      ? { nodes: toNodeColumns(nodes.nodes) }
      : { suppliers: toNodeColumns(nodes.suppliers), demanders: toNodeColumns(nodes.demanders) };
  const linkColumns = { ...Object.fromEntries(links.columns), from: links.column("from"), to: links.column("to") };
  return { market: await restating(restate, () => assembleMarket(settings, columns, linkColumns)), restate };
}

function listNodes(rows: Table, links: Table, lists: readonly Table[], options: ReadOptions): NodeLists {
  const [suppliers, demanders] = SIDES.map(({ amount, kind }) => {
    const sources = lists.filter((list) => list.kind === kind);
    if (rows.has(amount)) sources.push(listLinkEnds(rows, amount));
    if (sources.length > 0 || lists.some((list) => list.kind === "nodes")) return sources;
    return refuse("", `no table has the ${kind}; add one with the columns ${kind.slice(0, -1)} and ${amount}`);
  });
  const declared = lists.filter((list) => list.kind === "nodes");
  const transit = remedy("transit", "true");
  if (!options.transit && declared.length === 0) {
    const two = { suppliers: gatherNodes(joinRows(suppliers)), demanders: gatherNodes(joinRows(demanders)) };
    const isOneWay = links.column("twoWay").isBlank;
    if (lists.length === 0 && !isOneWay) {
      const [link] = findIndexes(links.length, (row) => links.column("twoWay").has(row));
      refuse(
        links.place(link, "twoWay"),
        phrase`a link from a supplier to a demander runs one way; for a network, set ${transit}`,
      );
    }
    if (lists.length === 0 || (isOneWay && runsStraight(links, two))) {
      for (const list of Object.values(two)) checkNodeSpellings(list, 0, options);
      noteHubs(two, transit, options);
      return two;
    }
    options.warn?.("not every link runs from a supplier to a demander, so goods may pass through any node");
  }
  const listed = gatherNodes(joinRows([...declared, ...suppliers, ...demanders]));
  const nodes = addTransitNodes(listed, links, options);
  checkNodeSpellings(nodes, declared.length > 0 ? listed.length : 0, options);
  return { nodes };
}

/** A market with periods is always a network. A node that a series gives an amount need be in no list. */
function listTimedNodes(
  rows: Table,
  links: Table,
  lists: readonly Table[],
  { series }: Timing,
  options: ReadOptions,
): NodeLists {
  const ends = SIDES.filter(({ amount }) => rows.has(amount)).map(({ amount }) => listLinkEnds(rows, amount));
  const none = new Table("nodes", 0, new Map(), () => "");
  const listed = gatherNodes(joinRows([none, ...lists, ...ends]));
  const named = series.filter(({ kind }) => kind === "node").flatMap(({ ids }) => [...new Set(ids.column("id"))]);
  const nodes = addTransitNodes(listed, links, options, new Set([...named, ...named.map(dropUnit)]));
  checkNodeSpellings(nodes, lists.some(({ kind }) => kind === "nodes") ? listed.length : 0, options);
  return { nodes };
}

function runsStraight(links: Table, lists: Record<"suppliers" | "demanders", Table>): boolean {
  return SIDES.every(({ kind, end }) => {
    const index = new TextIndex(lists[kind].column("node"));
    const ends = links.column(end);
    return findIndexes(links.length, (link) => index.findEntry(ends, link) === NOT_FOUND).length === 0;
  });
}

function noteHubs(
  { suppliers, demanders }: Record<"suppliers" | "demanders", Table>,
  transit: Phrase,
  options: ReadOptions,
): void {
  const ids = demanders.column("node");
  const index = new TextIndex(suppliers.column("node"));
  const [hub] = findIndexes(ids.length, (node) => index.findEntry(ids, node) !== NOT_FOUND);
  if (hub === undefined) return;
  options.warn?.(
    phrase`${quote(ids.at(hub))} is both a supplier and a demander, and nothing passes through it; to let goods pass, set ${transit}`,
  );
}

/**
 * Published lists often leave out the nodes that only pass goods on. A name that is a dead end is more likely a slip,
 * and is left to be refused as unknown.
 */
function addTransitNodes(
  listed: Table,
  links: Table,
  options: ReadOptions,
  inSeries: ReadonlySet<string> = new Set(),
): Table {
  const known = new TextIndex(listed.column("node"));
  const twoWay = links.column("twoWay");
  const unlisted = new Map<string, { link: number; end: Field; uses: number; hasIn: boolean; hasOut: boolean }>();
  for (const { end } of SIDES) {
    const ends = links.column(end);
    for (const link of findIndexes(links.length, (link) => known.findEntry(ends, link) === NOT_FOUND)) {
      const node = unlisted.get(ends.at(link)) ?? { link, end, uses: 0, hasIn: false, hasOut: false };
      node.uses++;
      node.hasIn ||= end === "to" || twoWay.has(link);
      node.hasOut ||= end === "from" || twoWay.has(link);
      unlisted.set(ends.at(link), node);
    }
  }
  const added = [...unlisted].filter(
    ([id, { uses, hasIn, hasOut }]) => inSeries.has(id) || (uses > 1 && hasIn && hasOut),
  );
  if (added.length === 0) return listed;
  const passing = added.filter(([id]) => !inSeries.has(id));
  if (passing.length > 0) {
    options.warn?.(
      `${counted(passing.length, "node")}, such as ${quote(passing[0][0])}, in no list of nodes: read as only passing goods on`,
    );
  }
  const columns = new Map([["node" as const, TextColumn.from(added.map(([id]) => id))]]);
  const { place } = links;
  return joinRows([
    listed,
    new Table("nodes", added.length, columns, (at, field) => place(added[at][1].link, field && added[at][1].end)),
  ]);
}

function requireAmounts(lists: Record<"suppliers" | "demanders", Table>): void {
  const faults = new Faults();
  for (const { kind, amount } of SIDES) {
    const list = lists[kind];
    for (const node of findIndexes(list.length, (node) => !list.column(amount).has(node))) {
      faults.add(
        list.place(node, amount),
        `${quote(list.column("node").at(node))} has no ${amount}; give it on one of its rows`,
      );
    }
  }
  faults.throwAny();
}

function toNodeColumns(nodes: Table): NodeColumns {
  return { id: nodes.column("node"), ...Object.fromEntries(NODE_VALUES.map((field) => [field, nodes.column(field)])) };
}

/** A function of its own, so that the closure keeps no columns in memory. */
function makeRestater(locators: ReadonlyMap<unknown, Locator>): Restater {
  return relocate(([list, row, field]) => {
    if (typeof row !== "number") return undefined;
    return locators.get(list)?.(row, field === "id" && list !== "links" ? "node" : (field as Field | undefined));
  });
}
