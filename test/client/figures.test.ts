// Wherever a round's row is shown, its figures are cut to the same places.
import { afterAll, beforeAll, expect, test } from "vitest";
import { Client } from "../../client/index.ts";
import { openRound, selectPage } from "../../web/jobs/round.ts";
import { edgefair } from "../support/command.ts";
import { startService } from "../support/service.ts";

const LONG = `0.${"9".repeat(24)}`;
const link = (id, from, capacity, operator = "ann") => ({ id, from, to: "yard", capacity, operator });

/** The market's own amounts have 12 places, and Bob reports one with 24. */
const market = {
  suppliers: [
    { id: "fine", supply: "2.000000000011" },
    { id: "port", supply: "10" },
    { id: "quay", supply: "1" },
  ],
  demanders: [{ id: "yard", demand: "100" }],
  links: [
    link("tiny", "fine", "0.000000000001"),
    ...["a", "b"].map((id) => link(id, "fine", "9")),
    ...["c", "d", "e"].map((id) => link(id, "port", "9")),
    link("long", "quay", "1", "bob"),
  ],
};
const [HALF, THIRD] = ["1.000000000005", "3.333333333333"];
const ANNS = ["0.000000000001", HALF, HALF, THIRD, THIRD, THIRD];

let service = null;
const keys = {};

beforeAll(async () => {
  service = await startService();
  const callsOf = (key) => new Client({ url: service.url, key }).market("rhine");
  const admin = callsOf(service.adminKey);
  await admin.put(market);
  for (const operator of ["ann", "bob"]) keys[operator] = (await admin.issueKey(operator)).key;
  await callsOf(keys.bob).report([{ link: "long", capacity: LONG }]);
  await admin.waitForRound((await admin.closeGate()).id);
}, 60_000);

afterAll(() => service?.stop());

const listAllocations = ({ items }) => items.map(({ allocation }) => allocation);

test("the API shows the market's places, and signs the longest report's", async () => {
  const get = async (list) =>
    (await service.call("GET", `/v1/markets/rhine/rounds/latest/${list}`, { key: keys.ann })).body;
  expect(listAllocations(await get("allocations"))).toEqual(ANNS);
  expect(listAllocations(await get("proofs"))[3]).toBe(`3.${"3".repeat(24)}`);
});

test("the command shows the same to an operator and to the admin", () => {
  const run = (key) => {
    const env = { ...process.env, EDGEFAIR_URL: service.url, EDGEFAIR_KEY: key };
    return listAllocations(JSON.parse(edgefair(["allocations", "rhine", "--json"], { env }).stdout));
  };
  expect(run(keys.ann)).toEqual(ANNS);
  expect(run(service.adminKey)).toEqual([...ANNS, LONG]);
}, 30_000);

test("the console shows the same, in figures and in words", async () => {
  await openRound({ url: service.url, key: service.adminKey }, "rhine", "latest");
  const { lines } = selectPage("links", undefined, {}, 0, 10);
  expect(lines.map(({ got }) => got)).toEqual([...ANNS, LONG]);
  expect(lines[1].explanation).toContain(`: ${HALF} each.`);
});
