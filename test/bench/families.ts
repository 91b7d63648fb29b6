// Seeded synthetic markets of any size. Each family stresses the solver in its own way.
import { makeNetworkFamilies } from "./network-families.ts";

function randomFrom(seed) {
  let state = seed >>> 0 || 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x45d9f3b);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function makeFamilies(wanted, random) {
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));

  /** Distinct random pairs, at most half of all that there are. */
  function scatter(suppliers, demanders, pickSupplier, capacity) {
    const links = new Map();
    while (links.size < Math.min(wanted, (suppliers * demanders) / 2)) {
      const [i, j] = [pickSupplier(), between(0, demanders - 1)];
      links.set(i * demanders + j, [i, j, capacity()]);
    }
    return [...links.values()];
  }

  function eightLinksANode(capacity, peak) {
    const n = Math.max(4, Math.round(wanted / 8));
    return [times(n, peak), times(n, peak), scatter(n, n, () => between(0, n - 1), capacity)];
  }

  const drawn = (low, high) => () => between(low, high);
  const nearlyWhole = (high) => () => `${between(1, high)}.${String(between(0, 9)).padStart(20, "0")}`;
  const anyMagnitude = () => `${between(1, 999_999)}e${between(-6, 9)}`;

  return {
    sparse: () => eightLinksANode(drawn(1, 50_000), drawn(1_000, 200_000)),
    // Small whole numbers: many cuts go tight at one level.
    ties: () => eightLinksANode(drawn(1, 5), drawn(1, 20)),
    // The same, but apart in the twentieth decimal place.
    "near-ties": () => eightLinksANode(nearlyWhole(5), nearlyWhole(20)),
    // Amounts from 1e-6 to 1e15 in one market.
    wide: () => eightLinksANode(anyMagnitude, anyMagnitude),
    // Every pair linked: exact levels run to thousands of digits.
    dense() {
      const n = Math.round(Math.sqrt(wanted));
      const peak = drawn(1, 2_000 * n);
      const capacity = () => (random() < 0.3 ? "unlimited" : between(1, 5_000));
      return [times(n, peak), times(n, peak), times(n * n, (k) => [Math.floor(k / n), k % n, capacity()])];
    },
    // Each depot serves its own and the four neighbouring cells of a map.
    grid() {
      const width = Math.round(Math.sqrt(wanted / 5));
      const links = [];
      for (let cell = 0; cell < width * width; cell++) {
        const [column, row] = [cell % width, Math.floor(cell / width)];
        for (let step = 0; step < 5; step++) {
          const [x, y] = [column + [0, 1, 0, -1, 0][step], row + [0, 0, 1, 0, -1][step]];
          if (x >= 0 && y >= 0 && x < width && y < width) links.push([cell, y * width + x, between(10_000, 80_000)]);
        }
      }
      const peak = drawn(50_000, 150_000);
      return [times(width * width, peak), times(width * width, peak), links];
    },
    // A few suppliers hold most of the links.
    hubs() {
      const [suppliers, demanders] = [Math.max(8, Math.round(wanted / 50)), Math.round(wanted / 4)];
      const links = scatter(suppliers, demanders, () => Math.floor(suppliers * random() ** 3), drawn(1, 50_000));
      const supplies = times(suppliers, () => 0);
      for (const [i] of links) supplies[i] += between(1, 25_000);
      return [supplies, times(demanders, drawn(1_000, 100_000)), links];
    },
    // One long path: as deep as a market gets.
    chain() {
      const n = Math.round(wanted / 2);
      const peak = drawn(9_000, 11_000);
      return [times(n, peak), times(n, peak), times(2 * n - 1, (k) => [k >> 1, (k + 1) >> 1, "unlimited"])];
    },
  };
}

export const FAMILIES = Object.keys(makeFamilies(0, Math.random));
export const NETWORK_FAMILIES = Object.keys(makeNetworkFamilies(0, Math.random));

function familyNetwork(family, size, seed) {
  const [nodes, links] = makeNetworkFamilies(size, randomFrom(seed))[family]();
  const asText = (row) => {
    for (const field in row) if (typeof row[field] === "number") row[field] = String(row[field]);
    return row;
  };
  return {
    nodes: nodes.map((node, k) => asText({ id: `n${k}`, ...node })),
    links: links.map(([from, to, terms], k) => asText({ id: `e${k}`, from: `n${from}`, to: `n${to}`, ...terms })),
  };
}

export function familyMarket(family, size, seed = 1) {
  if (NETWORK_FAMILIES.includes(family)) return familyNetwork(family, size, seed);
  const [supplies, demands, links] = makeFamilies(size, randomFrom(seed))[family]();
  return {
    suppliers: supplies.map((supply, i) => ({ id: `s${i}`, supply: String(supply) })),
    demanders: demands.map((demand, j) => ({ id: `d${j}`, demand: String(demand) })),
    links: links.map(([i, j, capacity]) => ({ from: `s${i}`, to: `d${j}`, capacity: String(capacity) })),
  };
}
