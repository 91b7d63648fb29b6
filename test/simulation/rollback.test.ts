// A table that is taken back in time in place, where no new id gives it away.
import { expect, test } from "vitest";
import { checkRun } from "../../lib/signed/check-documents.ts";
import { PUBLIC_KEY } from "./aws/others.ts";
import { MINUTE } from "./clock.ts";
import { Cloud } from "./cloud.ts";
import { Market } from "./market.ts";

const link = { kind: "link", id: "e0", field: "capacity" };

function play(story) {
  const cloud = new Cloud(1);
  return cloud.clock.run(async () => {
    const market = await new Market(cloud, "rhine").open();
    const clear = async () => {
      const { id } = (await market.closeGate()).body;
      await cloud.clock.sleep(MINUTE);
      return market.expect("admin", "GET", `/rounds/${id}`);
    };
    const recover = async () => {
      const { markets } = await cloud.invoke("upkeep", { task: "recover", keepKeys: true });
      await market.expect("admin", "POST", "/resume");
      await cloud.clock.sleep(MINUTE);
      return markets[0];
    };
    await story({ ...cloud.resources, market, clear, recover });
    expect(cloud.misuses).toEqual([]);
  }, 60 * MINUTE);
}

test("blocks its next round, which after recovery follows the forgotten one and holds its report", () =>
  play(async ({ table, market, clear, recover }) => {
    await clear();
    const rollBack = table.markTime();
    const submission = market.draft("bargeco", [link]);
    await market.send(submission);
    const forgotten = await clear();
    rollBack();
    expect(await clear()).toMatchObject({ status: "blocked", detail: expect.stringContaining(forgotten.id) });

    expect(await recover()).toMatchObject({ latestRound: forgotten.id, recoveredRounds: 1 });
    expect(checkRun(await market.list("/rounds"), { key: PUBLIC_KEY })).toHaveLength(3);
    const { links } = await market.expect("admin", "GET", "/rounds/latest/result");
    expect(links[0].capacity).toBe(submission.body.reports[0].capacity);
    expect((await market.send(market.draft("bargeco", [link]))).body.id).toBe("r2");
  }));

test.each(["outcome", "state"])("recovery writes an item with a damaged %s again from the blob store", (field) =>
  play(async ({ table, market, clear, recover }) => {
    await clear();
    await clear();
    const item = table.listItems().find((item) => field in item);
    table.swapField(item, field, item[field], { S: item[field].S.replace("rhine", "rhone") });
    expect((await market.call("admin", "GET", "/rounds")).status).not.toBe(200);
    await recover();
    await clear();
    expect(checkRun(await market.list("/rounds"), { key: PUBLIC_KEY })).toHaveLength(3);
  }),
);

test("a round that was published by a clearing which died before it could record it is not forgotten", () =>
  play(async ({ table, bucket, market, clear, recover }) => {
    await clear();
    const [rollBack, before] = [table.markTime(), new Set(bucket.objects.keys())];
    const forgotten = await clear();
    const entry = [...bucket.objects.keys()].find((name) => /^chain\/.*[0-9a-f]{64}$/.test(name) && !before.has(name));
    expect(bucket.objects.delete(entry)).toBe(true);
    rollBack();
    expect((await clear()).status).toBe("blocked");
    await recover();
    expect((await market.expect("admin", "GET", `/rounds/${forgotten.id}`)).signed).toEqual(forgotten.signed);
    expect(checkRun(await market.list("/rounds"), { key: PUBLIC_KEY })).toHaveLength(3);
  }));
