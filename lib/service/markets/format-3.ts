// What only `edgefair solve` takes: periods, and with them delays, openings and closings; and priorities.
import { FORMAT_3_TERMS } from "../../market/fields.ts";
import { type Market, marketFormat } from "../../market/market.ts";
import { refuse } from "../../support/input-error.ts";

const NOT_TAKEN = "the service's rounds have no periods or priorities; clear this market with `edgefair solve`";

export function refuseFormat3(market: Market): void {
  if (marketFormat(market) < 3) return;
  refuse(market.settings.periods ? ["periods"] : ["nodes", market.nodes.priority.firstGiven, "priority"], NOT_TAKEN);
}

/** Left to the market's own check, a patch would be told to add periods, which it cannot. */
export function refuseFormat3Terms(list: string, rows: readonly Record<string, unknown>[]): void {
  for (const [at, row] of rows.entries()) {
    const term = FORMAT_3_TERMS.find((name) => row[name] != null);
    if (term !== undefined) refuse([list, at, term], NOT_TAKEN);
  }
}
