import { existsSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { folderBlobStore, removeOldUploads } from "../../infra/local/blob-store.ts";
import { openDataFolder } from "../../infra/local/data-folder.ts";
import { makeDownloadLink, serveDownload } from "../../infra/local/downloads.ts";
import { startGateway } from "../../infra/local/gateway.ts";
import { temporaryFolder } from "../support/service.ts";

const { paths, release } = await openDataFolder(temporaryFolder(), async () => {});
const gateway = await startGateway(0);
const settings = { paths, linkSecret: "secret" };
gateway.open({
  api: async () => ({ statusCode: 404 }),
  download: (request, response) => serveDownload(settings, request, response),
});
const blobs = folderBlobStore(paths, (document) => makeDownloadLink(settings, document));
const textOf = async (...wanted) => Buffer.from(await blobs.get(...wanted)).toString();

afterEach(() => vi.useRealTimers());
afterAll(async () => {
  await gateway.stop();
  await release();
  rmSync(paths.root, { recursive: true });
});

test("a document is read whole or by range, and a range past its end is an error", async () => {
  await blobs.put("a/b.json", Buffer.from("0123456789"));
  expect([await textOf("a/b.json"), await textOf("a/b.json", { start: 2, end: 5 })]).toEqual(["0123456789", "234"]);
  await expect(blobs.get("a/b.json", { start: 8, end: 11 })).rejects.toMatchObject({ name: "InvalidRange" });
  await expect(blobs.get("a/c.json")).rejects.toMatchObject({ name: "NoSuchKey" });
});

test("a reader never sees half a document", async () => {
  const versions = ["a", "b"].map((letter) => letter.repeat(2 ** 22));
  await blobs.put("raced", Buffer.from(versions[0]));
  let isWriting = true;
  const writing = blobs.put("raced", Buffer.from(versions[1])).finally(() => (isWriting = false));
  while (isWriting) expect(versions.includes(await textOf("raced"))).toBe(true);
  await writing;
  expect(readdirSync(paths.drafts)).toEqual([]);
});

test.each(["../format.json", "a/../../b", "/a", "a//b", "a\\b", "", "a/".repeat(512).concat("b")])(
  "name %# is refused",
  (name) => expect(blobs.put(name, Buffer.from("x"))).rejects.toMatchObject({ name: "InvalidKey" }),
);

test("a link gives its own document, for five minutes", async () => {
  for (const name of ["shown.json", "other.json"]) await blobs.put(name, Buffer.from(`"${name}"`));
  const link = gateway.url + (await blobs.downloadUrl("shown.json"));
  expect(await (await fetch(link)).json()).toBe("shown.json");
  expect((await fetch(link.replace("shown", "other"))).status).toBe(403);
  expect((await fetch(link.replace("expires=", "expires=9"))).status).toBe(403);
  vi.setSystemTime(Date.now() + 301_000);
  expect((await fetch(link)).status).toBe(403);
});

test("old uploads are removed, and nothing else", async () => {
  const folders = ["uploads/m/old", "uploads/m/new", "markets/m/old"];
  for (const folder of folders) await blobs.put(`${folder}/0`, Buffer.from("x"));
  for (const folder of ["uploads/m/old", "markets/m/old"]) utimesSync(join(paths.blobs, folder), 0, 0);
  await removeOldUploads(paths);
  expect(folders.filter((folder) => existsSync(join(paths.blobs, folder)))).toEqual(folders.slice(1));
});
