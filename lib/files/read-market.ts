// The one reader of markets, for the command, the API and the console. It takes JSON, CSV, TSV, xlsx and DIMACS. The
// code for tables is loaded on use, so that JSON pays nothing for it.
import type { Market } from "../market/market.ts";
import { parseMarket, scanMarketJson } from "../market/read-market.ts";
import { type Restater, refuse, restating } from "../support/input-error.ts";
import { splitFiles } from "./form.ts";
import { openFile, refuseOversized } from "./open-file.ts";
import { asksForPeriods, type ReadOptions } from "./options.ts";
import { noteSeparateAccents } from "./read-json.ts";

interface LoadedMarket {
  readonly market: Market;
  readonly table: boolean;
  readonly restate: Restater;
}

export async function readMarket(bytes: Uint8Array, options: ReadOptions = {}): Promise<Market> {
  return (await loadMarket(bytes, options)).market;
}

/** Where `use` throws an InputError about a table, a place such as `links[3].capacity` becomes a row and a column. */
export async function withMarket<T>(
  bytes: Uint8Array,
  options: ReadOptions,
  use: (market: Market, source: { readonly table: boolean }) => T | Promise<T>,
): Promise<T> {
  const { market, table, restate } = await loadMarket(bytes, options);
  return restating(restate, () => use(market, { table }));
}

async function loadMarket(bytes: Uint8Array, options: ReadOptions): Promise<LoadedMarket> {
  const loaded = await loadFile(bytes, options);
  if (!options.proRata?.length) return loaded;
  const { weighProRata } = await import("./pro-rata.ts");
  return { ...loaded, market: await restating(loaded.restate, () => weighProRata(loaded.market, options)) };
}

async function loadFile(bytes: Uint8Array, given: ReadOptions): Promise<LoadedMarket> {
  refuseOversized(bytes.length);
  const { links = bytes, nodes = given.nodes } = (await splitFiles(bytes)) ?? {};
  const options = { ...given, nodes };
  const file = await openFile(links, options);
  if (nodes !== undefined && (file.kind === "json" || file.kind === "dimacs")) {
    refuse("", "has its own nodes; a file of nodes goes only with a table of links");
  }
  if (file.kind !== "json") {
    const { loadMarketTables } = await import("./market/load.ts");
    return { ...(await loadMarketTables(file, options)), table: true };
  }
  const market = await restating(noteSeparateAccents, async () => {
    const document = scanMarketJson(file.bytes);
    const isObject = typeof document === "object" && document !== null && !Array.isArray(document);
    if (!isObject) return parseMarket(document);
    const settled = { ...document, ...options.settings?.overrides };
    if (!asksForPeriods(options)) return parseMarket(settled);
    return (await import("./series/timed-market.ts")).parseWithSeries(settled, options);
  });
  return { market, table: false, restate: noteSeparateAccents };
}
