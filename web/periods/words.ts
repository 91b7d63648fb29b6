// Periods in words. Their labels are already on the market's clock, so the reader's own zone plays no part.

const DATE = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });

/** A label's date in words, and its time of day, which may be missing or have an offset. */
export function splitLabel(label: string): [date: string, time: string] {
  return [DATE.format(Date.parse(label.slice(0, 10))), label.slice(11)];
}

export function nameStart(label: string): string {
  return splitLabel(label).filter(Boolean).join(", ");
}

export function namePriority(priority: number | undefined): string {
  return priority === undefined ? "No priority" : `Priority ${priority}`;
}
