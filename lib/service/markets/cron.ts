// Two dialects of cron are read. They differ in their fields, and in the number that they give to Sunday.
//
//   usual         [second] minute hour day month weekday     Sunday is 0 or 7
//   EventBridge   minute hour day month weekday year         Sunday is 1, and the day or the weekday is "?"
import { Cron } from "croner";

const YEARS = /^(?:\*|\d{4})/;

/** Returns a function that gives the first match after a wall-clock reading. Readings count like times in UTC. */
export function readCron(text: string): (reading: number) => number | null {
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
