// Builds dist/: the command and the package's entry points, one bundle for each Lambda, the console and the page.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

// The declarations come from build-types.mjs, and stay.
mkdirSync("dist/cjs", { recursive: true });
for (const folder of ["dist", "dist/cjs"]) {
  const built = readdirSync(folder).filter((name) => name !== "types" && name !== "cjs");
  for (const name of built) rmSync(`${folder}/${name}`, { recursive: true });
}

// CommonJS packages inside an ES module bundle call require(), which the bundle must make for itself.
const banner = {
  js: 'import { createRequire as createBundleRequire } from "node:module"; const require = createBundleRequire(import.meta.url);',
};
// minifySyntax inlines constants, which the solver's inner loops index their arrays by.
const forNode = {
  minifySyntax: true,
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
  metafile: true,
};
// A package's ES module comes first, since a UMD build's require() calls cannot be bundled.
const standalone = { ...forNode, mainFields: ["module", "main"], banner };

const forBrowser = { bundle: true, minify: true, target: "es2022", logLevel: "warning", metafile: true };

// Jest cannot load an ES module, so the entry points and their chunks have CommonJS twins. Several dependencies are
// ES modules too, so those go inside.
async function buildCommonJs({ metafile }) {
  const entryPoints = Object.keys(metafile.outputs);
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
  const leaveChunks = ({ onResolve }) => onResolve({ filter: /^\.\/shared-\w+\.js$/ }, () => ({ external: true }));
  return build({
    ...forNode,
    entryPoints,
    outdir: "dist/cjs",
    format: "cjs",
    mainFields: ["module", "main"],
    external: ["zod", "aws-cdk-lib", "constructs"],
    plugins: [{ name: "chunks", setup: leaveChunks }],
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
}

const builds = await Promise.all([
  // The command carries its small libraries inside, and loads each subcommand on use, so that it starts quickly.
  build({
    ...standalone,
    entryPoints: { cli: "cli/main.ts", sandbox: "infra/local/sandbox/main.ts" },
    outdir: "dist",
    splitting: true,
    chunkNames: "cli-[name]-[hash]",
  }),
  build({
    ...forNode,
    entryPoints: { index: "lib/index.ts", client: "client/index.ts", cdk: "infra/index.ts" },
    outdir: "dist",
    splitting: true,
    chunkNames: "shared-[hash]",
    packages: "external",
  }).then(buildCommonJs),
  build({ ...standalone, entryPoints: ["functions/threads/hash-worker.ts"], outfile: "dist/hash-worker.mjs" }),
  ...readdirSync("functions")
    .filter((name) => name.endsWith(".ts"))
    .map((name) =>
      build({
        ...standalone,
        entryPoints: [`functions/${name}`],
        outfile: `dist/lambda/${name.slice(0, -3)}/index.mjs`,
      }),
    ),
  build({
    ...forBrowser,
    entryPoints: { console: "web/main.tsx", worker: "web/worker.ts" },
    outdir: "dist/console",
    format: "esm",
    splitting: true,
  }),
  // `solve --html` copies this script and its styles into each page.
  build({ ...forBrowser, entryPoints: { page: "web/page/main.tsx" }, outdir: "dist/page", format: "iife" }),
]);

writeFileSync("dist/third-party-licences.txt", collectLicences(builds));
cpSync("web/public", "dist/console", { recursive: true });
// The API serves the console from the folder beside its own file, deployed and locally.
cpSync("dist/console", "dist/lambda/api/console", { recursive: true });
cpSync("dist/hash-worker.mjs", "dist/lambda/clearing/hash-worker.mjs");
chmodSync("dist/cli.js", 0o755);

/** The licence of each package whose code is in one of these builds. */
function collectLicences(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const packagesByText = new Map();
  for (const folder of [...folders].sort()) {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    const text = file === undefined ? `Licence: ${license}` : readFileSync(`${folder}/${file}`, "utf8").trim();
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), name]);
  }
  return [...packagesByText].map(([text, names]) => `==== ${names.join(", ")}\n\n${text}\n`).join("\n");
}
