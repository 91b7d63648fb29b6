import { describe, expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { ADMIN, iso, M, reportOf, rhine, START, worldWith } from "./world.ts";

const closeGate = (world) => world.ok(ADMIN, "POST", `${M}/rounds`);
const roundNamed = (world, { id }) => world.get(`${M}/rounds/${id}`);
const isNumberTaking = (name, [, change]) => name === "update" && change.add?.slots === 1;
const isGateWrite = (name, [, change]) => name === "update" && change.set?.state && change.set.clock > 0;

describe("the order of reports and gates", () => {
  test("in one millisecond, a report before the gate counts and one after it does not", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "3" });
    const last = await world.report(world.ann, { a1: "4" });
    const round = await closeGate(world);
    const late = await world.report(world.ann, { a1: "5" });
    await world.deliver(world.messages.splice(0).reverse());
    await world.runStarted();
    expect([last.acceptedAt, round.gate, late.acceptedAt]).toEqual([iso(START), iso(START), iso(START + 1)]);
    expect((await world.capacities(round.id)).a1).toBe("4");
    expect((await world.get(`${M}/reports/${late.id}`)).status).toBe("stored");
    const next = await world.clear();
    expect((await world.capacities(next.id)).a1).toBe("5");
    expect((await world.get(`${M}/reports/${late.id}`)).round).toBe(next.id);
  });

  test("clocks that disagree by an hour change nothing", async () => {
    const world = await worldWith();
    world.time = START + 3_600_000;
    await world.report(world.ann, { a1: "3", a2: "3" });
    world.time = START;
    await world.report(world.ann, { a1: "4" });
    const round = await closeGate(world);
    world.time = START - 3_600_000;
    await world.report(world.ann, { a2: "5" });
    await world.deliver();
    await world.runStarted();
    expect(await world.capacities(round.id)).toMatchObject({ a1: "4", a2: "3" });
  });

  test("a report whose clock was read before a gate, and that is written after it, is after it", async () => {
    const world = await worldWith();
    let round = null;
    world.around = async (name, args, proceed) => {
      if (isNumberTaking(name, args) && round === null) round = await world.clear();
      return proceed();
    };
    const receipt = await world.report(world.ann, { a1: "4" });
    expect(receipt.acceptedAt > round.gate).toBe(true);
  });

  test("a gate whose clock was read before a report, and that is written after it, is after it", async () => {
    const world = await worldWith();
    let receipt = null;
    world.around = async (name, args, proceed) => {
      if (isGateWrite(name, args) && receipt === null) {
        world.time += 5;
        receipt = await world.report(world.ann, { a1: "4" });
      }
      return proceed();
    };
    const round = await world.clear();
    expect(round.gate >= receipt.acceptedAt).toBe(true);
    expect((await world.capacities()).a1).toBe("4");
  });

  test("a gate closes in a stream of reports that never lets up", async () => {
    const world = await worldWith();
    world.around = async (name, args, proceed) => {
      if (isGateWrite(name, args)) {
        world.time += 20;
        await world.report(world.bob, { b1: "4" });
      }
      return proceed();
    };
    expect((await world.clear()).status).toBe("published");
    expect(await world.all(`${M}/rounds`)).toHaveLength(1);
  });

  test("a clearing waits for a report that is still in the queue", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "4" });
    await closeGate(world);
    world.onSleep = () => (world.time > START + 8000 ? world.deliver() : undefined);
    await world.runStarted();
    expect((await world.capacities()).a1).toBe("4");
  });

  test("a request in flight at the gate counts if it ends soon", async () => {
    const world = await worldWith();
    let clearing = null;
    world.around = async (name, _, proceed) => {
      if (name !== "send") return proceed();
      await closeGate(world);
      const sent = new Promise((resolve) => {
        world.onSleep = async () => {
          world.onSleep = () => {};
          resolve(await proceed());
          await world.deliver();
        };
      });
      clearing = world.runStarted();
      return sent;
    };
    await world.report(world.ann, { a1: "4" });
    await clearing;
    expect((await world.capacities()).a1).toBe("4");
  });

  test("a request that stalls at the gate is accepted after it, and says so", async () => {
    const world = await worldWith();
    let round = null;
    world.around = async (name, _, proceed) => {
      if (name === "send" && round === null) round = await world.clear();
      return proceed();
    };
    const receipt = await world.report(world.ann, { a1: "4" });
    expect(round.status).toBe("published");
    expect(receipt.acceptedAt > round.gate).toBe(true);
    const next = await world.clear();
    expect([(await world.capacities(round.id)).a1, (await world.capacities(next.id)).a1]).toEqual(["1", "4"]);
    expect(await world.all(`${M}/reports`, world.ann)).toMatchObject([{ id: receipt.id, round: next.id }]);
  });

  test("a report that is acknowledged just as its entry is to be voided counts", async () => {
    const world = await worldWith();
    const goOn = (_name, _args, proceed) => proceed();
    let clearing = null;
    const reporting = world.report(world.ann, { a1: "4" });
    world.around = async (name, _, proceed) => {
      if (name !== "send") return proceed();
      await closeGate(world);
      await new Promise((resume) => {
        world.around = async (name, [, change], proceed) => {
          if (name !== "update" || change.set?.voidedAt === undefined) return proceed();
          world.around = goOn;
          resume();
          await reporting;
          world.onSleep = () => world.deliver();
          return proceed();
        };
        clearing = world.runStarted();
      });
      return proceed();
    };
    await reporting;
    await clearing;
    expect((await world.capacities()).a1).toBe("4");
  });

  test("a round does not wait for a report accepted a millisecond after its gate", async () => {
    const world = await worldWith();
    const round = await closeGate(world);
    await world.report(world.ann, { a1: "4" });
    await world.runStarted();
    expect((await roundNamed(world, round)).publishedAt).toBe(round.gate);
  });

  test("messages that come again, days later, undo nothing", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "3" });
    const repeats = [...world.messages];
    await world.clear();
    world.time += 1000;
    const { acceptedAt } = await world.report(world.ann, { a1: "4" });
    await world.clear();
    world.time += 3 * 86_400_000;
    await world.deliver(repeats);
    await world.clear();
    expect((await world.capacities()).a1).toBe("4");
    expect((await world.all(`${M}/operators`))[0].lastReportAt).toBe(acceptedAt);
  });
});

