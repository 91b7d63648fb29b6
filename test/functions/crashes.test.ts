import { expect, test } from "vitest";
import { checkRun } from "../../lib/signed/check-documents.ts";
import { resultOf } from "./published.ts";
import { ADMIN, M, PUBLIC_KEY, reportOf, rhine, worldWith } from "./world.ts";

const unharmed = (_name, _args, proceed) => proceed();

/** Ways for one call to go wrong. After a crash no later call is made. */
const FAULTS = {
  "a crash before": (_proceed, crash) => crash(),
  "a crash after": async (proceed, crash) => crash(await proceed()),
  "an error from": () => Promise.reject(new Error("throttled")),
  "a lost reply to": async (proceed, _crash, name) => {
    const first = await proceed();
    return name === "scanned" ? first : proceed();
  },
};

/** Runs `act` with a fault in its first call, then in its second, and so on, and `check` after each. */
async function withFaultInEachCall(fault, prepare, act, check) {
  for (let target = 0; ; target++) {
    const world = await prepare();
    let [calls, isDead, crash] = [0, false];
    const crashed = new Promise((resolve) => {
      crash = () => {
        isDead = true;
        resolve();
        return new Promise(() => {});
      };
    });
    world.around = (name, _args, proceed) => {
      if (isDead) return crash();
      return calls++ === target ? FAULTS[fault](proceed, crash, name) : proceed();
    };
    const answer = await Promise.race([act(world).catch(() => undefined), crashed]);
    await new Promise(setImmediate);
    if (calls <= target) return expect(target).toBeGreaterThan(2);
    world.around = unharmed;
    await check(world, answer);
  }
}

async function recover(world) {
  world.time += 60_000;
  await world.deliver();
  await world.tick();
}

const each = test.each(Object.keys(FAULTS));

each("%s any call of a report blocks no round, and a retry undoes no later report", (fault) => {
  const send = (world) =>
    world.call(world.ann, "POST", `${M}/reports`, reportOf({ a1: 3, a2: 3 }), { "idempotency-key": "k" });
  return withFaultInEachCall(fault, worldWith, send, async (world, answer) => {
    const leftATrace = [...world.table.partitions.keys()].some((name) => name.startsWith("idempotency"));
    await world.report(world.ann, { a1: "4" });
    expect((await world.clear()).status).toBe("published");
    if (answer?.status === 202) expect((await world.capacities()).a2).toBe("3");
    const retry = await send(world);
    if (answer?.status === 202) expect(retry.body).toEqual(answer.body);
    await world.clear();
    // A request that died before it wrote its key was never seen, so the retry is the first of it.
    expect(await world.capacities()).toMatchObject({ a1: leftATrace ? "4" : "3", a2: "3" });
    expect(await world.all(`${M}/reports`, world.ann)).toHaveLength(2);
  });
});

each("%s any call of a clearing leaves one whole round, announced", async (fault) => {
  const prepare = async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "3" });
    await world.clear();
    await world.report(world.ann, { a2: "4" });
    await world.deliver();
    return Object.assign(world, { round: await world.ok(ADMIN, "POST", `${M}/rounds`) });
  };
  await withFaultInEachCall(
    fault,
    prepare,
    (world) => world.runStarted(),
    async (world) => {
      const seen = await world.get(`${M}/rounds/${world.round.id}`);
      if (seen.status === "published") expect(await world.get(`${M}/rounds/latest`)).toEqual(seen);
      if (seen.status === "published") expect((await world.get(M)).latestRound).toBe(seen.id);
      await recover(world);
      const rounds = await world.all(`${M}/rounds`);
      expect(checkRun(rounds, { key: PUBLIC_KEY })).toHaveLength(2);
      if (seen.status === "published") expect(rounds[0]).toEqual(seen);
      const { links } = await resultOf(world);
      expect(links.map(({ capacity }) => capacity)).toEqual(["3", "2", "4"]);
      expect(world.events.at(-1).round).toBe(world.round.id);
    },
  );
});

