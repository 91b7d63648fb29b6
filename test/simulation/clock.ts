import { setImmediate as settled } from "node:timers/promises";

export const MINUTE = 60_000;

/** Virtual time. One timer fires at a time, and all that it wakes runs until it waits again, so a run repeats exactly. */
export class Clock {
  /** The soonest last. */
  #timers = [];

  constructor(now) {
    this.now = now;
  }

  after(milliseconds, action) {
    const at = this.now + Math.max(0, Math.ceil(milliseconds));
    this.#timers.splice(this.#timers.findLastIndex((timer) => timer.at > at) + 1, 0, { at, action });
  }

  sleep(milliseconds) {
    return new Promise((resolve) => this.after(milliseconds, resolve));
  }

  /** Moves time on until the story ends, and returns what it returns. */
  async run(story, mostMilliseconds) {
    const end = this.now + mostMilliseconds;
    let isOver = false;
    const outcome = story().finally(() => {
      isOver = true;
    });
    outcome.catch(() => {});
    for (await settled(); !isOver; await settled()) {
      const timer = this.#timers.pop();
      if (timer === undefined || timer.at > end) throw new Error("the run did not come to an end");
      this.now = timer.at;
      timer.action();
    }
    return outcome;
  }
}
