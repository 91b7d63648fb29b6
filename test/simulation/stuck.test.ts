// A round that cannot finish says why, raises an alarm, holds up no other market, and recovers once the cause is gone.
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../infra/settings.ts";
import { MINUTE } from "./clock.ts";
import { Cloud } from "./cloud.ts";
import { Market } from "./market.ts";

const LONG = 20 * MINUTE;
const link = (id) => ({ kind: "link", id, field: "capacity" });

/** Each wraps one call of a function, which goes wrong for the market "stuck" for as long as the cause lasts. */
const CAUSES = [
  {
    name: "its report is among the dead letters",
    says: /1 report accepted before the gate did not come through the queue/,
    metric: "RoundsFailed",
    wrap: ({ table }, lasts) => ({
      table: {
        ...table,
        update: (address, change) =>
          lasts() && change.set?.contents?.includes("e0") ? Promise.reject(new Error()) : table.update(address, change),
      },
    }),
  },
  {
    name: "KMS refuses to sign it",
    says: /could not sign the round \(DisabledException\)/,
    metric: "RoundsFailed",
    wrap: ({ signer }, lasts) => ({
      signer: {
        ...signer,
        sign: (message) =>
          lasts() && Buffer.from(message).includes('"stuck"')
            ? Promise.reject(Object.assign(new Error(), { name: "DisabledException" }))
            : signer.sign(message),
      },
    }),
  },
  {
    name: "every clearing of it hangs until Lambda stops it",
    says: /clearings stopped midway/,
    metric: "OldestWaitingRoundSeconds",
    wrap: ({ signer }, lasts) => ({
      signer: {
        ...signer,
        sign: (message) =>
          lasts() && Buffer.from(message).includes('"stuck"') ? new Promise(() => {}) : signer.sign(message),
      },
    }),
  },
];

test.each(CAUSES)("when $name", async ({ says, metric, wrap }) => {
  let lasts = true;
  const cloud = new Cloud(1, (services) => ({ ...services, ...wrap(services, () => lasts) }));
  const { clock } = cloud;
  const highest = (wanted, since = 0) =>
    Math.max(0, ...cloud.metrics.slice(since).flatMap(({ name, value }) => (name === wanted ? value : [])));

  await clock.run(async () => {
    const stuck = await new Market(cloud, "stuck").open();
    const other = await new Market(cloud, "other").open({ every: "5m" });
    const submission = stuck.draft("bargeco", [link("e0")]);
    await stuck.send(submission);
    await other.send(other.draft("railco", [link("e1")]));
    const path = `/rounds/${(await stuck.closeGate()).body.id}`;
    await clock.sleep(LONG + MINUTE);

    expect(await stuck.expect("bargeco", "GET", path)).toMatchObject({
      status: "blocked",
      detail: expect.stringMatching(says),
    });
    expect(highest(metric)).toBeGreaterThan(0);
    expect(highest("OldestWaitingRoundSeconds")).toBeGreaterThan((LONG - MINUTE) / 1000);
    expect((await other.list("/rounds")).map(({ status }) => status)).toEqual(Array(4).fill("published"));

    lasts = false;
    cloud.resources.queue.redrive();
    await clock.sleep(FUNCTIONS.clearing.timeoutSeconds * 1000 + MINUTE);
    const { links } = await stuck.expect("admin", "GET", `${path}/result`);
    expect(links[0].capacity).toBe(submission.body.reports[0].capacity);

    const since = cloud.metrics.length;
    await clock.sleep(2 * MINUTE);
    expect([highest("RoundsFailed", since), highest("OldestWaitingRoundSeconds", since)]).toEqual([0, 0]);
  }, 3 * LONG);
  expect(cloud.misuses).toEqual([]);
});
