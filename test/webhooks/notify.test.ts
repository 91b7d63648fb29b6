import { expect, test } from "vitest";
import { createNotifyHandler } from "../../functions/handlers/background.ts";
import { runtime } from "../../functions/handlers/runtime.ts";
import { createNoticePoster } from "../../functions/webhooks/post-notice.ts";
import { putWebhook } from "../../lib/service/webhooks/registry.ts";
import { ADMIN, iso, M, worldWith } from "../functions/world.ts";
import { expectedSignature, LOOPBACK, startReceiver } from "./receiver.ts";

async function start(answer) {
  const [world, receiver] = [await worldWith(), await startReceiver(answer)];
  const resolve = async () => [{ address: "127.0.0.1", family: 4 }];
  const services = {
    ...runtime,
    table: world.table,
    now: () => world.time,
    telemetry: { log: () => {}, metric: () => {} },
    webhookNetworks: LOOPBACK,
    postNotice: createNoticePoster(LOOPBACK, { resolve, seconds: 2 }),
  };
  return {
    world,
    requests: receiver.requests,
    register: (operator) => putWebhook(services, "rhine", operator, `http://hooks.test:${receiver.port}/${operator}`),
    notify: (event = {}) => createNotifyHandler(services)(event),
    status: async (operator) => (await world.get(`${M}/webhooks?operator=${operator}`)).items[0],
    async publish() {
      world.time += 1000;
      return world.clear();
    },
  };
}

test("an operator is told once of each round after it was registered, with a signature and no amount", async () => {
  const { requests, register, notify, publish, status } = await start();
  await publish();
  const { secret } = await register("ann");
  await notify();
  expect(requests).toEqual([]);

  const { id, gate } = await publish();
  await Promise.all([notify({ market: "rhine" }), notify(), notify()]);
  await notify();
  expect(requests.map(({ data }) => data)).toEqual([{ format: 1, market: "rhine", operator: "ann", round: id, gate }]);
  expect(requests[0].headers["webhook-signature"]).toBe(expectedSignature(secret, requests[0]));
  expect(await status("ann")).toMatchObject({ lastDelivery: { round: id }, failures: 0, nextAttempt: null });
});

test("a failure is shown and tried again in order, and holds up no round and no other operator", async () => {
  let isDown = true;
  const { world, requests, register, notify, publish, status } = await start(({ url }) =>
    isDown && url === "/ann" ? 503 : 200,
  );
  await Promise.all([register("ann"), register("bob")]);
  const first = await publish();
  await notify();
  const failure = { round: first.id, at: iso(world.time), cause: "answered with status 503" };
  expect(await status("ann")).toMatchObject({ lastFailure: failure, failures: 1, nextAttempt: iso(world.time + 5000) });

  const second = await publish();
  await notify();
  const toldTo = (operator) => requests.filter(({ data }) => data.operator === operator);
  expect(toldTo("bob").map(({ data }) => data.round)).toEqual([first.id, second.id]);
  expect(toldTo("ann")).toHaveLength(1);

  isDown = false;
  world.time += 5000;
  await notify();
  expect(toldTo("ann").map(({ data }) => data.round)).toEqual([first.id, first.id, second.id]);
  expect(new Set(toldTo("ann").map(({ headers }) => headers["webhook-id"])).size).toBe(2);
  expect(await status("ann")).toMatchObject({ lastDelivery: { round: second.id }, failures: 0, missed: 0 });
});

test("a redirect is not followed, and a notice is given up after a day", async () => {
  const { world, requests, register, notify, publish, status } = await start(() => 307);
  await register("ann");
  await publish();
  await notify();
  expect((await status("ann")).lastFailure.cause).toContain("redirects are not followed");
  world.time += 25 * 3_600_000;
  await notify();
  expect(requests.map(({ path }) => path)).toEqual(["/ann"]);
  expect(await status("ann")).toMatchObject({ missed: 1, nextAttempt: null });
});

test("a receiver that says nothing is a failure", async () => {
  const { url } = await startReceiver(() => null);
  const cause = await createNoticePoster(LOOPBACK, { seconds: 0.05 })({ url, headers: {}, body: "{}" });
  expect(cause).toBe("no answer in 0.05 s");
});

test("an operator sees only its own webhook, nobody sees a secret again, and a removed one gets nothing", async () => {
  const { world, requests, register, notify, publish } = await start();
  await Promise.all([register("ann"), register("bob")]);
  expect((await world.all(`${M}/webhooks`, world.ann)).map(({ operator }) => operator)).toEqual(["ann"]);
  const all = await world.all(`${M}/webhooks?limit=1`);
  expect(all).toHaveLength(2);
  expect(JSON.stringify(all)).not.toContain("whsec_");

  await world.ok(ADMIN, "DELETE", `${M}/operators/ann/webhook`);
  expect((await world.call(ADMIN, "DELETE", `${M}/operators/ann/webhook`)).status).toBe(404);
  await publish();
  await notify();
  expect(requests.map(({ path }) => path)).toEqual(["/bob"]);
});

test("the API refuses a private address", async () => {
  const world = await worldWith();
  const { status, body } = await world.call(ADMIN, "PUT", `${M}/operators/ann/webhook`, { url: "https://127.0.0.1/" });
  expect([status, body.errors[0].place]).toEqual([400, "url"]);
});