describe("a dead-lettered report", () => {
  async function blockedWorld() {
    const world = await worldWith();
    const lost = await world.report(world.ann, { a1: "4" });
    const deadLetters = world.messages.splice(0);
    await world.report(world.ann, { a2: "5" });
    return { world, lost, deadLetters, round: await world.clear() };
  }

  test("blocks its round and those behind it, says why, and leaves other markets alone", async () => {
    const { world, lost, round } = await blockedWorld();
    expect(round).toMatchObject({ status: "blocked", total: null, missingReports: [lost.id] });
    expect(world.metrics).toContainEqual(["RoundsFailed", 1]);
    expect((await world.clear()).detail).toContain(round.id);
    expect((await world.call(ADMIN, "GET", `${M}/rounds/${round.id}/allocations`)).status).toBe(409);
    expect((await world.call(ADMIN, "GET", `${M}/rounds/latest`)).status).toBe(404);
    await world.ok(ADMIN, "PUT", "/v1/markets/danube", rhine());
    expect((await world.clear("/v1/markets/danube")).status).toBe("published");
    world.time = START + 600_000;
    await world.tick();
    expect(world.metrics).toContainEqual(["OldestWaitingRoundSeconds", 600]);
  });

  test("counts in its own round once it is redriven", async () => {
    const { world, deadLetters, round } = await blockedWorld();
    await world.report(world.ann, { a1: "6" });
    const second = await world.clear();
    await world.deliver(deadLetters);
    world.time += 30_000;
    await world.tick();
    expect(await world.capacities(round.id)).toEqual({ a1: "4", b1: "2", a2: "5" });
    expect((await world.capacities(second.id)).a1).toBe("6");
    expect(await roundNamed(world, round)).not.toHaveProperty("detail");
  });

  test("can be discarded, for good, but a stored report cannot", async () => {
    const { world, lost, deadLetters, round } = await blockedWorld();
    expect((await world.call(ADMIN, "DELETE", `${M}/reports/r2`)).status).toBe(409);
    expect((await world.ok(ADMIN, "DELETE", `${M}/reports/${lost.id}`)).status).toBe("discarded");
    await world.deliver(deadLetters);
    await world.runStarted();
    expect(await world.capacities(round.id)).toEqual({ a1: "1", b1: "2", a2: "5" });
    expect((await world.get(`${M}/reports/${lost.id}`, world.ann)).status).toBe("discarded");
  });

  test("passes to the next round if its own is cancelled", async () => {
    const { world, lost, deadLetters, round } = await blockedWorld();
    expect((await world.ok(ADMIN, "DELETE", `${M}/rounds/${round.id}`)).status).toBe("cancelled");
    await world.deliver(deadLetters);
    const next = await world.clear();
    expect(next.signed.manifest.previous).toBeNull();
    expect(await world.get(`${M}/reports/${lost.id}`)).toMatchObject({ status: "counted", round: next.id });
    expect((await world.capacities()).a1).toBe("4");
    expect((await world.call(ADMIN, "DELETE", `${M}/rounds/${next.id}`)).status).toBe(409);
  });

  test("lets only so many rounds pile up", async () => {
    const world = await worldWith(rhine({ schedule: { every: "1m" } }));
    await world.report(world.ann, { a1: "4" });
    for (let minute = 0; minute < limits.waitingRounds + 3; minute++) {
      world.time += 60_000;
      await world.tick();
    }
    expect((await world.call(ADMIN, "POST", `${M}/rounds`)).status).toBe(409);
    expect(await world.all(`${M}/rounds?limit=3`)).toHaveLength(limits.waitingRounds);
    await world.deliver();
    world.time += 30_000;
    await world.tick();
    expect(new Set((await world.all(`${M}/rounds`)).map(({ status }) => status))).toEqual(new Set(["published"]));
  });
});

