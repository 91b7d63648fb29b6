// Builds dist/: the command and the package's entry points, one bundle for each Lambda, and the console.
import { chmodSync, cpSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

// dist/types comes from tsc, and stays.
mkdirSync("dist", { recursive: true });
for (const name of readdirSync("dist")) if (name !== "types") rmSync(`dist/${name}`, { recursive: true });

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
};

await Promise.all([
  // The command carries its small libraries inside, and loads each subcommand on use, so that it starts quickly.
  build({
    ...forNode,
    entryPoints: { cli: "cli/main.ts", sandbox: "infra/local/sandbox/main.ts" },
    outdir: "dist",
    splitting: true,
    chunkNames: "cli-[name]-[hash]",
    mainFields: ["module", "main"],
    banner,
  }),
  build({
    ...forNode,
    entryPoints: { index: "lib/index.ts", client: "client/index.ts", cdk: "infra/index.ts" },
    outdir: "dist",
    splitting: true,
    chunkNames: "shared-[hash]",
    packages: "external",
  }),
  ...readdirSync("functions")
    .filter((name) => name.endsWith(".ts"))
    .map((name) =>
      build({
        ...forNode,
        entryPoints: [`functions/${name}`],
        outfile: `dist/lambda/${name.slice(0, -3)}/index.mjs`,
        mainFields: ["module", "main"],
        banner,
      }),
    ),
  build({
    entryPoints: { console: "web/main.tsx", worker: "web/worker.ts" },
    outdir: "dist/console",
    bundle: true,
    format: "esm",
    splitting: true,
    minify: true,
    target: "es2022",
    logLevel: "warning",
  }),
]);

cpSync("web/public", "dist/console", { recursive: true });
// The API serves the console from the folder beside its own file, deployed and locally.
cpSync("dist/console", "dist/lambda/api/console", { recursive: true });
chmodSync("dist/cli.js", 0o755);
