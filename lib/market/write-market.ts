import { type Field, flagField, RowList, writeJsonDocument } from "../support/row-list.ts";
import { type Market, marketFormat, NODE_FIELDS } from "./market.ts";

/** The fields that say which link a row is, and what it joins. */
export function linkEndFields({ nodes, links }: Market): Field[] {
  return [
    { name: "id", texts: links.id },
    { name: "from", texts: nodes.id, entries: links.from },
    { name: "to", texts: nodes.id, entries: links.to },
  ];
}

/** The fields that only the admin sets. */
export function linkTermFields({ links }: Market): Field[] {
  return [
    flagField("twoWay", links.twoWay),
    { name: "cost", texts: links.cost },
    { name: "weight", texts: links.weight },
  ];
}

/** The market as JSON in chunks, which reads back as the same market. */
export function writeMarketJson(market: Market): Generator<Uint8Array> {
  const { settings, supplierCount, nodes, links } = market;
  const nodeFields = NODE_FIELDS.map((name) => ({ name, texts: nodes[name] }));
  const listNodes = (start: number, end: number): RowList => new RowList(nodeFields, start, end);
  const linkFields = [
    ...linkEndFields(market),
    { name: "capacity", texts: links.capacity },
    { name: "operator", texts: links.operator },
    ...linkTermFields(market),
  ];
  const { format: _given, ...rest } = settings;
  return writeJsonDocument({
    format: marketFormat(market),
    ...rest,
    ...(supplierCount === undefined
      ? { nodes: listNodes(0, nodes.id.length) }
      : { suppliers: listNodes(0, supplierCount), demanders: listNodes(supplierCount, nodes.id.length) }),
    links: new RowList(linkFields, 0, links.id.length),
  });
}
