// The entry point of a sandbox: a process that runs one function, one event at a time.
import type { Invoke } from "../lambda.ts";
import { createFunction, type Platform, type Resources } from "../services.ts";
import {
  type FromSandbox,
  type Outcome,
  packOutcome,
  type SandboxedFunction,
  type ToSandbox,
  unpackOutcome,
} from "./messages.ts";

/** A sandbox loads only the code of its own function. */
const HANDLERS = {
  api: async () => (await import("../../../functions/handlers/api.ts")).createApiHandler,
  clearing: async () => (await import("../../../functions/handlers/background.ts")).createClearingHandler,
  upload: async () => (await import("../../../functions/handlers/background.ts")).createUploadHandler,
};

// A message fails only if the server has gone, and then this process ends too.
const tell = (message: FromSandbox): void => void process.send?.(message, undefined, undefined, () => {});
const awaitingReply = new Map<number, (outcome: Outcome) => void>();
let calls = 0;

const platform = new Proxy({} as Platform, {
  get:
    (_, method: keyof Platform) =>
    (...parameters: unknown[]) => {
      const id = calls++;
      tell({ kind: "call", id, method, parameters });
      return new Promise<Outcome>((resolve) => awaitingReply.set(id, resolve)).then(unpackOutcome);
    },
});

async function load(name: SandboxedFunction, resources: Resources): Promise<Invoke<unknown, unknown>> {
  const create = await HANDLERS[name]();
  return createFunction<unknown>(name, { resources, platform, notify: tell }, (services) =>
    create(services, resources),
  );
}

let loading: Promise<Invoke<unknown, unknown>>;

process.on("message", async (message: ToSandbox) => {
  if (message.kind === "setup") loading = load(message.name, message.resources);
  else if (message.kind === "event") {
    const invoke = await loading;
    tell({ kind: "answer", outcome: await packOutcome(invoke(message.event)) });
  } else {
    awaitingReply.get(message.id)?.(message.outcome);
    awaitingReply.delete(message.id);
  }
});

process.on("disconnect", () => process.exit());
// The terminal sends Ctrl-C to this process too, but the server decides when it ends.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
