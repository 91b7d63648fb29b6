/** A seeded stream of numbers, the same on every machine. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  const next = () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + Math.floor(next() * (high - low + 1));
  return { next, between, pick: (choices) => choices[between(0, choices.length - 1)] };
}

/** A small market, rich in ties, zeros, and parallel, unlimited and unreported links. */
export function smallMarket(seed, { nodes = 5, links = 14, amount = undefined } = {}) {
  const random = seeded(seed);
  const top = random.pick([2, 4, 10, 1000]);
  const draw = (scale) => (amount ? amount(random) : String(random.between(0, top * scale)));
  const list = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const suppliers = list(random.between(1, nodes), (i) => ({ id: `s${i}`, supply: draw(2) }));
  const demanders = list(random.between(1, nodes), (j) => ({ id: `d${j}`, demand: draw(2) }));
  const unlimited = random.pick([0, 0.3, 0.9]);
  return {
    suppliers,
    demanders,
    links: list(random.between(0, links), (k) => ({
      id: `e${k}`,
      from: random.pick(suppliers).id,
      to: random.pick(demanders).id,
      ...(random.next() > 0.03 && { capacity: random.next() < unlimited ? "unlimited" : draw(1) }),
    })),
  };
}

/** A small network, rich in ties, cycles, weights, and parallel, two-way, unlimited and unreported links. */
export function smallNetwork(seed, { nodes: mostNodes = 6, links: mostLinks = 12 } = {}) {
  const random = seeded(seed);
  const top = random.pick([2, 4, 12]);
  const sometimes = (chance, fields) => (random.next() < chance ? fields : {});
  const [weighted, costed] = [random.pick([0, 0.7]), random.pick([0, 0.7])];
  const weight = () => sometimes(weighted, { weight: random.pick(["1", "2", "3", "0.5", "2/3"]) });
  const nodes = Array.from({ length: random.between(2, mostNodes) }, (_, index) => ({
    id: `n${index}`,
    ...sometimes(0.45, { supply: String(random.between(0, 2 * top)) }),
    ...sometimes(0.45, { demand: String(random.between(0, 2 * top)) }),
    ...weight(),
  }));
  const links = Array.from({ length: random.between(1, mostLinks) }, (_, index) => {
    const from = random.between(0, nodes.length - 1);
    const to = (from + random.between(1, nodes.length - 1)) % nodes.length;
    const twoWay = random.next() < 0.3;
    // Links of cost 0 all go up in number, so they form no cycle.
    const costs = ["1", "2", "0.5", "1/3", ...(from < to && !twoWay ? ["0"] : [])];
    return {
      id: `e${index}`,
      from: `n${from}`,
      to: `n${to}`,
      ...sometimes(0.97, { capacity: random.next() < 0.15 ? "unlimited" : String(random.between(0, top)) }),
      ...(twoWay && { twoWay }),
      ...sometimes(costed, { cost: random.pick(costs) }),
      ...weight(),
    };
  });
  return { nodes, links };
}

/** A small network over a few periods, rich in series, stores, delays, openings, closings and priorities. */
export function smallPeriodMarket(seed, { nodes: mostNodes = 4, links: mostLinks = 6, periods = 4 } = {}) {
  const random = seeded(seed + 1_000_000);
  const { nodes, links } = smallNetwork(seed, { nodes: mostNodes, links: mostLinks });
  const count = random.between(1, periods);
  const sometimes = (chance, fields) => (random.next() < chance ? fields : {});
  const amount = () => String(random.between(0, 9));
  const list = (length, make) => Array.from({ length }, make);
  const series = (row, field, make) => sometimes(row[field] === undefined ? 0 : 0.5, { [field]: list(count, make) });
  const weights = (row) => series(row, "weight", () => random.pick(["1", "2", "3", "0.5"]));
  const priority = () => sometimes(0.6, { priority: random.pick([1, 2, 7]) });
  const stores = list(random.between(0, 2), (_, index) => {
    const { id } = random.pick(nodes);
    const store = { id: `s${index}`, from: id, to: id, capacity: random.pick([amount(), "unlimited"]), delay: 1 };
    return { ...store, ...sometimes(0.4, { cost: "0" }), ...sometimes(0.5, { closing: amount(), ...priority() }) };
  });
  return {
    periods: { start: "2027-03-01", length: "1 day", count },
    nodes: nodes.map((node) => ({
      ...node,
      ...series(node, "supply", amount),
      ...series(node, "demand", amount),
      ...weights(node),
      ...priority(),
    })),
    links: [...links, ...stores].map((link) => {
      const { delay } = { ...sometimes(link.twoWay ? 0 : 0.4, { delay: random.between(1, 3) }), ...link };
      const opening = delay && random.pick([amount(), list(random.between(0, delay), amount)]);
      return {
        ...link,
        ...series(link, "capacity", () => random.pick([amount(), amount(), amount(), "unlimited", null])),
        ...weights(link),
        ...(delay && { delay, ...sometimes(0.5, { opening }) }),
      };
    }),
  };
}
