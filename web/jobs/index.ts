// The long work that is left to a worker. Each job's code is loaded when it is first asked for.

function loadOnUse<Module, Name extends keyof Module>(load: () => Promise<Module>, name: Name): Module[Name] {
  return (async (...inputs: unknown[]) =>
    Reflect.apply((await load())[name] as () => unknown, undefined, inputs)) as Module[Name];
}

const loadReading = (): Promise<typeof import("./reading.ts")> => import("./reading.ts");
const loadRound = (): Promise<typeof import("./round.ts")> => import("./round.ts");

export const jobs = {
  layOut: loadOnUse(() => import("../picture/layout.ts"), "layOut"),
  readMarket: loadOnUse(loadReading, "readMarket"),
  readReports: loadOnUse(loadReading, "readReports"),
  openRound: loadOnUse(loadRound, "openRound"),
  selectLines: loadOnUse(loadRound, "selectPage"),
  writeLines: loadOnUse(loadRound, "writeSelection"),
  writeResult: loadOnUse(loadRound, "writeResult"),
};

export type Jobs = typeof jobs;
