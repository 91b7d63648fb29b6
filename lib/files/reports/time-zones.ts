// From a clock's time in some zone to an instant. Times are milliseconds since 1970, a clock's as if it were UTC.
const DAY = 86_400_000;
const OFFSET = /^(?:Z|(?:UTC|GMT)?(?: ?([+-])(\d\d?)(?::?([0-5]\d))?)?)$/i;
/** Abbreviations that mean one offset only. CET is left out, since people also write it in summer. */
const FIXED_HOURS: Readonly<Record<string, number>> = { CEST: 2, MESZ: 2, EEST: 3, WEST: 1, EDT: -4, PDT: -7 };

/** Gives the instants at which a zone's clocks show a time: none if they skip it, and two if they repeat it. */
export type Zone = (clockTime: number) => number[];

/** An offset such as +02:00 or UTC, or a name such as Europe/Berlin. Undefined for anything else. */
export function findZone(name: string): Zone | undefined {
  const [whole, sign, hours = "0", minutes = "0"] = OFFSET.exec(name) ?? [];
  const fixed = Object.hasOwn(FIXED_HOURS, name) ? FIXED_HOURS[name] * 60 : undefined;
  const offset = whole ? (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) : fixed;
  if (offset !== undefined)
    return Math.abs(offset) <= 14 * 60 ? (clockTime) => [clockTime - offset * 60_000] : undefined;
  if (!name.includes("/")) return undefined;
  try {
    return makeNamedZone(new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" }));
  } catch {
    return undefined;
  }
}

function makeNamedZone(format: Intl.DateTimeFormat): Zone {
  const findOffset = (instant: number): number => {
    const [, sign, hours = 0, minutes = 0] = /GMT(?:([+-])(\d\d):(\d\d))?/.exec(format.format(instant)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  };
  // Asking Intl is slow, so the offsets around each day are kept.
  const offsetsByDay = new Map<number, number[]>();
  return (clockTime) => {
    const day = Math.floor(clockTime / DAY);
    const offsets = offsetsByDay.get(day) ?? [...new Set([findOffset((day - 1) * DAY), findOffset((day + 2) * DAY)])];
    offsetsByDay.set(day, offsets);
    const fitting =
      offsets.length === 1 ? offsets : offsets.filter((offset) => findOffset(clockTime - offset) === offset);
    return fitting.map((offset) => clockTime - offset);
  };
}
