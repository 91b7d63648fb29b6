import { describe, expect, test } from "vitest";
import { FAULTS } from "./faults.ts";
import { simulate } from "./simulate.ts";

const seedsUpTo = (last) => Array.from({ length: last }, (_, index) => index + 1);

test("the five promises hold in a batch of runs, in which every fault occurs", async () => {
  const occurred = new Set();
  // The rarest faults may take more runs than the usual twenty.
  for (let seed = 1; seed <= 20 || (occurred.size < FAULTS.length && seed <= 200); seed++) {
    const { cloud, rounds, reports } = await simulate(seed);
    expect(Math.min(rounds, reports)).toBeGreaterThan(0);
    for (const name of FAULTS) if (cloud.faults.counts[name] > 0) occurred.add(name);
  }
  expect(FAULTS.filter((name) => !occurred.has(name))).toEqual([]);
});

test("a seed gives the same run again", async () => {
  const [first, second] = [await simulate(7), await simulate(7)];
  expect(first.cloud.logs.length).toBeGreaterThan(0);
  expect(second.cloud.logs).toEqual(first.cloud.logs);
});

describe("it fails, and names its seed, when the service is broken on purpose", () => {
  const isIn = (kind, { partition }) => partition.startsWith(`${kind}#`);
  const without = (field, { [field]: _, ...rest } = {}) => rest;

  // Each replaces methods of the table that the functions see.
  test.each([
    [
      "a gate does not wait for reports that are still in the queue",
      /promise 1/,
      (table, name) =>
        name === "clearing" && {
          getMany: async (addresses) =>
            (await table.getMany(addresses)).map((item) => (item?.contents ? item : undefined)),
          update: (address, change) =>
            table.update(address, isIn("ledger", address) ? { ...change, when: { absent: ["contents"] } } : change),
        },
    ],
    [
      "a gate does not shut out the reports that come after it",
      /promise [12]/,
      (table) => ({
        update: (address, change) =>
          table.update(address, change.set?.revision > 1 ? { ...change, set: without("clock", change.set) } : change),
      }),
    ],
    [
      "an Idempotency-Key is forgotten",
      /promise 3/,
      (table) => ({
        update: async (address, change) => (isIn("idempotency", address) ? {} : table.update(address, change)),
      }),
    ],
    [
      "a second clearing may publish over the first",
      /(?:promise 4|clearing: chain\S+ was overwritten)/,
      (table) => ({
        update: (address, change) => table.update(address, change.set?.outcome ? without("when", change) : change),
      }),
    ],
    [
      "a withdrawal is forgotten by the rounds",
      /promise 1/,
      (table, name) =>
        name === "clearing" && {
          async *query(partition, options) {
            for await (const { sort, item } of table.query(partition, options)) {
              yield { sort, item: item.terms?.includes("withdraws") ? { voidedAt: 1 } : item };
            }
          },
        },
    ],
    [
      "a retried gate is taken for a new one",
      /promise 3/,
      (table) => ({
        update: async (address, change) => (isIn("gates", address) ? change.set : table.update(address, change)),
      }),
    ],
    [
      "one operator's key opens another's links",
      /promise 5/,
      (table) => ({
        async get(address) {
          const item = await table.get(address);
          return isIn("keys", address) ? JSON.parse(JSON.stringify(item).replaceAll("railco", "bargeco")) : item;
        },
      }),
    ],
  ])("%s", async (_, promise, methodsFor) => {
    const tamper = (services, name) => ({
      ...services,
      table: { ...services.table, ...methodsFor(services.table, name) },
    });
    const runUntilFailure = async () => {
      for (const seed of seedsUpTo(200)) await simulate(seed, tamper);
    };
    await expect(runUntilFailure()).rejects.toThrow(new RegExp(`^Seed (\\d+): ${promise.source}.*\\n.*--seed \\1$`));
  });
});
