import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ENVIRONMENT } from "../../functions/aws/names.ts";
import { FUNCTIONS } from "../../infra/settings.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "edgefair-synth-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

function offlineNode(args, cwd, environment = {}) {
  const NODE_OPTIONS = `--require ${JSON.stringify(join(root, "test/infra/no-sockets.cjs"))}`;
  const env = { ...process.env, NODE_PATH: "", NODE_OPTIONS, ...environment };
  return spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
}

test("the guard of these tests does stop a process that opens a socket", () => {
  expect(offlineNode(["-e", 'require("node:net").createServer().listen(0, "127.0.0.1")'], scratch).status).toBe(99);
});

describe("npm run synth", () => {
  const outdir = join(scratch, "cdk.out");
  let run = null;
  beforeAll(() => {
    run = offlineNode(readJson(root, "package.json").scripts.synth.split(" ").slice(1), root, { CDK_OUTDIR: outdir });
  });

  test("opens no socket, looks nothing up in an account, and is clean under cdk-nag", () => {
    expect(run).toMatchObject({ status: 0, stderr: `Synthesised Edgefair into ${outdir}, with no cdk-nag finding.\n` });
    expect(readJson(outdir, "manifest.json").missing).toBeUndefined();
  });

  /** Runs a script beside a function's synthesised bundle, far from any node_modules, with `handler` imported. */
  function withBundle(name, script) {
    const { Code, Handler, Environment } = Object.values(readJson(outdir, "Edgefair.template.json").Resources).find(
      ({ Properties }) => Properties?.Description === `edgefair: ${name}`,
    ).Properties;
    const [file, exported] = Handler.split(".");
    const bundle = `./asset.${Code.S3Key.replace(".zip", "")}/${file}.mjs`;
    writeFileSync(join(outdir, `${name}.mjs`), `import { ${exported} as handler } from "${bundle}";\n${script}`);
    const given = Object.values(ENVIRONMENT).filter((variable) => variable in Environment.Variables);
    return offlineNode([`${name}.mjs`], outdir, Object.fromEntries(given.map((variable) => [variable, "unused"])));
  }

  test.each(Object.keys(FUNCTIONS))("the bundle of %s loads, and starts with the settings that it is given", (name) => {
    // Node 24 refuses a handler that takes a callback. An event of null is refused only once all the clients are made.
    const script = "console.error(handler.length < 3, await handler(null, {}).catch((error) => error.message));";
    expect(withBundle(name, script)).toMatchObject({ status: 0, stderr: expect.stringMatching(/^true .*ZodError$/m) });
  });

  test("the API's bundle serves the console, with every file that its page names", () => {
    const { stdout, status } = withBundle(
      "api",
      `const get = (rawPath) => handler({ rawPath, requestContext: { http: { method: "GET" } } }, {});
       const page = Buffer.from((await get("/")).body, "base64").toString();
       const names = [...page.matchAll(/(?:src|href)="[./]*([\\w.-]+)"/g)].map((match) => match[1]);
       const answers = await Promise.all(names.map(async (name) => [name, (await get("/" + name)).statusCode]));
       console.log(JSON.stringify(Object.fromEntries(answers)));`,
    );
    expect(status).toBe(0);
    const statuses = JSON.parse(stdout.trim().split("\n").at(-1));
    expect(statuses).toHaveProperty(["console.js"]);
    expect(new Set(Object.values(statuses))).toEqual(new Set([200]));
  });
});

test("a CommonJS app builds the service from the installed package", () => {
  const [app, modules] = [join(scratch, "app"), join(scratch, "app/node_modules")];
  for (const name of ["package.json", "dist"]) {
    cpSync(join(root, name), join(modules, "edgefair", name), { recursive: true });
  }
  const packages = [...Object.keys(readJson(root, "package.json").dependencies), "aws-cdk-lib", "constructs"];
  for (const name of new Set(packages.map((name) => name.split("/")[0]))) {
    symlinkSync(join(root, "node_modules", name), join(modules, name), "junction");
  }
  writeFileSync(
    join(app, "app.cjs"),
    `const { App, Stack } = require("aws-cdk-lib");
     const { ClearingHouse } = require("edgefair/cdk");
     const app = new App({ outdir: "out" });
     new ClearingHouse(new Stack(app, "Mine"), "House");
     app.synth();`,
  );
  expect(offlineNode(["app.cjs"], app, { CDK_VALIDATION: "false" })).toMatchObject({ status: 0 });
  const assets = Object.values(readJson(app, "out/Mine.assets.json").files);
  expect(assets.filter(({ source }) => source.packaging === "zip")).toHaveLength(Object.keys(FUNCTIONS).length);
});
