/** No zone is this far from UTC, and none changes its clocks twice within twice this span. */
const SPAN = 16 * 3_600_000;

const formats = new Map<string, Intl.DateTimeFormat>();

/** A time zone's clock. A reading is in milliseconds, counted as if the zone were UTC. */
export class WallClock {
  private readonly format: Intl.DateTimeFormat;

  constructor(timeZone: string) {
    this.format = formats.get(timeZone) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    formats.set(timeZone, this.format);
  }

  /** The highest reading up to this instant. Just after the clocks go back, that is not the present one. */
  latestReadingBy(time: number): number {
    const [before, present] = [this.offsetAt(time - SPAN), this.offsetAt(time)];
    if (before <= present) return time + present;
    return Math.max(time + present, this.findChange(time - SPAN, time) - 1 + before);
  }

  /** The first instant at which the clock shows this reading or a higher one. */
  firstInstantAt(reading: number): number {
    const [before, after] = [this.offsetAt(reading - SPAN), this.offsetAt(reading + SPAN)];
    if (before === after) return reading - before;
    const change = this.findChange(reading - SPAN, reading + SPAN);
    return reading - before < change ? reading - before : Math.max(change, reading - after);
  }

  private offsetAt(time: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(this.format.format(time)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  }

  /** The first instant that has the offset of `end`. */
  private findChange(start: number, end: number): number {
    const offset = this.offsetAt(end);
    let [low, high] = [start, end];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.offsetAt(middle) === offset) high = middle;
      else low = middle;
    }
    return high;
  }
}
