import { Cron } from "croner";
import type { Schedule } from "../../market/schedule.ts";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";

const INTERVAL = /^(\d{1,5}) ?([smhd])$/;
const MILLISECONDS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

function intervalOf(every: string): number {
  const [, count, unit] = INTERVAL.exec(every) ?? [];
  return Number(count) * MILLISECONDS[unit as keyof typeof MILLISECONDS];
}

/** Returns, for any time, the first gate after it. Intervals count from 1970 in UTC, so "15m" keeps to the quarters. */
function gatesOf({ every, cron = "", timeZone = "UTC" }: Schedule): (time: number) => number | null {
  if (every !== undefined) return (time) => (Math.floor(time / intervalOf(every)) + 1) * intervalOf(every);
  const pattern = new Cron(cron, { timezone: timeZone });
  return (time) => {
    // In the hour that a change of clocks repeats, the next match by the wall clock can lie in the past.
    for (let from = time; ; from += MILLISECONDS.m) {
      const gate = pattern.nextRun(new Date(from))?.getTime() ?? null;
      if (gate === null || gate > time) return gate;
    }
  };
}

export function gateAfter(schedule: Schedule, time: number): number | null {
  return gatesOf(schedule)(time);
}

/** The last gate up to `time`, given one that is due by then. It halves the span, as a year of seconds may be missed. */
export function lastGateBy(schedule: Schedule, due: number, time: number): number {
  const after = gatesOf(schedule);
  const isBy = (gate: number | null): gate is number => gate !== null && gate <= time;
  let [last, end] = [due, time];
  while (last < end && isBy(after(last))) {
    const middle = Math.floor((last + end) / 2);
    const gate = after(middle);
    if (isBy(gate)) last = gate;
    else end = middle;
  }
  return last;
}

/** Throws an InputError for a schedule that cannot be kept. */
export function checkSchedule(schedule: Schedule, now: number): void {
  const { every, cron = "", timeZone } = schedule;
  if (every !== undefined) {
    if (timeZone !== undefined) refuse("schedule.timeZone", 'goes with "cron"; an interval counts in UTC');
    if (intervalOf(every) > 0) return;
    refuse("schedule.every", `${quote(every)} is not an interval; write one such as "30s", "15m", "6h" or "1d"`);
  }
  try {
    new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    refuse("schedule.timeZone", `${quote(timeZone ?? "")} is not a time zone; name one such as "Europe/Amsterdam"`);
  }
  let first: number | null;
  try {
    // The library would read text with a colon as a single date.
    if (cron.includes(":")) throw new Error("it has a colon");
    first = gateAfter(schedule, now);
  } catch (error) {
    const cause = (error as Error).message.replace(/^CronPattern: /, "");
    refuse("schedule.cron", `${quote(cron)} is not a cron pattern such as "0 6 * * MON-FRI": ${cause}`);
  }
  if (first === null) refuse("schedule.cron", `${quote(cron)} names no time to come`);
}
