import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commandFile } from "./command.ts";

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), "edgefair-test-"));
}

/** An environment in which the clock of Node, and of its child processes, runs on from this time. */
export function clockFrom(time) {
  const source = `const { now } = Date; Date.now = () => now() + ${Date.parse(time) - Date.now()};`;
  return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(source)}` };
}

/**
 * Runs the built `edgefair serve` on a free port, as a user would.
 * Without `data` it gets a temporary folder, which `stop` removes. With `adminKey: null` it makes its own key.
 * `flags` are more flags of `serve`, and `env` is added to its environment.
 */
export async function startService(options = {}) {
  const { data, adminKey = "admin-key-of-the-tests", example = false, command = commandFile, cwd } = options;
  const folder = data ?? temporaryFolder();
  const flags = ["--port", "0", "--data", folder, ...(example ? [] : ["--no-example"]), ...(options.flags ?? [])];
  const child = spawn(process.execPath, [command, "serve", ...flags], {
    cwd,
    env: { ...process.env, ...options.env, EDGEFAIR_ADMIN_KEY: adminKey ?? undefined },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const ended = once(child, "close");
  const killOrphan = () => child.kill("SIGKILL");
  process.once("exit", killOrphan);

  const url = await new Promise((resolve, reject) => {
    child.stdout.on(
      "data",
      () => output.stdout.includes("Ctrl-C") && resolve(/http:\/\/[\d.:]+/.exec(output.stdout)[0]),
    );
    ended.then(([status]) => reject(new Error(`edgefair serve ended with ${status}: ${output.stderr}`)));
  });

  return {
    url,
    adminKey,
    folder,
    output,
    /** One request, as the admin unless `key` says otherwise. A body that is neither text nor bytes is sent as JSON. */
    async call(method, path, { key = adminKey, body, headers = {} } = {}) {
      const isJson = body !== undefined && typeof body !== "string" && !(body instanceof Uint8Array);
      const response = await fetch(url + path, {
        method,
        headers: {
          ...(key && { authorization: `Bearer ${key}` }),
          ...(isJson && { "content-type": "application/json" }),
          ...headers,
        },
        body: isJson ? JSON.stringify(body) : body,
      });
      const text = await response.text();
      const hasJson = /json/.test(response.headers.get("content-type") ?? "");
      return { status: response.status, headers: response.headers, text, body: hasJson ? JSON.parse(text) : undefined };
    },
    /** Gives the exit status, or null if the signal killed it. */
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      const [status] = await ended;
      process.off("exit", killOrphan);
      if (data === undefined) rmSync(folder, { recursive: true, force: true });
      return status;
    },
  };
}
