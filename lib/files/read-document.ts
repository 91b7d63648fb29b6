// For callers that have yet to move to read-market.ts, read-reports.ts and read-json.ts.
import { toMarketDocument } from "../market/write-market.ts";
import type { ReadOptions } from "./options.ts";
import { findJson, readJson } from "./read-json.ts";
import { withMarket } from "./read-market.ts";
import { withReports } from "./read-reports.ts";

export { restated } from "./restate.ts";
export { readJson };

export async function withDocument<T>(
  kind: "market" | "reports",
  bytes: Uint8Array,
  options: ReadOptions,
  use: (document: unknown, source: { readonly table: boolean }) => T | Promise<T>,
): Promise<T> {
  const json = findJson(bytes, options);
  if (json !== undefined) return use(readJson(json), { table: false });
  if (kind === "reports") return withReports(bytes, options, (reports) => use(reports, { table: true }));
  return withMarket(bytes, { ...options, settings: { defaults: { agents: "nodes" } } }, (market) => {
    const { agents: _agents, format: _format, ...document } = toMarketDocument(market);
    return use(document, { table: true });
  });
}
