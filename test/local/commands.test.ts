import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { listen } from "../../infra/local/listen.ts";
import { commandFile, edgefair } from "../support/command.ts";
import { startService, temporaryFolder } from "../support/service.ts";
import { eventually } from "./rhine.ts";

const scratch = temporaryFolder();
afterAll(() => rmSync(scratch, { recursive: true }));

function folderWith(name, files = {}) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

function expectRefusal(flags, message, env = {}) {
  const options = { cwd: scratch, env: { ...process.env, ...env }, timeout: 60_000 };
  const { status, stdout, stderr } = edgefair(["serve", "--port", "0", ...flags], options);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
}

test("the demo prints what solve prints, leaves nothing behind, and heeds no AWS or proxy setting", async () => {
  const visits = [];
  const decoy = createServer((request, response) => visits.push(request.url) && response.writeHead(500).end());
  decoy.on("connect", (request, socket) => visits.push(request.url) && socket.end("HTTP/1.1 403 Forbidden\r\n\r\n"));
  const url = await listen(decoy);
  const home = folderWith("home", {
    config: `[profile other]\nregion = nowhere\nendpoint_url = ${url}\nuse_fips_endpoint = true\nmax_attempts = no\n`,
  });
  const folder = folderWith("demo");
  const env = {
    TMPDIR: folder,
    AWS_CONFIG_FILE: join(home, "config"),
    AWS_PROFILE: "other",
    AWS_ENDPOINT_URL: url,
    AWS_ENDPOINT_URL_DYNAMODB: url,
    AWS_ENDPOINT_URL_SQS: url,
    AWS_EC2_METADATA_SERVICE_ENDPOINT: url,
    AWS_USE_DUALSTACK_ENDPOINT: "true",
    AWS_ENABLE_ENDPOINT_DISCOVERY: "true",
    AWS_ACCOUNT_ID_ENDPOINT_MODE: "required",
    AWS_DEFAULTS_MODE: "auto",
    HTTP_PROXY: url,
    NODE_USE_ENV_PROXY: "1",
    // Node 22 warns that its proxy agent is experimental.
    NODE_OPTIONS: "--disable-warning=UNDICI-EHPA",
    EDGEFAIR_URL: url,
  };
  const child = spawn(process.execPath, [commandFile, "demo"], { cwd: folder, env });
  const [stdout, stderr] = [child.stdout, child.stderr].map(async (stream) => (await stream.toArray()).join(""));
  const [status] = await once(child, "close");
  decoy.close();

  expect({ status, stderr: await stderr, visits }).toEqual({ status: 0, stderr: "", visits: [] });
  const table = edgefair(["solve", "examples/rhine.json"]).stdout.split("\n\n")[0];
  expect(await stdout).toContain(table);
  expect(await stdout).toMatch(/The checker accepts the proof.*\n$/);
  expect(readdirSync(folder)).toEqual([]);
});

test("an interrupted demo leaves nothing behind", async () => {
  const folder = folderWith("interrupted");
  const child = spawn(process.execPath, [commandFile, "demo"], { env: { TMPDIR: folder } });
  const ended = once(child, "close");
  await eventually(() => expect(readdirSync(folder)).toHaveLength(1));
  child.kill("SIGINT");
  expect([(await ended)[0], readdirSync(folder)]).toEqual([130, []]);
});

test("a first start makes a key and the example, a second server is refused, and a restart keeps both", async () => {
  const data = join(scratch, "new", "data");
  const first = await startService({ data, adminKey: null, example: true });
  const keysIn = ({ output }) => [...output.stdout.matchAll(/#key=(\S+)/g)].map((match) => match[1]);
  const [adminKey, operatorKey] = keysIn(first);
  expect((await first.call("GET", "/v1/me", { key: adminKey })).body.role).toBe("admin");
  expect((await first.call("GET", "/v1/me", { key: operatorKey })).body).toMatchObject({ operator: "bargeco" });
  for (const secret of ["admin-key", "signing-key.pem"]) expect(statSync(join(data, secret)).mode & 0o77).toBe(0);

  expectRefusal(["--data", data], /is in use by another server \(process \d+\)/);
  expectRefusal(["--port", new URL(first.url).port, "--data", "unmade"], /port \d+ is in use/);
  expect(existsSync(join(scratch, "unmade"))).toBe(false);
  expect(await first.stop("SIGINT")).toBe(0);

  const second = await startService({ data, adminKey: null, example: true });
  expect(keysIn(second)).toEqual([adminKey]);
  const { items } = (await second.call("GET", "/v1/markets", { key: adminKey })).body;
  expect(items).toMatchObject([{ id: "rhine-example", version: 1 }]);
  await second.stop();

  const third = await startService({ data, adminKey: "given" });
  expect((await third.call("GET", "/v1/me", { key: adminKey })).status).toBe(401);
  expect(third.output.stdout).not.toContain("given");
  await third.stop();

  rmSync(join(data, "signing-key.pem"));
  expectRefusal(["--data", data], /signing-key.pem is missing; restore it/);
});

test("bad flags and a key that no header can carry are refused", () => {
  expectRefusal(["--port", "65536"], /A port is a whole number/);
  expectRefusal(["--data", ""], /The folder needs a name/);
  expectRefusal([], /EDGEFAIR_ADMIN_KEY: may hold only ASCII/, { EDGEFAIR_ADMIN_KEY: "two words" });
});
