// Lambda's asynchronous invocations. Each runs in a worker thread, which is stopped at the function's time or memory.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Start } from "../../lib/service/ports.ts";
import { FUNCTIONS } from "../settings.ts";
import type { Notice, Notify, Resources } from "./functions.ts";
import { EVENT_TOO_LARGE, payloadBytes, timedOut } from "./lambda.ts";
import { QUOTAS } from "./quotas.ts";

const MOST_AT_ONCE = Math.max(4, availableParallelism());
/** A thread keeps its compiled code for the next round, but also its memory, so it ends once it has been idle this long. */
const IDLE_MILLISECONDS = 600_000;

export interface WorkerSetup {
  readonly name: Parameters<Start>[0];
  readonly resources: Resources;
}

export type WorkerMessage = Notice | { readonly kind: "done" };

export interface WorkerOptions extends WorkerSetup {
  readonly file: URL;
  readonly notify: Notify;
  readonly onFailure: (error: Error) => void;
}

export class WorkerFunction {
  readonly #options: WorkerOptions;
  /** With the timer that ends each. */
  readonly #idle = new Map<Worker, NodeJS.Timeout>();
  /** Both by the event as JSON. The tick repeats an event until it is dealt with, and one copy is enough. */
  readonly #running = new Map<string, Worker>();
  readonly #waiting = new Set<string>();
  #isStopped = false;

  constructor(options: WorkerOptions) {
    this.#options = options;
  }

  /** Has a thread load its code now, so that the next invocation need not wait for that. */
  warm(): void {
    this.#rest(this.#spawn());
  }

  start(event: object): void {
    payloadBytes(event, QUOTAS.asynchronousEventBytes, EVENT_TOO_LARGE);
    this.#waiting.add(JSON.stringify(event));
    this.#dispatch();
  }

  /** Work that is cut short has published nothing, and the tick starts a round again. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([...this.#idle.keys(), ...this.#running.values()].map((worker) => worker.terminate()));
  }

  #dispatch(): void {
    for (const event of this.#waiting) {
      if (this.#isStopped || this.#running.size >= MOST_AT_ONCE) return;
      if (this.#running.has(event)) continue;
      this.#waiting.delete(event);
      const [worker = this.#spawn()] = this.#idle.keys();
      this.#wake(worker);
      this.#running.set(event, worker);
      void this.#run(worker, event).then(() => {
        this.#running.delete(event);
        this.#dispatch();
      });
    }
  }

  async #run(worker: Worker, event: string): Promise<void> {
    const { name, onFailure } = this.#options;
    const deadline = setTimeout(() => {
      onFailure(timedOut({ name }));
      void worker.terminate();
    }, FUNCTIONS[name].timeoutSeconds * 1000);
    worker.postMessage(JSON.parse(event));
    const isAlive = await endOfRun(worker);
    clearTimeout(deadline);
    if (isAlive) this.#rest(worker);
  }

  #rest(worker: Worker): void {
    const end = (): void => {
      this.#wake(worker);
      void worker.terminate();
    };
    this.#idle.set(worker, setTimeout(end, IDLE_MILLISECONDS).unref());
  }

  #wake(worker: Worker): void {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
  }

  #spawn(): Worker {
    const { file, name, resources, notify, onFailure } = this.#options;
    // Lambda's Node runtime gives a tenth of the memory to young objects.
    const young = Math.floor(FUNCTIONS[name].memoryMegabytes / 10);
    const worker = new Worker(file, {
      workerData: { name, resources } satisfies WorkerSetup,
      resourceLimits: {
        maxYoungGenerationSizeMb: young,
        maxOldGenerationSizeMb: FUNCTIONS[name].memoryMegabytes - young,
      },
    });
    worker.on("message", (message: WorkerMessage) => message.kind === "done" || notify(message));
    worker.on("error", onFailure);
    worker.on("exit", () => this.#wake(worker));
    return worker;
  }
}

/** True if the invocation is done, and false if its thread ended first. */
function endOfRun(worker: Worker): Promise<boolean> {
  return new Promise((resolve) => {
    const onExit = (): void => resolve(false);
    const onMessage = ({ kind }: WorkerMessage): void => {
      if (kind !== "done") return;
      worker.off("message", onMessage).off("exit", onExit);
      resolve(true);
    };
    worker.on("message", onMessage).once("exit", onExit);
  });
}
