// Installs the package in an empty folder, as a stranger would. It needs the npm registry, so `npm test` leaves it out.
// INSTALL_FROM=git installs the last commit from a git URL in place of the tarball.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startService, temporaryFolder } from "../support/service.ts";

const folder = temporaryFolder();
const installed = (path) => join(folder, "node_modules", path);
// npm hands its scripts its own settings, among them the folder of this project.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_.*(prefix|package)/.test(name)));
const run = (file, args, cwd = folder) => execFileSync(file, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
const edgefair = (...args) => run(installed(".bin/edgefair"), args);

const TOOLS = ["publint@0.3.25", "@arethetypeswrong/cli@0.18.5", "jest@30.5.2"];
const tools = temporaryFolder();
const install = (cwd, ...packages) =>
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...packages], cwd);
const tool = (name, ...args) => run(join(tools, "node_modules/.bin", name), args);

let tarball = "";
beforeAll(() => {
  const printed = run("npm", ["pack", "--ignore-scripts", "--pack-destination", tools], ".");
  tarball = join(tools, printed.trim().split("\n").at(-1));
  for (const made of [folder, tools]) writeFileSync(join(made, "package.json"), '{ "type": "module" }');
  install(folder, process.env.INSTALL_FROM === "git" ? `git+${pathToFileURL(resolve("."))}` : tarball);
  install(tools, "--ignore-scripts", ...TOOLS);
  copyFileSync("examples/rhine.xlsx", join(folder, "market.xlsx"));
});
afterAll(() => {
  for (const made of [folder, tools]) rmSync(made, { recursive: true });
});

test("publint and Are The Types Wrong find nothing in the tarball", () => {
  expect(tool("publint", "--strict", "--level", "warning", tarball)).toContain("All good");
  expect(tool("attw", tarball)).toContain("No problems found");
});

test("every dependency is one that the package loads", () => {
  const dist = installed("edgefair/dist");
  const files = readdirSync(dist).filter((name) => name.endsWith(".js"));
  const code = files.map((name) => readFileSync(join(dist, name), "utf8")).join("\n");
  const loaded = [...code.matchAll(/(?:from |import\(|import\.meta\.url\)\()"((?:@[\w-]+\/)?\w[\w.-]*)/g)];
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(Object.keys(dependencies).filter((name) => !loaded.some((match) => match[1] === name))).toEqual([]);
});

test("it clears the network example", () => {
  writeFileSync(
    join(folder, "network.json"),
    edgefair("solve", installed("edgefair/examples/corridor.json"), "--json"),
  );
  expect(edgefair("verify", "network.json")).toMatch(/^Accepted/);
});

test("demo, solve and verify run", () => {
  expect(edgefair("demo")).toContain("The checker accepts");
  writeFileSync(join(folder, "result.json"), edgefair("solve", "market.xlsx", "--json"));
  expect(edgefair("verify", "result.json")).toBe("Accepted: 10 links, total 1500.\n");
});

test("solve --html finds its script and styles", () => {
  edgefair("solve", installed("edgefair/examples/dry-season.json"), "--html", "season.html");
  const page = readFileSync(join(folder, "season.html"), "utf8");
  for (const file of ["dist/page/page.js", "dist/page/page.css"]) {
    expect(page.includes(readFileSync(installed(`edgefair/${file}`), "utf8"))).toBe(true);
  }
});

test("serve has its console and its example", async () => {
  const service = await startService({ command: installed(".bin/edgefair"), cwd: folder, example: true });
  try {
    expect((await service.call("GET", "/")).text).toContain("console.js");
    expect((await service.call("GET", "/console.js")).status).toBe(200);
    expect((await service.call("GET", "/v1/markets/rhine-example")).status).toBe(200);
  } finally {
    await service.stop();
  }
});

test("importing solve loads no AWS code", () => {
  const hooks = `import { appendFileSync } from "node:fs";
    export const load = (url, context, next) => (appendFileSync("loaded.txt", url + "\\n"), next(url, context));`;
  writeFileSync(join(folder, "hooks.js"), hooks);
  const script = `import { register } from "node:module"; register("./hooks.js", import.meta.url); await import("edgefair");`;
  writeFileSync(join(folder, "load.js"), script);
  run(process.execPath, ["load.js"]);
  const packages = readFileSync(join(folder, "loaded.txt"), "utf8").match(/(?<=node_modules\/)[^/]+/g);
  expect(packages.filter((name) => /aws|smithy|level/.test(name))).toEqual([]);
  expect(packages).toContain("edgefair");
});

test("CDK is not installed with it", () => {
  expect(existsSync(installed("aws-cdk-lib"))).toBe(false);
  for (const peer of ["aws-cdk-lib", "constructs"]) symlinkSync(resolve("node_modules", peer), installed(peer));
});

// Are The Types Wrong covers the older resolution, node10, which this compiler does not have.
test.each(["m", "c"])("a TypeScript program in .%sts files gets types for each entry point", (kind) => {
  const compile = (file, ...flags) => {
    copyFileSync(`test/installed/${file}.ts`, join(folder, `${file}.${kind}ts`));
    const strictly = ["--strict", "--module", "node16", "--target", "es2023", ...flags];
    run(process.execPath, [resolve("node_modules/typescript/bin/tsc"), ...strictly, `${file}.${kind}ts`]);
    return run(process.execPath, [`${file}.${kind}js`]);
  };
  expect(compile("program")).toBe("7/3 true function\n");
  expect(compile("app", "--skipLibCheck")).toBe("synthesised Freight\n");
});

test("require and import give the same classes", () => {
  const script = `import("edgefair").then(({ InputError }) => console.log(InputError === require("edgefair").InputError))`;
  expect(run(process.execPath, ["--input-type=commonjs", "-e", script])).toBe("true\n");
});

test("Jest loads it with its defaults", () => {
  copyFileSync("test/installed/jest.cjs", join(folder, "user.test.cjs"));
  expect(JSON.parse(tool("jest", "--json"))).toMatchObject({ success: true, numPassedTests: 1 });
});
