// Writes the declarations of the three entry points: once for ES modules, and once where they count as CommonJS.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";

for (const folder of ["dist/types", "dist/cjs/types"]) rmSync(folder, { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "scripts/tsconfig.types.json"], {
  stdio: "inherit",
});
cpSync("dist/types", "dist/cjs/types", { recursive: true });
