/** Each fault, with its chance at each opportunity in a run of middling weather. */
const CHANCES = {
  "repeated message": 0.1,
  "delayed message": 0.1,
  "dead-lettered report": 0.04,
  throttle: 0.02,
  outage: 0.002,
  "unprocessed keys": 0.2,
  "empty page": 0.1,
  "short page": 0.2,
  "lost reply to a write": 0.03,
  "write that lands after its timeout": 0.01,
  "refused event": 0.1,
  crash: 0.006,
  stall: 0.01,
  "skewed clock": 0.6,
  "clock that jumps": 0.002,
  "changed blob": 0.3,
  "missing blob": 0.3,
  "changed item": 0.3,
  "piled-up plans": 0.08,
  "lost answer": 0.05,
  "tick twice": 0.2,
  "tick late": 0.2,
  "tick missed": 0.15,
  "invocation twice": 0.2,
  "invocation late": 0.1,
};

/** These are not drawn. They come about by themselves, and are counted when they do. */
const OBSERVED = [
  "two clearings at once",
  "market changed mid-round",
  "request in flight at a gate",
  "retry after a later report",
  "blocked round",
  "cancelled round",
  "discarded report",
  "withdrawn report",
  "lapsed report",
  "too many plans",
  "retried gate",
];

export const FAULTS = [...Object.keys(CHANCES), ...OBSERVED];

/** How far a function's clock can be from true time. */
export const MOST_SKEW = 1500;

/** Decides when each fault strikes, and counts them. None does until `begin`. */
export class Faults {
  counts = Object.fromEntries(FAULTS.map((name) => [name, 0]));
  chances = {};

  constructor(random) {
    this.random = random;
  }

  /** Each run leaves some faults out and makes others common: an even mix of all would hide the rare interplay. */
  begin() {
    const weighted = ([name, chance]) => [name, chance * this.random.pick([0, 0.5, 1, 3])];
    this.chances = Object.fromEntries(Object.entries(CHANCES).map(weighted));
  }

  end() {
    this.chances = {};
  }

  strikes(name) {
    const doesStrike = this.random.next() < (this.chances[name] ?? 0);
    if (doesStrike) this.count(name);
    return doesStrike;
  }

  count(name) {
    this.counts[name]++;
  }
}
