import { createRequire } from "node:module";
import type { ClassicLevel } from "classic-level";

/** A native module cannot be bundled. */
function loadNative(): typeof import("classic-level") {
  return createRequire(import.meta.url)("classic-level");
}

/** Opens a LevelDB, or throws LevelDB's own reason. */
export async function openLevel(path: string, options: { createIfMissing: boolean }): Promise<ClassicLevel> {
  const level = new (loadNative().ClassicLevel)(path, options);
  await level.open().catch((error) => Promise.reject(error.cause ?? error));
  return level;
}

/** Makes a LevelDB of whatever can be read in its files. */
export function repairLevel(path: string): Promise<void> {
  return loadNative().ClassicLevel.repair(path);
}
