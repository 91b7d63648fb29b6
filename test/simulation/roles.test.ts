// The fakes refuse a call that a function's settings do not allow, and test/infra holds the stack's roles to those
// settings. Here every route and task is taken once, to show that the roles allow all that is done, and nothing else.
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../infra/settings.ts";
import { formatPath, routes } from "../../lib/api/routes.ts";
import { countersign, newKey } from "../signed/keys.ts";
import { listGrants } from "../support/grants.ts";
import { ADMIN_KEY } from "./aws/others.ts";
import { MINUTE } from "./clock.ts";
import { Cloud } from "./cloud.ts";

const DAY = 24 * 60 * MINUTE;

// With ids this long, a report of every link is too large for a message, and goes through the bucket.
const links = Array.from({ length: 300 }, (_, index) => ({ id: `${index}`.padEnd(250, "-"), from: "s", to: "d" }));
const [supplier, demander] = [
  { id: "s", supply: "10", operator: "railco" },
  { id: "d", demand: "10", operator: "railco" },
];
const twoLists = {
  agents: "both",
  suppliers: [supplier],
  demanders: [demander],
  links: links.map((link) => ({ ...link, operator: "railco" })),
};
const network = { agents: "both", nodes: [supplier, demander], links: twoLists.links.slice(0, 1) };

async function tour(cloud) {
  const untried = new Set(Object.keys(routes));
  const ids = { link: links[0].id, supplier: "s", demander: "d", node: "s" };
  const at = { market: "m", operator: "railco", round: "latest", part: "0", ...ids };
  const take = async (name, { body, key = ADMIN_KEY, statuses = routes[name].statuses } = {}) => {
    untried.delete(name);
    const answer = await cloud.request(key, routes[name].method, formatPath(name, at), { body });
    expect(statuses, `${name}: ${answer.text}`).toContain(answer.status);
    return answer.body;
  };
  const rest = () => cloud.clock.sleep(2 * MINUTE);
  const clear = async () => {
    at.round = (await take("closeGate")).id;
    await rest();
  };

  await take("putMarket", { body: twoLists });
  await take("putWebhook", { body: { url: "https://hooks.example.com/a" } });
  const { id, key } = await take("issueKey");
  const reports = links.map((link) => ({ link: link.id, capacity: "1" }));
  at.report = (await take("report", { key, body: { reports } })).id;
  await clear();
  await cloud.invoke("notify", {});
  for (const name of ["linkProof", "supplierProof", "demanderProof", "getReport", "listLinks"])
    await take(name, { key });
  const body = countersign((await take("getRound")).signed.manifest);
  await take("addWitness", { key: (await take("issueAuditorKey")).key, body });

  at.upload = (await take("startUpload")).id;
  await take("putUploadPart", { body: network });
  await take("finishUpload", { body: { parts: 1 } });
  await rest();
  await take("patchMarket", { body: { schedule: { every: "1m" } } });
  await clear();
  // Too late, for the round is published and the report stored. The calls to AWS are the same.
  for (const name of ["cancelRound", "discardReport"]) await take(name, { statuses: [409] });
  at.key = id;
  for (const name of [...untried]) await take(name);

  await take("pauseMarket");
  cloud.clock.now += 10 * DAY;
  await take("resumeMarket");
  await clear();
  for (const task of ["expire", "hand-over", "recover"]) await cloud.invoke("upkeep", { task });
}

test("each function's role allows exactly the calls that it makes", async () => {
  const cloud = new Cloud(1, (services) => ({
    ...services,
    keyChange: { from: services.signer, to: newKey().signer },
  }));
  // So that a clearing has a report to wait for.
  cloud.faults.chances = { "delayed message": 1 };
  await cloud.clock.run(() => tour(cloud), 11 * DAY);
  expect(cloud.misuses).toEqual([]);
  // Only the deployed entry points describe the table. Leave to list is what makes S3 say that a blob is missing.
  // A batch reads nothing that single reads may not, and is made only for some reports.
  const isImplied = (action) => /DescribeTable|ListBucket|BatchGetItem/.test(action);
  for (const name of Object.keys(FUNCTIONS)) {
    const unused = listGrants(name).filter((action) => !cloud.actions[name].has(action) && !isImplied(action));
    expect.soft(unused, name).toEqual([]);
  }
});
