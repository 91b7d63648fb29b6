// The settings of `serve` that a host uses, and what a report's 202 rests on.
import { rmSync } from "node:fs";
import * as files from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { ClassicLevel } from "classic-level";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { writeWhole } from "../../infra/local/files.ts";
import { close, listen } from "../../infra/local/listen.ts";
import { startLocalService } from "../../infra/local/service.ts";
import { startService, temporaryFolder } from "../support/service.ts";
import { clear, eventually, setUpMarket } from "./rhine.ts";

vi.mock("node:fs/promises", { spy: true });

const PATH = "/v1/markets/rhine";
const built = pathToFileURL("dist/");

afterEach(() => vi.useRealTimers());

function scratchFolder() {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The service in this process, so that its clock and its disk can be watched. */
async function startHere(options) {
  const service = await startLocalService({ port: 0, adminKey: "key", built, ...options });
  onTestFinished(service.stop);
  async function call(method, path, { key = "key", body } = {}) {
    const headers = { authorization: `Bearer ${key}` };
    const response = await fetch(service.url + path, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, body: await response.json() };
  }
  return { ...service, call };
}

// Only Linux answers on all of 127.0.0.0/8.
test.runIf(process.platform === "linux")(
  "--host listens there alone, and --webhook-network admits a webhook",
  async () => {
    const service = await startService({ flags: ["--host", "127.0.0.2", "--webhook-network", "127.0.0.1/32"] });
    const notices = [];
    const receiver = createServer(async (request, response) => notices.push(await json(request)) && response.end());
    onTestFinished(() => Promise.all([service.stop(), close(receiver)]));
    expect(new URL(service.url).hostname).toBe("127.0.0.2");

    await setUpMarket(service, PATH);
    await service.call("PUT", `${PATH}/operators/railco/webhook`, { body: { url: await listen(receiver) } });
    const { id } = await clear(service, PATH);
    await eventually(() => expect(JSON.stringify(notices)).toContain(id));
  },
);

test("rounds past their days lose their rows at the next start, and keep their manifests", async () => {
  const data = scratchFolder();
  const first = await startHere({ data });
  await setUpMarket(first, PATH);
  const old = await clear(first, PATH);
  await clear(first, PATH);
  await clear(first, PATH);
  await first.stop();

  vi.setSystemTime(Date.now() + 2 * 86_400_000);
  const later = await startHere({ data, retention: { roundDays: 1 } });
  await eventually(async () =>
    expect((await later.call("GET", `${PATH}/rounds/${old.id}/allocations`)).status).toBe(410),
  );
  expect((await later.call("GET", `${PATH}/rounds/${old.id}`)).body.signed).toEqual(old.signed);
});

test("a report is not answered until the disk has confirmed it", async () => {
  const service = await startHere({ data: scratchFolder() });
  const keys = await setUpMarket(service, PATH);
  const order = [];
  const { batch } = ClassicLevel.prototype;
  const spy = vi.spyOn(ClassicLevel.prototype, "batch").mockImplementation(function () {
    const chained = batch.call(this);
    const write = chained.write.bind(chained);
    const slowWrite = async (options) => {
      order.push("writing");
      await new Promise((resolve) => setTimeout(resolve, 50));
      await write(options);
      order.push("synced");
    };
    return Object.assign(chained, { write: slowWrite });
  });
  onTestFinished(() => spy.mockRestore());
  const body = { reports: [{ link: "elbe-rail", capacity: "1" }] };
  order.push((await service.call("POST", `${PATH}/reports`, { key: keys.railco, body })).status);
  await service.stop();
  expect(order.slice(-2)).toEqual(["synced", 202]);
});

test.skipIf(process.platform === "win32")("a blob is synced, and so is each folder that leads to it", async () => {
  const root = scratchFolder();
  await files.mkdir(join(root, "drafts"));
  const synced = [];
  const { open } = await vi.importActual("node:fs/promises");
  vi.mocked(files.open).mockImplementation(async (path, ...rest) => {
    const note = async () => void synced.push(path);
    return Object.assign(await open(path, ...rest), { sync: note, datasync: note });
  });
  onTestFinished(() => vi.mocked(files.open).mockImplementation(open));
  await writeWhole(join(root, "a/b/blob"), "x", join(root, "drafts"));
  expect(synced[0]).toContain("drafts");
  expect(synced.slice(1).sort()).toEqual([root, join(root, "a"), join(root, "a/b")]);
});