describe("scheduled gates", () => {
  const everyMinute = rhine({ schedule: { every: "1m" } });
  const FIRST = Date.parse("2030-05-01T06:01:00Z");

  test("a gate closes on time although its tick is late, and once although it comes twice", async () => {
    const world = await worldWith(everyMinute);
    expect((await world.report(world.ann, { a1: "3" })).nextGate).toBe(iso(FIRST));
    world.time = FIRST + 1;
    expect((await world.report(world.ann, { a1: "4" })).nextGate).toBe(iso(FIRST + 60_000));
    await world.ok(ADMIN, "PUT", M, everyMinute);
    await world.deliver();
    await Promise.all([world.tick(), world.tick()]);
    expect(await world.all(`${M}/rounds`)).toMatchObject([{ gate: iso(FIRST), marketVersion: 1, status: "published" }]);
    expect((await world.capacities()).a1).toBe("3");
  });

  test("a report does not pass a gate that was scheduled while it was under way", async () => {
    const world = await worldWith(rhine({ schedule: { every: "1m" } }));
    await world.ok(ADMIN, "POST", `${M}/pause`);
    world.time = FIRST + 10;
    world.around = async (name, args, proceed) => {
      if (!isNumberTaking(name, args)) return proceed();
      world.around = (_, __, next) => next();
      world.time = FIRST - 10;
      await world.ok(ADMIN, "POST", `${M}/resume`);
      world.time = FIRST + 10;
      return proceed();
    };
    expect((await world.report(world.ann, { a1: "4" })).nextGate).toBe(iso(FIRST + 60_000));
    await world.deliver();
    await world.tick();
    expect((await world.capacities()).a1).toBe("1");
  });

  test("a gate is not scheduled before a report that was accepted meanwhile", async () => {
    const world = await worldWith(everyMinute);
    await world.ok(ADMIN, "POST", `${M}/pause`);
    world.around = async (name, _, proceed) => {
      if (name !== "update") return proceed();
      world.around = (_name, _args, next) => next();
      world.time = FIRST + 10;
      await world.report(world.ann, { a1: "4" });
      return proceed();
    };
    await world.ok(ADMIN, "POST", `${M}/resume`);
    await world.tick();
    expect(await world.all(`${M}/rounds`)).toEqual([]);
  });

  test("a tick stays for the gates of its minute", async () => {
    const world = await worldWith(rhine({ schedule: { every: "20s" } }));
    world.around = async (name, [, event], proceed) => (name === "start" ? world.handlers.clearing(event) : proceed());
    await world.tick(60);
    expect((await world.all(`${M}/rounds`)).map(({ publishedAt }) => publishedAt)).toEqual(
      [0, 20_000, 40_000].map((before) => iso(FIRST - before)),
    );
  });

  test("of missed gates only the last closes", async () => {
    const world = await worldWith(everyMinute);
    world.time = FIRST + 400 * 86_400_000 + 5;
    await world.tick();
    expect(await world.all(`${M}/rounds`)).toMatchObject([{ gate: iso(world.time - 5) }]);
  });

  test("a paused market takes reports and closes no gate", async () => {
    const world = await worldWith(everyMinute);
    expect(await world.ok(ADMIN, "POST", `${M}/pause`)).toMatchObject({ paused: true, nextGate: null });
    world.time = FIRST + 5;
    await world.ok(ADMIN, "PUT", M, everyMinute);
    expect((await world.report(world.ann, { a1: "3" })).nextGate).toBeNull();
    world.time += 60_000;
    await world.tick();
    expect((await world.call(ADMIN, "POST", `${M}/rounds`)).status).toBe(409);
    expect((await world.ok(ADMIN, "POST", `${M}/resume`)).nextGate).toBe(iso(FIRST + 120_000));
    await world.tick();
    expect(await world.all(`${M}/rounds`)).toEqual([]);
  });
});

