// Seeded synthetic networks of any size, with nodes that goods pass through.

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Each family gives its nodes' amounts, and its links as `[from, to, terms]`. */
export function makeNetworkFamilies(wanted, random) {
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));

  /** A tenth of the nodes supply, and three tenths demand about as much. */
  function town() {
    const draw = random();
    return draw < 0.1 ? { supply: between(1, 9_000) } : draw < 0.4 ? { demand: between(1, 3_000) } : {};
  }

  function map(terms) {
    const width = Math.max(3, Math.round(Math.sqrt(wanted / 2)));
    const links = [];
    for (let cell = 0; cell < width * width; cell++) {
      if ((cell + 1) % width !== 0) links.push([cell, cell + 1, terms()]);
      if (cell + width < width * width) links.push([cell, cell + width, terms()]);
    }
    return [times(width * width, town), links];
  }

  function tiers(terms) {
    const width = Math.max(4, Math.round(wanted / 16));
    const node = (k) =>
      k < width ? { supply: between(1, 9_000) } : k >= 4 * width ? { demand: between(1, 9_000) } : {};
    const link = (k) => [k >> 2, (Math.floor((k >> 2) / width) + 1) * width + between(0, width - 1), terms()];
    return [times(5 * width, node), times(16 * width, link)];
  }

  return {
    // A square map of two-way links that all cost the same: many routes tie.
    roads: () => map(() => ({ capacity: between(100, 4_000), twoWay: true })),
    // The same with lengths as costs: few routes tie.
    distances: () => map(() => ({ capacity: between(100, 4_000), twoWay: true, cost: between(10, 999) })),
    // Plants, three tiers of depots, and shops: every route costs the same, so the fair division decides everything.
    tiers: () => tiers(() => ({ capacity: between(1, 4_000) })),
    // The same with a contracted share for each link.
    shares: () => tiers(() => ({ capacity: between(1, 4_000), weight: between(1, 100) })),
    // The same with weights of six digits, which make long levels.
    "long-shares": () => tiers(() => ({ capacity: between(1, 4_000), weight: between(1, 1_000_000) })),
    // Random one-way links, eight from each node, full of cycles, in three classes of cost.
    tangle() {
      const count = Math.max(4, Math.round(wanted / 8));
      const terms = () => ({ capacity: between(1, 1_000), cost: between(1, 3) });
      const link = (k) => [k >> 3, ((k >> 3) + between(1, count - 1)) % count, terms()];
      return [times(count, town), times(8 * count, link)];
    },
  };
}
