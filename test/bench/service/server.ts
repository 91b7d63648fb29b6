// The local service in a process of its own, so that the load does not share its thread. It meters what it does.
import { fork } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { Client } from "../../../client/index.ts";
import { addTo, emptyBill } from "./bill.ts";

const ADMIN_KEY = "admin-key-of-the-benchmark";

/** Starts a checkout's server, bundled from its source into `folder` with metered.ts in place of its services.ts. */
export async function startMetered(checkout, folder, notify) {
  const metered = join(checkout, "test/bench/service/metered.ts");
  // The first two releases have no such file: they meter themselves, when asked with `isMetered`.
  const isMetered = !existsSync(metered);
  const swap = ({ onResolve }) =>
    onResolve({ filter: /^\.\.?\/services\.ts$/ }, () => (isMetered ? undefined : { path: metered }));
  const sandbox = isMetered ? {} : { sandbox: "infra/local/sandbox/main.ts" };
  symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await build({
    absWorkingDir: checkout,
    entryPoints: { service: "infra/local/service.ts", ...sandbox },
    outdir: folder,
    plugins: [{ name: "metered", setup: swap }],
    bundle: true,
    splitting: true,
    minifySyntax: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
  if (!isMetered) cpSync(join(checkout, "dist/hash-worker.mjs"), join(folder, "hash-worker.mjs"));
  const built = pathToFileURL(isMetered ? join(checkout, "dist/") : `${folder}/`);
  const { startLocalService } = await import(pathToFileURL(join(folder, "service.js")).href);
  return startLocalService({ port: 0, data: join(folder, "data"), adminKey: ADMIN_KEY, built, notify, isMetered });
}

/** The child's side. */
export async function serveMetered(checkout, folder) {
  let bill = emptyBill();
  let publishedAt = null;
  const notify = ({ kind, usage, entry }) => {
    if (kind === "announcement") publishedAt = Date.now();
    if (kind === "log" && entry.level !== "info") console.error(entry);
    // The benchmark would wait for that round for ever.
    if (kind === "log" && entry.message === "round blocked") process.exit(1);
    // These run whether or not there is a round.
    if (kind !== "usage" || usage.by === "tick" || usage.by === "upkeep") return;
    addTo(bill, usage);
    if (usage.by === "clearing" && usage.action === "lambda:Invoke" && publishedAt !== null) {
      // The first release cleared on a thread of this process.
      process.send({ publishedAt, peakBytes: usage.peakBytes ?? process.resourceUsage().maxRSS * 1024 });
      publishedAt = null;
    }
  };
  const service = await startMetered(checkout, folder, notify);
  process.on("message", () => {
    process.send({ bill });
    bill = emptyBill();
  });
  process.on("disconnect", service.stop);
  process.send({ url: service.url });
}

/** Runs `measure` against a new service of that checkout's. */
export async function withServer(checkout, measure) {
  const folder = mkdtempSync(join(tmpdir(), "edgefair-bench-"));
  const child = fork(process.argv[1], ["--serve", checkout, folder]);
  const ended = once(child, "exit");
  const died = ended.then(() => Promise.reject(new Error("the server ended")));
  died.catch(() => {});
  const next = (field) =>
    new Promise((resolve, reject) => {
      const listener = (message) => field in message && child.off("message", listener) && resolve(message);
      child.on("message", listener);
      died.catch(reject);
    });
  try {
    const { url } = await next("url");
    // A retry would hide a failure, and its wait would be taken for latency.
    const marketFor = (key = ADMIN_KEY) => new Client({ url, key, retries: 0 }).market("bench");
    const admin = marketFor();
    const takeAccount = () => {
      child.send("account");
      return next("bill");
    };
    const metered = async (work) => {
      await takeAccount();
      const start = performance.now();
      const value = await work();
      return { value, seconds: (performance.now() - start) / 1000, ...(await takeAccount()) };
    };
    /** The seconds from the gate to publication, the bill of the round, and the clearing's peak memory. */
    const clear = async () => {
      const { value, bill } = await metered(() => Promise.all([next("publishedAt"), admin.closeGate()]));
      const [{ publishedAt, peakBytes }, { gate }] = value;
      return { bill, peakBytes, seconds: (publishedAt - Date.parse(gate)) / 1000 };
    };
    return await measure({ url, adminKey: ADMIN_KEY, checkout, folder, admin, marketFor, metered, clear });
  } finally {
    if (child.connected) child.disconnect();
    await ended;
    rmSync(folder, { recursive: true });
  }
}
