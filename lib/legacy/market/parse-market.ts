import * as z from "zod";
import { limits } from "../../limits.ts";
import { type Fault, InputError, parseWith, refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import {
  defaultLinkId,
  demanderSchema,
  type Link,
  linkSchema,
  type Market,
  marketSchema,
  supplierSchema,
} from "./market.ts";
import { type Network, networkOf } from "./network.ts";
import { parseRows, uncheckedList } from "./rows.ts";

const outlineSchema = z.strictObject({
  ...marketSchema.shape,
  suppliers: uncheckedList(limits.nodes),
  demanders: uncheckedList(limits.nodes),
  links: uncheckedList(limits.links),
});

/** A valid market, with the same market in numbers. */
export interface ParsedMarket {
  readonly market: Market;
  readonly network: Network;
}

/** Validates a market document, or throws an InputError. The input is left as it is. */
export function parseMarket(input: unknown): ParsedMarket {
  const outline = parseWith(outlineSchema, input);
  const suppliers = parseRows(supplierSchema, outline.suppliers, "suppliers");
  const demanders = parseRows(demanderSchema, outline.demanders, "demanders");
  const links = parseRows(linkSchema, outline.links, "links").map(
    (link): Link => (link.id === undefined ? { id: defaultLinkId(link.from, link.to), ...link } : (link as Link)),
  );
  const market = { ...outline, suppliers, demanders, links };
  if (market.agents !== "nodes") requireNodeAmounts(market);
  refuseRepeatedLinkIds(links);
  return { market, network: networkOf(market) };
}

/** Only where the nodes report may one of them have no amount yet. */
function requireNodeAmounts({ suppliers, demanders }: Market): void {
  const supplier = suppliers.findIndex(({ supply }) => supply == null);
  if (supplier >= 0) refuse(`suppliers[${supplier}].supply`, "is missing");
  const demander = demanders.findIndex(({ demand }) => demand == null);
  if (demander >= 0) refuse(`demanders[${demander}].demand`, "is missing");
}

export function refuseRepeatedLinkIds(links: readonly Link[]): void {
  const seen = new Set<string>();
  const faults: Fault[] = [];
  for (let index = 0; index < links.length && faults.length <= limits.faultsShown; index++) {
    const { id, from, to } = links[index];
    if (seen.size < seen.add(id).size) continue;
    const first = `links[${links.findIndex((link) => link.id === id)}]`;
    const advice = id === defaultLinkId(from, to) ? "; links that join the same two nodes need ids of their own" : "";
    faults.push({ place: `links[${index}].id`, message: `${quote(id)} is repeated: ${first} has it too${advice}` });
  }
  if (faults.length > 0) throw new InputError(faults);
}
