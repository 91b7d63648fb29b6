import { hash, randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import type { CoreServices } from "../../lib/service/ports.ts";

/** The real clock, and Node's own randomness and hashing. */
export const runtime: Pick<CoreServices, "now" | "sleep" | "random" | "sha256"> = {
  now: () => Date.now(),
  sleep: (milliseconds) => setTimeout(milliseconds),
  random: (bytes) => randomBytes(bytes).toString("hex"),
  sha256: (text) => hash("sha256", text),
};
