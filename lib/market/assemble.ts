// Joins a market's lists, whose rows are each valid, into a Market. Every reader ends here, so each refuses the same.
import { describeRepeat, Faults, refuse } from "../support/input-error.ts";
import { mention, phrase } from "../support/phrase.ts";
import { quote } from "../support/text.ts";
import { TextColumn, TextColumnBuilder } from "../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../support/text-index.ts";
import { checkMarket } from "./check-market.ts";
import { defaultLinkId, fieldNames, ID_JOINER, type LinkField, type NodeKind, ROW_FIELDS } from "./fields.ts";
import { type Links, layOutNodeLists, type Market, type NodeList, type Nodes } from "./market.ts";
import type { Settings } from "./market-schema.ts";

/** Either `nodes`, or `suppliers` and `demanders`. Each has ids. A field that no row has may be left out. */
export type NodeLists = { readonly [List in `${NodeKind}s`]?: NodeColumns };
export type NodeColumns = Partial<Nodes>;

/** `from` and `to` hold ids. */
export type LinkColumns = Readonly<Record<"from" | "to", TextColumn> & Partial<Record<LinkField, TextColumn>>>;

/** Throws an InputError where the rows do not fit together, with places such as `links[3].to`. */
export function assembleMarket(settings: Settings, lists: NodeLists, links: LinkColumns): Market {
  // Only where the nodes report may a supplier or a demander have no amount yet.
  if ((settings.agents ?? "links") === "links") {
    requireAmounts(lists.suppliers, "suppliers", "supply");
    requireAmounts(lists.demanders, "demanders", "demand");
  }
  return joinLists(settings, lists, links);
}

/** The same for the rows of a result, in which any amount may be unreported. */
export function joinLists(settings: Settings, lists: NodeLists, given: LinkColumns): Market {
  const blank = TextColumn.blank(given.from.length);
  const id = fillLinkIds(given.id ?? blank, given);
  refuseRepeatedLinkIds(id, given);
  const parts = (["node", "supplier", "demander"] as const).flatMap((kind) => {
    const columns = lists[`${kind}s`];
    return columns?.id === undefined ? [] : [{ kind, columns, length: columns.id.length }];
  });
  const nodes = joinNodes(parts);
  const nodeLists = layOutNodeLists(parts.map(({ kind, length }) => [kind, length]));
  const columns = Object.fromEntries(fieldNames(ROW_FIELDS.link).map((field) => [field, given[field] ?? blank]));
  const links = { ...columns, id, ...findEnds(settings, nodes.id, nodeLists, { ...given, id }) } as Links;
  const market = { settings, nodeLists, nodes, links };
  checkMarket(market);
  return market;
}

function requireAmounts(columns: NodeColumns | undefined, list: string, field: "supply" | "demand"): void {
  for (let row = 0; row < (columns?.id?.length ?? 0); row++) {
    if (!columns?.[field]?.has(row)) refuse([list, row, field], "is missing");
  }
}

function joinNodes(parts: readonly { columns: NodeColumns; length: number }[]): Nodes {
  const columns = fieldNames(ROW_FIELDS.node).map((field) => [
    field,
    TextColumn.join(parts.map(({ columns, length }) => columns[field] ?? TextColumn.blank(length))),
  ]);
  return Object.fromEntries(columns);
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
  const faults = new Faults();
  for (const link of index.repeats) {
    const id = ids.at(link);
    const isDefault = id === defaultLinkId(from.at(link), to.at(link));
    const advice = isDefault ? "; links that join the same two nodes need ids of their own" : "";
    faults.add(
      ["links", link, "id"],
      phrase`${describeRepeat(id, mention(["links", index.findEntry(ids, link)]))}${advice}`,
    );
  }
  faults.throwAny();
}

function findEnds(
  { periods }: Settings,
  ids: TextColumn,
  nodeLists: readonly NodeList[],
  links: LinkColumns & Pick<Links, "id">,
): Record<"from" | "to", Int32Array> {
  const faults = new Faults();
  const [tails, heads = tails] = nodeLists.map(({ kind, start, end }) => {
    const index = new TextIndex(ids, start, end);
    for (const node of index.repeats) {
      const first = mention([`${kind}s`, index.findEntry(ids, node) - start]);
      faults.add([`${kind}s`, node - start, "id"], describeRepeat(ids.at(node), first));
    }
    return { kind, index };
  });
  const from = findNodes(tails.index, links.from);
  const to = findNodes(heads.index, links.to);
  for (let link = 0; link < from.length; link++) {
    if (from[link] === NOT_FOUND) {
      faults.add(["links", link, "from"], `unknown ${tails.kind} ${quote(links.from.at(link))}`);
    }
    if (to[link] === NOT_FOUND) {
      faults.add(["links", link, "to"], `unknown ${heads.kind} ${quote(links.to.at(link))}`);
    } else if (from[link] === to[link] && !links.delay?.has(link)) {
      const loop = `runs from ${quote(links.to.at(link))} to itself`;
      if (periods === undefined) faults.add(["links", link, "to"], `the link ${loop}`);
      else
        faults.add(
          ["links", link, "delay"],
          `link ${quote(links.id.at(link))} ${loop}, so it is a store, and needs a delay of 1`,
        );
    }
  }
  faults.throwAny();
  return { from, to };
}

function findNodes(index: TextIndex, ids: TextColumn): Int32Array {
  const nodes = new Int32Array(ids.length);
  for (let link = 0; link < nodes.length; link++) nodes[link] = index.findEntry(ids, link);
  return nodes;
}
