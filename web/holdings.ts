// A holding is one amount that an operator reports: a link's capacity, or a node's supply or demand.
import type { NetworkClient } from "../client/client.ts";
import type { CurrentLink, CurrentNode, Page, ReportRow } from "../client/index.ts";
import type { DecimalMark } from "../lib/files/options.ts";
import type { AgentKind } from "../lib/files/report-rows.ts";
import { numberText } from "../lib/files/tables/numbers.ts";
import { limits } from "../lib/limits.ts";
import { decimalSchema, reportedCapacitySchema } from "../lib/market/amount.ts";
import { quote } from "../lib/support/text.ts";

export type Holding = CurrentNode | (CurrentLink & { readonly kind: "link"; readonly amount: string | null });
export type Agents = keyof typeof AGENT_WORDS;

export interface Entry {
  readonly holding: Holding;
  readonly typed: string;
  /** The decimal mark that the user chose, where the text is ambiguous. */
  readonly mark?: DecimalMark;
}

/** What has been typed or pasted, and not yet sent, by the holding's key. */
export type Draft = ReadonlyMap<string, Entry>;

export const AMOUNT_NAMES = { link: "capacity", supplier: "supply", demander: "demand" } as const;

export const AGENT_WORDS = {
  links: { one: "Link", many: "links", amount: "Capacity", amounts: "Capacities" },
  nodes: { one: "Node", many: "nodes", amount: "Amount", amounts: "Amounts" },
  both: { one: "Link or node", many: "links and nodes", amount: "Amount", amounts: "Amounts" },
} as const;

/** Marks a cursor that is past the links. The service's own cursors hold no space. */
const IN_NODES = "nodes ";

export function makeHoldingKey({ kind, id }: { kind: string; id: string }): string {
  return `${kind} ${id}`;
}

/** Pages through the links and then the nodes, as if they were one list. */
export async function fetchHoldings(
  calls: NetworkClient,
  agents: Agents,
  { search, cursor, limit }: { search?: string; cursor?: string; limit: number },
): Promise<Page<Holding>> {
  const isPastLinks = agents === "nodes" || cursor?.startsWith(IN_NODES);
  const links = isPastLinks ? { items: [], next: null } : await calls.links({ search }).page({ cursor, limit });
  const items: Holding[] = links.items.map((link) => ({ ...link, kind: "link", amount: link.capacity }));
  if (agents === "links" || links.next !== null) return { items, next: links.next };
  if (items.length === limit) return { items, next: IN_NODES };
  const nodeCursor = (isPastLinks && cursor?.slice(IN_NODES.length)) || undefined;
  const nodes = await calls.nodes({ search }).page({ cursor: nodeCursor, limit: limit - items.length });
  return { items: [...items, ...nodes.items], next: nodes.next && IN_NODES + nodes.next };
}

/** The current holdings with these keys. Any that the operator no longer has is left out. */
export async function findHoldings(
  calls: NetworkClient,
  agents: Agents,
  keys: ReadonlySet<string>,
): Promise<Map<string, Holding>> {
  const found = new Map<string, Holding>();
  let cursor: string | undefined;
  do {
    const { items, next } = await fetchHoldings(calls, agents, { cursor, limit: limits.itemsInPage });
    for (const holding of items) if (keys.has(makeHoldingKey(holding))) found.set(makeHoldingKey(holding), holding);
    cursor = next ?? undefined;
  } while (cursor !== undefined && found.size < keys.size);
  return found;
}

export function toReportRow(holding: Holding, amount: string): ReportRow {
  const field = "node" in holding ? "node" : holding.kind;
  return { [field]: holding.id, [AMOUNT_NAMES[holding.kind]]: amount } as ReportRow;
}

/** Whether it has two meanings, as 1,500 and 1.125 have. */
export function isDoubtful(typed: string): boolean {
  const [byPoint, byComma] = [numberText(typed.trim(), "point"), numberText(typed.trim(), "comma")];
  return byPoint !== undefined && byComma !== undefined && byPoint !== byComma;
}

/** Reads an amount with either decimal mark. As in a file, an ambiguous one is refused unless `mark` is given. */
export function readTyped(kind: AgentKind, typed: string, mark?: DecimalMark): { amount?: string; fault?: string } {
  const text = typed.trim();
  const [byPoint, byComma] = [numberText(text, "point"), numberText(text, "comma")];
  if (mark === undefined && isDoubtful(text)) {
    const spellings = [byPoint, byComma].map((reading) => `${Number(reading)}`);
    const plain = spellings.map((spelling) => (isDoubtful(spelling) ? `${spelling}0` : spelling));
    return { fault: `${quote(text)} can be read in two ways; write ${plain.join(" or ")}` };
  }
  const reading = mark === "comma" ? (byComma ?? byPoint) : (byPoint ?? byComma);
  const { data, error } = (kind === "link" ? reportedCapacitySchema : decimalSchema).safeParse(reading ?? text);
  return { amount: data, fault: error?.issues[0].message };
}

/** As `readTyped`, but a fault is thrown, with the name of its field. */
export function requireAmount(field: string, kind: AgentKind, typed: string): string {
  const { amount, fault } = readTyped(kind, typed);
  if (amount === undefined) throw new Error(`${field}: ${fault}`);
  return amount;
}
