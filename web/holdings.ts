// What an operator reports for: its links or, where nodes are the agents, its suppliers and demanders.
import type { CurrentLink, CurrentNode, MarketClient, MarketSummary, Page, ReportRow } from "../client/index.ts";
import type { AgentKind } from "../lib/files/read-reports.ts";
import { numberText } from "../lib/files/tables/numbers.ts";
import { decimalSchema, reportedCapacitySchema } from "../lib/market/amount.ts";
import { quote } from "../lib/support/text.ts";

export type Holding = CurrentNode | (CurrentLink & { readonly kind: "link"; readonly amount: string | null });

/** What has been typed or loaded, and not yet sent, by the holding's key. */
export type Draft = ReadonlyMap<string, { readonly holding: Holding; readonly typed: string }>;

export const AMOUNT_NAMES = { link: "capacity", supplier: "supply", demander: "demand" } as const;

export function makeHoldingKey({ kind, id }: { kind: AgentKind; id: string }): string {
  return `${kind} ${id}`;
}

export async function fetchHoldings(
  calls: MarketClient,
  { agents }: MarketSummary,
  { search, ...paging }: { search?: string; cursor?: string; limit: number },
): Promise<Page<Holding>> {
  if (agents === "nodes") return calls.nodes({ search }).page(paging);
  const { items, next } = await calls.links({ search }).page(paging);
  return { items: items.map((link) => ({ ...link, kind: "link", amount: link.capacity })), next };
}

export function toReportRow({ kind, id }: Holding, amount: string): ReportRow {
  return { [kind]: id, [AMOUNT_NAMES[kind]]: amount } as ReportRow;
}

/** Reads a typed amount with either decimal mark. As in a file, 1,500 and 1.500 are not guessed at. */
export function readTyped(kind: AgentKind, typed: string): { amount?: string; fault?: string } {
  const text = typed.trim();
  const [byPoint, byComma] = [numberText(text, "point"), numberText(text, "comma")];
  if (byPoint !== undefined && byComma !== undefined && byPoint !== byComma && /,|0$/.test(text)) {
    return { fault: `${quote(text)} can be read in two ways; write ${Number(byPoint)} or ${Number(byComma)}` };
  }
  const { data, error } = (kind === "link" ? reportedCapacitySchema : decimalSchema).safeParse(
    byPoint ?? byComma ?? text,
  );
  return { amount: data, fault: error?.issues[0].message };
}