each("%s any call that closes a gate leaves one round at most", (fault) => {
  const close = (world) => world.call(ADMIN, "POST", `${M}/rounds`);
  return withFaultInEachCall(fault, worldWith, close, async (world, answer) => {
    await recover(world);
    const rounds = await world.all(`${M}/rounds`);
    expect(rounds.length).toBeLessThan(2);
    if (answer?.status === 202) expect(rounds).toMatchObject([{ id: answer.body.id, status: "published" }]);
  });
});

each("%s any call that stores a version leaves the old or the new, whole", (fault) => {
  const put = (world) => world.call(ADMIN, "PUT", M, rhine({ suppliers: [{ id: "port", supply: "1" }] }));
  return withFaultInEachCall(fault, worldWith, put, async (world, answer) => {
    const { marketVersion, total } = await world.clear();
    expect(total).toBe({ 1: "3", 2: "1" }[marketVersion]);
    if (answer?.status === 200) expect(marketVersion).toBe(2);
  });
});

test("of two clearings at once, the first to finish publishes and the other changes nothing", async () => {
  const world = await worldWith();
  await world.ok(ADMIN, "POST", `${M}/rounds`);
  let seen = null;
  world.around = async (name, _args, proceed) => {
    if (name !== "sign") return proceed();
    world.around = unharmed;
    await world.handlers.clearing({ market: "rhine" });
    expect((await world.get(M)).latestRound).toBeNull();
    await recover(world);
    seen = await world.get(`${M}/rounds/latest/result`);
    return proceed();
  };
  await world.runStarted();
  expect(await world.get(`${M}/rounds/latest/result`)).toEqual(seen);
  expect(world.metrics.filter(([name]) => name === "RoundsPublished")).toHaveLength(1);
  expect((await world.clear()).status).toBe("published");
});

test("a round that is cancelled while it is solved is never published", async () => {
  const world = await worldWith();
  const { id } = await world.ok(ADMIN, "POST", `${M}/rounds`);
  world.around = async (name, _args, proceed) => {
    if (name === "sign") await world.ok(ADMIN, "DELETE", `${M}/rounds/${id}`);
    return proceed();
  };
  await world.runStarted();
  expect(await world.all(`${M}/rounds`)).toMatchObject([{ status: "cancelled" }]);
  expect(world.events).toEqual([]);
});

test.each([
  ["fails", () => Promise.reject(Object.assign(new Error("no"), { name: "KMSInvalidStateException" })), "KMSInvalid"],
  ["signs wrongly", async () => "00".repeat(64), "Rejection"],
])("a round whose signer %s says so, and recovers", async (_, sign, cause) => {
  const world = await worldWith();
  world.around = (name, _args, proceed) => (name === "sign" ? sign() : proceed());
  const round = await world.clear();
  expect(round).toMatchObject({ status: "blocked", detail: expect.stringContaining(`sign the round (${cause}`) });
  world.around = unharmed;
  await recover(world);
  expect((await world.get(`${M}/rounds/latest`)).id).toBe(round.id);
});

test("a round whose clearings keep dying says so", async () => {
  const world = await worldWith();
  const { id } = await world.ok(ADMIN, "POST", `${M}/rounds`);
  for (let death = 0; death < 3; death++) {
    await new Promise((died) => {
      world.around = (name, _args, proceed) => (name === "sign" ? new Promise(died) : proceed());
      world.handlers.clearing({ market: "rhine" });
    });
    world.time += 60_000;
  }
  expect(await world.get(`${M}/rounds/${id}`)).toMatchObject({
    status: "blocked",
    detail: expect.stringContaining("out of memory"),
  });
});

test("events that cannot be sent hold up no round, and follow later in order", async () => {
  const world = await worldWith();
  world.around = (name, _args, proceed) => (name === "announce" ? Promise.reject(new Error("no bus")) : proceed());
  const rounds = [await world.clear(), await world.clear()];
  expect(rounds.map(({ status }) => status)).toEqual(["published", "published"]);
  expect(world.metrics).toContainEqual(["AnnouncementsFailed", 1]);
  world.around = unharmed;
  await recover(world);
  await recover(world);
  expect(world.events.map(({ round }) => round)).toEqual(rounds.map(({ id }) => id));
  expect(world.events[0].manifestHash).toBe(rounds[1].signed.manifest.previous);
});
