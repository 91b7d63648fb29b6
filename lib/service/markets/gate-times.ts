// When a schedule's gates fall. A cron pattern is matched against the zone's wall clock, and a match has its gate at
// the first instant at which that clock has reached it. So a skipped time has its gate at the change of clocks, and a
// repeated time has one gate.

import { Cron } from "croner";
import type { Schedule } from "../../market/market-schema.ts";
import { refuse } from "../../support/input-error.ts";
import { formatInterval, parseInterval } from "../../support/intervals.ts";
import { quote } from "../../support/text.ts";
import { TimeZone } from "../../support/time-zones.ts";

const YEARS = /^(?:\*|\d{4})/;

type NextGate = (time: number) => number | null;

/** Intervals count from 1970 in UTC, so "15m" keeps to the quarter hours. */
function compileSchedule({ every, cron = "", timeZone = "UTC" }: Schedule): NextGate {
  if (every !== undefined) {
    const interval = parseInterval(every) as number;
    return (time) => (Math.floor(time / interval) + 1) * interval;
  }
  const nextMatch = readCron(cron);
  const clock = TimeZone.named(timeZone) as TimeZone;
  return (time) => {
    const match = nextMatch(clock.latestReadingBy(time));
    return match === null ? null : clock.firstInstantAt(match);
  };
}

export function gateAfter(schedule: Schedule, time: number): number | null {
  return compileSchedule(schedule)(time);
}

/** A gate and those that follow it, up to so many in all. */
export function listGates(schedule: Schedule, first: number, count: number): number[] {
  const after = compileSchedule(schedule);
  const gates: number[] = [];
  for (let gate: number | null = first; gate !== null && gates.length < count; gate = after(gate)) gates.push(gate);
  return gates;
}

/** The last gate up to `time`, given one that is due by then. It halves the span, as a year of seconds may be missed. */
export function lastGateBy(schedule: Schedule, due: number, time: number): number {
  const after = compileSchedule(schedule);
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

/** Returns the schedule as it is stored, or throws an InputError for one that cannot be kept. */
export function checkSchedule(schedule: Schedule, now: number): Schedule {
  const { every, cron = "", timeZone } = schedule;
  if (every !== undefined) {
    if (timeZone !== undefined) refuse(["schedule", "timeZone"], 'goes with "cron"; an interval counts in UTC');
    if (parseInterval(every) !== undefined) return { every: formatInterval(every) };
    refuse(["schedule", "every"], `${quote(every)} is not an interval; write one such as "30s", "15 minutes" or "1d"`);
  }
  if (TimeZone.named(timeZone ?? "UTC") === undefined) {
    refuse(
      ["schedule", "timeZone"],
      `${quote(timeZone ?? "")} is not a time zone; name one such as "Europe/Amsterdam"`,
    );
  }
  let first: number | null;
  try {
    first = gateAfter(schedule, now);
  } catch (error) {
    const cause = (error as Error).message.replace(/^CronPattern: /, "");
    refuse(["schedule", "cron"], `${quote(cron)} is not a cron pattern such as "0 6 * * MON-FRI": ${cause}`);
  }
  if (first === null) refuse(["schedule", "cron"], `${quote(cron)} names no time to come`);
  return schedule;
}

/**
 * Returns a function that gives the first match after a wall-clock reading. Two dialects are read:
 *
 *   usual         [second] minute hour day month weekday     Sunday is 0 or 7
 *   EventBridge   minute hour day month weekday year         Sunday is 1, and the day or the weekday is "?"
 */
function readCron(text: string): (reading: number) => number | null {
  // The library would read text with a colon as a single date.
  if (text.includes(":")) throw new Error("it has a colon");
  const pattern = text.trim().replace(/^cron\((.*)\)$/i, "$1");
  const fields = pattern.trim().split(/\s+/);
  const isEventBridge = fields.length === 6 && (fields[2] === "?" || fields[4] === "?") && YEARS.test(fields[5]);
  const cron = isEventBridge
    ? new Cron(`0 ${pattern.replaceAll("?", "*")}`, { utcOffset: 0, alternativeWeekdays: true, sloppyRanges: true })
    : new Cron(pattern, { utcOffset: 0 });
  return (reading) => cron.nextRun(new Date(reading))?.getTime() ?? null;
}
