import { availableParallelism } from "node:os";
import { limitFunction } from "p-limit";
import { checkPayload, EVENT_TOO_LARGE, type Invoke } from "../lambda.ts";
import { QUOTAS } from "../quotas.ts";
import { Sandbox, type SandboxOptions } from "./sandbox.ts";

const MOST_AT_ONCE = Math.max(4, availableParallelism());
/** A sandbox keeps its compiled code for the next event, but also its memory, so it ends once idle this long. */
const IDLE_MILLISECONDS = 600_000;

/** One function's sandboxes. Each event gets one to itself, so that no event holds up another. */
export class SandboxPool {
  readonly invoke: Invoke<unknown, unknown> = limitFunction((event: unknown) => this.#run(event), {
    concurrency: MOST_AT_ONCE,
  });
  readonly #options: SandboxOptions;
  readonly #onFailure: (error: Error) => void;
  readonly #all = new Set<Sandbox>();
  /** With the timer that ends each. */
  readonly #idle = new Map<Sandbox, NodeJS.Timeout>();
  /** The started events, as JSON, and whether each has come again since it began. */
  readonly #isRepeated = new Map<string, boolean>();
  #isStopped = false;

  constructor(options: SandboxOptions, onFailure: (error: Error) => void) {
    this.#options = options;
    this.#onFailure = onFailure;
  }

  /** Has a sandbox load its code now, so that the next event need not wait for that. */
  warm(): void {
    this.#rest(this.#spawn());
  }

  /** An asynchronous invocation. The tick repeats an event until it is dealt with, so repeats are merged into one. */
  start(event: object): void {
    checkPayload(event, QUOTAS.asynchronousEventBytes, EVENT_TOO_LARGE);
    const json = JSON.stringify(event);
    if (this.#isRepeated.has(json)) this.#isRepeated.set(json, true);
    else void this.#runWhileRepeated(event, json);
  }

  /** Work that is cut short has published nothing, and the tick starts a round again. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([...this.#all].map((sandbox) => sandbox.stop()));
  }

  async #runWhileRepeated(event: object, json: string): Promise<void> {
    do {
      this.#isRepeated.set(json, false);
      await this.invoke(event).catch(this.#onFailure);
    } while (this.#isRepeated.get(json));
    this.#isRepeated.delete(json);
  }

  async #run(event: unknown): Promise<unknown> {
    if (this.#isStopped) throw new Error("the service is stopping");
    const sandbox = [...this.#idle.keys()].findLast(({ isAlive }) => isAlive) ?? this.#spawn();
    this.#wake(sandbox);
    try {
      return await sandbox.invoke(event);
    } finally {
      if (sandbox.isAlive) this.#rest(sandbox);
    }
  }

  #spawn(): Sandbox {
    const sandbox = new Sandbox(this.#options);
    this.#all.add(sandbox);
    void sandbox.ended.then(() => {
      this.#wake(sandbox);
      this.#all.delete(sandbox);
    });
    return sandbox;
  }

  #rest(sandbox: Sandbox): void {
    this.#idle.set(sandbox, setTimeout(() => void sandbox.stop(), IDLE_MILLISECONDS).unref());
  }

  #wake(sandbox: Sandbox): void {
    clearTimeout(this.#idle.get(sandbox));
    this.#idle.delete(sandbox);
  }
}
