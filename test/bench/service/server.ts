// The local service in a process of its own, so that the load does not share its thread. It meters what it does.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { Client } from "../../../client/index.ts";
import { addTo, emptyBill } from "./bill.ts";

const ADMIN_KEY = "admin-key-of-the-benchmark";

/** The command does not meter, so the checkout's own server is bundled from its source. */
function importServer(checkout, folder) {
  const outfile = join(folder, "service.mjs");
  symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"));
  const entryPoints = [join(checkout, "infra/local/service.ts")];
  buildSync({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
  return import(pathToFileURL(outfile).href);
}

/** The child's side. */
export async function serveMetered(checkout, folder) {
  const { startLocalService } = await importServer(checkout, folder);
  const data = join(folder, "data");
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
  const built = pathToFileURL(join(checkout, "dist/"));
  const service = await startLocalService({ port: 0, data, adminKey: ADMIN_KEY, built, notify, isMetered: true });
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
