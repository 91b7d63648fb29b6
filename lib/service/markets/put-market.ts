// A market file becomes a new version.
import type { MarketChange, MarketQuery } from "../../api/markets.ts";
import { Refusal } from "../../api/problems.ts";
import { withDocument } from "../../files/read-document.ts";
import type { Market, Settings } from "../../legacy/market/market.ts";
import { parseMarket } from "../../legacy/market/parse-market.ts";
import { counted, quote } from "../../support/text.ts";
import type { StorageServices } from "../ports.ts";
import { folders } from "../storage/addresses.ts";
import { type Version, writeVersion } from "../storage/version.ts";
import { checkSchedule } from "./gate-times.ts";
import { changeMarketRecord, createMarketRecord, findMarketRecord, firstState, rescheduled } from "./market-record.ts";
import { summariseMarket } from "./summary.ts";

export interface MarketFile {
  readonly market: string;
  readonly bytes: Uint8Array;
  readonly query: MarketQuery;
  /** An upload may be read twice, or late. It takes effect once, and only on the version that it was meant to follow. */
  readonly upload?: { readonly id: string; readonly follows: number };
}

export async function putMarket(services: StorageServices, file: MarketFile): Promise<MarketChange> {
  const { market, bytes, query, upload } = file;
  const before = (await findMarketRecord(services, market))?.state.version;
  const {
    decimal,
    encoding,
    sheet,
    every,
    cron,
    timeZone,
    column,
    positive,
    matrix,
    transit,
    dryRun,
    onUnitChange,
    ...given
  } = query;
  const schedule = (every ?? cron ?? timeZone) === undefined ? undefined : { schedule: { every, cron, timeZone } };
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const parsed = await withDocument("market", bytes, { decimal, encoding, sheet, warn }, (document, { table }) => {
    if (typeof document !== "object" || document === null || Array.isArray(document)) return parseMarket(document);
    // A table has no place for settings, and sending one must not drop the schedule unseen.
    return parseMarket({ ...(table && before && settingsOf(before)), ...document, ...given, ...schedule });
  });
  if (parsed.market.schedule !== undefined) checkSchedule(parsed.market.schedule, services.now());
  requireStrategyproof(parsed.market);
  warnings.push(...warningsFor(parsed.market));

  const description = await writeVersion(services.blobs, folders.version(market, services.random(8)), parsed);
  const versionNumbered = (number: number): Version => {
    return { ...description, number, updatedAt: services.now(), upload: upload?.id };
  };
  if (before === undefined) await createMarketRecord(services, firstState(market, versionNumbered(1), services.now()));
  const record = await changeMarketRecord(services, market, (state, time) => {
    const { folder, number, upload: source } = state.version;
    if (folder === description.folder || (upload !== undefined && source === upload.id)) return state;
    if (upload !== undefined && number !== upload.follows) {
      throw new Refusal("conflict", `the market got version ${number} while this upload was being read`);
    }
    return rescheduled({ ...state, version: versionNumbered(number + 1) }, time);
  });
  services.telemetry.log("info", "market stored", {
    market,
    version: record.state.version.number,
    ...description.counts,
  });
  return { ...(await summariseMarket(services, record)), lapsing: [], ...(warnings.length > 0 && { warnings }) };
}

function settingsOf({ rule, agents, unit, lot, schedule, open }: Version): Settings {
  return {
    rule,
    agents: agents,
    open,
    unit: unit ?? undefined,
    lot: lot ?? undefined,
    schedule: schedule ?? undefined,
  };
}

/** The service takes reports only where the paper proves that no agent gains by a false one. */
function requireStrategyproof({ rule, agents = "links", links, suppliers, demanders }: Market): void {
  const refuse = (place: string, message: string): never => {
    throw new Refusal("not-strategyproof", `${place}: ${message}`, { faults: [{ place, message }] });
  };
  if (agents === "links" && rule === "egalitarian") {
    const reason = "the egalitarian rule is proven strategyproof for suppliers and demanders, but not for links";
    refuse("rule", `${reason}; use "edge-fair", or set "agents" to "nodes"`);
  }
  const fixed: Record<string, readonly { id: string; operator?: string }[]> =
    agents === "links" ? { suppliers, demanders } : { links };
  for (const [list, rows] of Object.entries(fixed)) {
    const index = rows.findIndex(({ operator }) => operator !== undefined);
    if (index < 0) continue;
    const fault = `${quote(rows[index].id)} has an operator, but the agents of this market are its ${agents}`;
    const reason = "truthful reporting is proven where links report and nodes are fixed, or the reverse, not for both";
    refuse(`${list}[${index}].operator`, `${fault}: ${reason}`);
  }
}

function warningsFor({ agents, links, suppliers, demanders }: Market): string[] {
  const stuck = {
    link: links.filter(({ capacity, operator }) => capacity == null && operator === undefined),
    supplier: suppliers.filter(({ supply, operator }) => supply == null && operator === undefined),
    demander: demanders.filter(({ demand, operator }) => demand == null && operator === undefined),
  };
  return Object.entries(stuck).flatMap(([kind, rows]) => {
    if (rows.length === 0) return [];
    const cause = agents === "nodes" && kind === "link" ? "links do not report here" : "no operator to report one";
    return `${counted(rows.length, kind)}, such as ${quote(rows[0].id)}, will count as 0: no amount, and ${cause}`;
  });
}
