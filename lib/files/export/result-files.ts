// A whole clearing as a CSV file or a workbook.
import { exactText, parseFraction } from "../../market/fraction.ts";
import type { Market } from "../../market/market.ts";
import type { Clearing } from "../../proof/clearing.ts";
import type { DecimalMark } from "../options.ts";
import { writeCsv } from "./csv.ts";
import { periodTables } from "./period-tables.ts";
import { resultLinkTable, resultNodeTable } from "./result-tables.ts";
import type { About } from "./tables.ts";

function describeMarket({ settings: { unit, periods } }: Market): About {
  return { unit, "time zone": periods && (periods.timeZone ?? "UTC"), "period length": periods?.length };
}

export function writeResultCsv(clearing: Clearing, decimal?: DecimalMark): Generator<Uint8Array> {
  return writeCsv([resultLinkTable(clearing)], { decimal, about: describeMarket(clearing.market) });
}

export async function writeResultXlsx(clearing: Clearing, name?: string): Promise<Uint8Array> {
  const { writeXlsx } = await import("./xlsx.ts");
  const { market, network, rule, total, cost, lots } = clearing;
  const { periods } = market.settings;
  const tables = periods ? periodTables(clearing, periods) : [resultLinkTable(clearing), resultNodeTable(clearing)];
  const summary = {
    // It tells the reader that the columns of priorities and weights are meant as such.
    format: network.format === 3 ? "3" : undefined,
    start: periods?.start,
    periods: periods?.count.toString(),
    rule,
    total: exactText(parseFraction(total)),
    cost: network.format === 1 ? undefined : exactText(parseFraction(cost)),
    lot: lots?.lot,
    draw: periods && lots?.draw,
  };
  return writeXlsx(tables, { market: name, ...describeMarket(market) }, summary);
}
