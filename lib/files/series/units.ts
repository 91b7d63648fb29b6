// One unit for a market's tables and all its series. Nothing is converted, so a rate must be for one period.
import { type Periods, toCalendar } from "../../market/periods.ts";
import { quote } from "../../support/text.ts";
import type { ReadOptions } from "../options.ts";
import { checkUnits, type UnitClaim } from "../tables/units.ts";

const POWER = /^[kmgt]?w$/;
const RATE = /^(.+) (s|sec|min|h|d|week|month|a)$/;
/** By a period's length, the last word of a rate that is for just that long. */
const PER_PERIOD: Readonly<Record<string, string>> = {
  "1 minute": "min",
  "60 minute": "h",
  "1440 minute": "d",
  "1 day": "d",
  "7 day": "week",
  "1 month": "month",
  "12 month": "a",
};

export function checkPeriodUnits(claims: readonly UnitClaim[], periods: Periods, options: ReadOptions): void {
  const { size, unit } = toCalendar(periods).length;
  const per = PER_PERIOD[`${size} ${unit}`];
  // Over an hour, a MW is a MWh.
  const toAmount = (unit: string): string => {
    if (POWER.test(unit)) return per === "h" ? `${unit}h` : unit;
    const [, amount, time] = RATE.exec(unit) ?? [];
    return amount !== undefined && time === per ? amount : unit;
  };
  const amounts = claims.filter(({ isSure }) => isSure).map((claim) => ({ ...claim, unit: toAmount(claim.unit) }));
  checkUnits(amounts, options);
  const rate = amounts.find(({ unit }) => POWER.test(unit) || RATE.test(unit));
  if (rate === undefined) return;
  options.warn?.(
    `${rate.place}: ${quote(rate.shown)} is a rate, but each amount is read as that of a whole period of ${periods.length}; stocks and sums are right only if you convert it`,
  );
}
