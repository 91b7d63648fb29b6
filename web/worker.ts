// Does jobs away from the page's thread, and answers each on the port that came with it.
import { config } from "zod/v4/core";
import type { Jobs } from "./jobs/index.ts";

config({ jitless: true });

addEventListener("message", async ({ data, ports: [port] }: MessageEvent<{ job: keyof Jobs; inputs: unknown[] }>) => {
  try {
    const { jobs } = await import("./jobs/index.ts");
    port.postMessage({ value: await Reflect.apply(jobs[data.job], undefined, data.inputs) });
  } catch (error) {
    port.postMessage({ error: { name: (error as Error).name, message: (error as Error).message } });
  }
});
