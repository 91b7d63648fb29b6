// Intervals as people type them: "15m", "15 minutes", "every hour", "daily", "1h 30m", "rate(5 minutes)".
import { counted } from "./text.ts";

const SECOND = 1000;
const [MINUTE, HOUR, DAY] = [60 * SECOND, 3600 * SECOND, 86_400 * SECOND];
const LONGEST = 99_999 * DAY;

const UNITS: readonly (readonly [names: RegExp, milliseconds: number])[] = [
  [/^(s|secs?|seconds?)$/i, SECOND],
  // A capital M alone could as well be a month.
  [/^m$/, MINUTE],
  [/^(mins?|minutes?)$/i, MINUTE],
  [/^(h|hrs?|hours?|hourly)$/i, HOUR],
  [/^(d|days?|daily)$/i, DAY],
  [/^(w|weeks?|weekly)$/i, 7 * DAY],
];

const TERM = /(\d+(?:\.\d+)?) ?([a-z]+) ?/gi;

/** In milliseconds. Undefined unless the text is a whole number of seconds above 0. */
export function parseInterval(text: string): number | undefined {
  const bare = text.trim().replace(/^rate\((.*)\)$|^every +/i, "$1");
  const terms = (/^[a-z]{3,}$/i.test(bare) ? `1 ${bare}` : bare).replace(/\s+/g, " ");
  if (terms.replace(TERM, "") !== "") return undefined;
  let total = 0;
  for (const [, count, name] of terms.matchAll(TERM)) {
    const unit = UNITS.find(([names]) => names.test(name));
    if (unit === undefined) return undefined;
    total += Math.round(Number(count) * unit[1]);
  }
  return total > 0 && total <= LONGEST && total % SECOND === 0 ? total : undefined;
}

/** A valid interval in its short form, such as "15m". One that is short already stays as it is. */
export function formatInterval(text: string): string {
  if (/^\d+ ?[smhd]$/.test(text)) return text;
  const length = parseInterval(text) as number;
  const units = Object.entries({ d: DAY, h: HOUR, m: MINUTE, s: SECOND });
  const [letter, unit] = units.find(([, unit]) => length % unit === 0) as [string, number];
  return `${length / unit}${letter}`;
}

/** Minutes are elapsed time. */
export interface PeriodLength {
  readonly unit: "minute" | "day" | "month";
  readonly size: number;
}

export function describeSpan({ unit, size }: PeriodLength, periods = 1): string {
  const count = size * periods;
  if (unit === "day" && size % 7 === 0) return counted(count / 7, "week");
  return unit === "minute" && count % 60 === 0 ? counted(count / 60, "hour") : counted(count, unit);
}
