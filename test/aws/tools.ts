// The synthesised stack, and the two Python programs that check it. .ci/run shows how to install them.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const PYTHON = process.env.EDGEFAIR_PYTHON ?? "python3";
/** Nothing listens there, so a program that tried to leave this machine would fail. */
const NO_WAY_OUT = { https_proxy: "http://127.0.0.1:9", http_proxy: "http://127.0.0.1:9", no_proxy: "127.0.0.1" };
const env = { ...process.env, ...NO_WAY_OUT };

export function synthesise(folder, context = {}) {
  const settings = { CDK_OUTDIR: folder, CDK_CONTEXT_JSON: JSON.stringify(context) };
  execFileSync(process.execPath, ["scripts/run.mjs", "infra/app.ts"], { env: { ...env, ...settings }, stdio: "pipe" });
  const file = join(folder, "Edgefair.template.json");
  return { folder, file, resources: JSON.parse(readFileSync(file, "utf8")).Resources };
}

export function lint(file, ...flags) {
  // The launcher of conda-forge's build does not start.
  const program = "from cfnlint.runner import main; main()";
  const { stdout, stderr } = spawnSync(PYTHON, ["-c", program, "--format", "json", ...flags, "--", file], {
    env,
    encoding: "utf8",
  });
  if (!stdout.startsWith("[")) throw new Error(`cfn-lint did not run: ${stderr}`);
  return JSON.parse(stdout).map(({ Rule, Message }) => `${Rule.Id} ${Message}`);
}

export async function startMoto() {
  const child = spawn(PYTHON, ["-m", "moto.server", "--host", "127.0.0.1", "--port", "0"], { env });
  let printed = "";
  child.stdout.resume();
  const url = await new Promise((resolve, reject) => {
    child.stderr.on("data", (text) => {
      printed += text;
      const found = /Running on (http:\/\/127\.0\.0\.1:\d+)/.exec(printed);
      if (found) resolve(found[1]);
    });
    child.on("error", reject).on("close", () => reject(new Error(`moto did not start: ${printed}`)));
  });
  return { url, stop: () => child.kill() };
}
