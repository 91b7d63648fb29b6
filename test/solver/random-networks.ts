import { seeded } from "../support/random.ts";

/** Ways to draw an amount, a cost or a weight. All are above 0. */
export const NUMBERS = {
  "near ties": (random) => `${random.between(1, 4)}.${String(random.between(0, 3)).padStart(20, "0")}`,
  "every magnitude": (random) => `${random.between(1, 999)}e${random.between(-24, 20)}`,
  "the smallest and the largest": (random) =>
    random.pick(["1e-24", "2e-24", "1", "9e23", `${"9".repeat(24)}.${"9".repeat(24)}`]),
  fractions: (random) => `${random.between(1, 12)}/${random.between(1, 7)}`,
  "long fractions": (random) => `${random.between(1, 4)}/${10n ** 22n + BigInt(random.between(1, 6))}`,
  "numbers around 2^53": (random) => `${2n ** BigInt(random.between(49, 54)) + BigInt(random.between(-2, 2))}`,
};

/** A small network, rich in ties, cycles, zeros, and parallel, two-way and unlimited links. */
export function smallNetwork(
  seed,
  { nodes = 7, links = 16, amount = undefined, cost = undefined, weight = undefined } = {},
) {
  const random = seeded(seed);
  const chance = (share) => random.next() < share;
  const top = random.pick([2, 4, 10, 100]);
  const [costs, weights] = [random.pick([0, 0.3, 1]), random.pick([0, 0.3, 1])];
  const [twoWays, unlimited] = [random.pick([0, 0.3, 1]), random.pick([0, 0.3, 0.9])];
  const drawAmount = (scale) => (amount ? amount(random) : String(random.between(0, top * scale)));
  const drawWeight = () => chance(weights) && { weight: weight ? weight(random) : String(random.between(1, 4)) };
  const count = random.between(2, nodes);
  const drawNode = (_, node) => ({
    id: `n${node}`,
    ...(chance(0.4) && { supply: drawAmount(2) }),
    ...(chance(0.4) && { demand: drawAmount(2) }),
    ...drawWeight(),
  });
  const drawLink = (_, link) => {
    const from = random.between(0, count - 1);
    const to = (from + random.between(1, count - 1)) % count;
    const twoWay = chance(twoWays);
    // Links of cost 0 all lead to a later node, so they form no cycle.
    const isFree = !twoWay && from < to && chance(0.3);
    return {
      id: `e${link}`,
      from: `n${from}`,
      to: `n${to}`,
      capacity: chance(unlimited) ? "unlimited" : drawAmount(1),
      ...(twoWay && { twoWay }),
      ...(chance(costs) && { cost: isFree ? "0" : cost ? cost(random) : String(random.between(1, 3)) }),
      ...drawWeight(),
    };
  };
  return {
    nodes: Array.from({ length: count }, drawNode),
    links: Array.from({ length: random.between(0, links) }, drawLink),
  };
}
