// Does jobs away from the page's thread, and answers each on the port that came with it.
import { config } from "zod/v4/core";

config({ jitless: true });

/** A job's code is loaded when it is first asked for, and so after zod is configured. */
function loadOnUse<Module, Name extends keyof Module>(load: () => Promise<Module>, name: Name): Module[Name] {
  return (async (...inputs: unknown[]) =>
    Reflect.apply((await load())[name] as () => unknown, undefined, inputs)) as Module[Name];
}

const loadReading = (): Promise<typeof import("./jobs/reading.ts")> => import("./jobs/reading.ts");
const loadRound = (): Promise<typeof import("./jobs/round.ts")> => import("./jobs/round.ts");

const jobs = {
  layOut: loadOnUse(() => import("./picture/layout.ts"), "layOut"),
  readMarket: loadOnUse(loadReading, "readMarket"),
  readReports: loadOnUse(loadReading, "readReports"),
  openRound: loadOnUse(loadRound, "openRound"),
  selectPage: loadOnUse(loadRound, "selectPage"),
  writeSelection: loadOnUse(loadRound, "writeSelection"),
  writeResult: loadOnUse(loadRound, "writeResult"),
};

export type Jobs = typeof jobs;

addEventListener("message", async ({ data, ports: [port] }: MessageEvent<{ job: keyof Jobs; inputs: unknown[] }>) => {
  try {
    port.postMessage({ value: await Reflect.apply(jobs[data.job], undefined, data.inputs) });
  } catch (error) {
    port.postMessage({ error: { name: (error as Error).name, message: (error as Error).message } });
  }
});