describe("a request for a gate", () => {
  const keyed = (world, key) => world.call(ADMIN, "POST", `${M}/rounds`, undefined, { "idempotency-key": key });

  test("that is repeated with its key gets the same round, however many have come since", async () => {
    const world = await worldWith();
    const answers = await Promise.all([keyed(world, "k"), keyed(world, "k")]);
    world.time += 1000;
    answers.push(await keyed(world, "k"));
    await world.clear();
    await keyed(world, "other");
    answers.push(await keyed(world, "k"));
    expect(new Set(answers.map(({ body }) => body.id)).size).toBe(1);
    expect(answers.at(-1).body.status).toBe("published");
    expect(await world.all(`${M}/rounds`)).toHaveLength(3);
  });

  test("and its round say when to ask again, until it is published", async () => {
    const world = await worldWith();
    const { body, headers } = await keyed(world, "k");
    const waits = async () => {
      const paths = [body.id, `${body.id}/allocations`, `${body.id}/result`, "latest"];
      return Promise.all(
        paths.map(async (path) => (await world.call(ADMIN, "GET", `${M}/rounds/${path}`)).headers["retry-after"]),
      );
    };
    expect([headers["retry-after"], ...(await waits())]).toEqual(["1", "1", "1", "1", "1"]);
    await world.runStarted();
    expect(await waits()).toEqual([undefined, undefined, undefined, undefined]);
  });
});

describe("after a clock was a day ahead", () => {
  const DAY = 86_400_000;
  async function tickMinutes(world, count) {
    for (let minute = 0; minute < count; minute++) {
      world.time += 60_000;
      await world.tick();
    }
  }

  test("gates go on closing, with each report in its round, and the admin is told", async () => {
    const world = await worldWith(rhine({ schedule: { every: "1m" } }));
    world.time = START + DAY;
    await world.tick();
    world.time = START;
    await world.tick();
    const report = await world.report(world.ann, { a1: "4" });
    await world.deliver();
    await tickMinutes(world, 3);
    const rounds = await world.all(`${M}/rounds`);
    expect(rounds.map(({ status }) => status)).toEqual(Array(4).fill("published"));
    expect((await world.get(`${M}/reports/${report.id}`)).round).toBe(rounds[2].id);
    expect(await world.get(M)).toMatchObject({
      nextGate: "2030-05-01T06:04:00.000Z",
      warnings: [expect.stringContaining("clock")],
    });
    expect(world.metrics.map(([name]) => name)).toContain("ClockAheadSeconds");

    world.time = START + DAY + 60_000;
    await tickMinutes(world, 2);
    expect(await world.get(M)).not.toHaveProperty("warnings");
    expect((await world.get(`${M}/rounds/latest`)).gate).toBe("2030-05-02T06:03:00.000Z");
  });

  test("a schedule that was set then is brought back", async () => {
    const world = await worldWith();
    world.time = START + DAY;
    await world.ok(ADMIN, "PATCH", M, { schedule: { every: "1m" } });
    world.time = START;
    await tickMinutes(world, 2);
    expect(await world.all(`${M}/rounds`)).toMatchObject([{ gate: "2030-05-01T06:02:00.000Z" }]);
  });
});

describe("a market that changes", () => {
  const handedOver = () => {
    const market = rhine({ suppliers: [{ id: "port", supply: "3" }] });
    market.links[0].operator = "bob";
    market.links.reverse();
    return market;
  };

  test("after a gate changes the next round only, and reports follow the links that keep their operator", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "4", a2: "5" });
    const round = await closeGate(world);
    expect((await world.call(ADMIN, "PUT", M, handedOver())).status).toBe(200);
    await world.deliver();
    await world.runStarted();
    expect(await roundNamed(world, round)).toMatchObject({ marketVersion: 1, total: "11" });
    expect(await world.all(`${M}/links`, world.ann)).toMatchObject([{ id: "a2", capacity: "5" }]);
    expect(await world.clear()).toMatchObject({ marketVersion: 2, total: "3" });
    expect(await world.capacities()).toEqual({ a1: "1", b1: "2", a2: "5" });
    expect((await world.call(world.bob, "GET", `${M}/rounds/${round.id}/links/a1/proof`)).status).toBe(403);
  });

  test("while a report is under way has it checked again", async () => {
    const world = await worldWith();
    world.around = async (name, args, proceed) => {
      if (isNumberTaking(name, args) && (await world.get(M)).version === 1)
        await world.ok(ADMIN, "PUT", M, handedOver());
      return proceed();
    };
    expect((await world.call(world.ann, "POST", `${M}/reports`, reportOf({ a1: "4" }))).status).toBe(403);
    expect(world.messages).toEqual([]);
  });
});
