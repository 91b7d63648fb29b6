// The OpenAPI document in the hands of tools that we did not write.
import { execFile } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startService, temporaryFolder } from "../support/service.ts";

const folder = temporaryFolder();
let service = null;

beforeAll(async () => {
  service = await startService();
  writeFileSync(join(folder, "openapi.json"), (await service.call("GET", "/v1/openapi.json", { key: null })).text);
});

afterAll(async () => {
  await service?.stop();
  rmSync(folder, { recursive: true });
});

/** Redocly would otherwise call home. */
const env = { ...process.env, REDOCLY_TELEMETRY: "off", REDOCLY_SUPPRESS_UPDATE_NOTICE: "true" };

async function run(script, ...args) {
  const running = promisify(execFile)(process.execPath, [resolve(script), ...args], { cwd: folder, env });
  const { stdout } = await running.catch((error) => expect.fail(error.stdout + error.stderr));
  return stdout;
}

const redocly = (...args) => run("node_modules/@redocly/cli/bin/cli.js", ...args);

test("Redocly's recommended rules find nothing", async () => {
  const { problems } = JSON.parse(await redocly("lint", "--extends=recommended", "--format=json", "openapi.json"));
  expect(problems).toEqual([]);
});

const PROGRAM = `
import * as api from "./client.js";

export async function runRound(serverUrl: string, adminKey: string) {
  const signIn = (key: string) => api.configure({ serverUrl, headers: { authorization: "Bearer " + key } });
  const path = { market: "corridor" };
  signIn(adminKey);
  await api.putMarket({
    path,
    body: {
      agents: "both",
      nodes: [{ id: "port", supply: 9 }, { id: "hub" }, { id: "town", operator: "ann" }],
      links: [
        { id: "sea", from: "port", to: "hub", capacity: 8, cost: "2.5" },
        { id: "rail", from: "town", to: "hub", twoWay: true, operator: "ann" },
      ],
    },
  });
  signIn((await api.issueKey({ path: { ...path, operator: "ann" } })).key);
  await api.report({ path, body: { reports: [{ link: "rail", capacity: 6 }, { node: "town", demand: 7 }] } });
  signIn(adminKey);
  let round = await api.closeGate({ path });
  while (round.status === "clearing") round = await api.getRound({ path: { ...path, round: round.id } });
  const { items } = await api.listAllocations({ path: { ...path, round: round.id }, query: { explain: true, limit: 9 } });
  return { total: round.total, links: items.map(({ id, allocation, reversed }) => ({ id, allocation, reversed })) };
}
`;

test("a client that is generated from it compiles, and runs a round on a network", async () => {
  await redocly("generate-client", "openapi.json", "--output=client.ts");
  writeFileSync(join(folder, "program.ts"), PROGRAM);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await run("node_modules/typescript/bin/tsc", "--strict", "--target", "es2022", "--module", "nodenext", "program.ts");
  const { runRound } = await import(join(folder, "program.js"));
  expect(await runRound(service.url, service.adminKey)).toEqual({
    total: "6",
    links: [
      { id: "sea", allocation: "6" },
      { id: "rail", allocation: "6", reversed: true },
    ],
  });
});
