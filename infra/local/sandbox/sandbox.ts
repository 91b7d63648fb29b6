// Lambda's execution environment. It is a process and not a thread, because a thread that runs out of memory in one
// large allocation takes its whole process with it.
import { type ChildProcess, fork } from "node:child_process";
import { FUNCTIONS } from "../../settings.ts";
import { timedOut } from "../lambda.ts";
import { awsError } from "../quotas.ts";
import type { Notify, Platform, Resources } from "../services.ts";
import {
  type FromSandbox,
  type Outcome,
  packOutcome,
  type SandboxedFunction,
  type ToSandbox,
  unpackOutcome,
} from "./messages.ts";

const SEMI_SPACE_MEGABYTES = 32;
const STDERR_KEPT = 4000;

export interface SandboxOptions {
  /** The built sandbox/main.ts. */
  readonly file: URL;
  readonly name: SandboxedFunction;
  readonly heapMegabytes: number;
  readonly resources: Resources;
  readonly platform: Platform;
  readonly notify: Notify;
}

export class Sandbox {
  /** Resolves when the process has ended, with why. */
  readonly ended: Promise<Error>;
  readonly #options: SandboxOptions;
  readonly #child: ChildProcess;
  #onAnswer: (outcome: Outcome) => void = () => {};

  constructor(options: SandboxOptions) {
    const { file, name, heapMegabytes, resources } = options;
    this.#options = options;
    this.#child = fork(file, {
      execArgv: [`--max-old-space-size=${heapMegabytes}`, `--max-semi-space-size=${SEMI_SPACE_MEGABYTES}`],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    this.#child.on("message", (message: FromSandbox) => void this.#receive(message));
    this.ended = watchForEnd(this.#child, name);
    void this.ended.then((error) => this.#onAnswer({ error }));
    this.#send({ kind: "setup", name, resources });
  }

  get isAlive(): boolean {
    return this.#child.connected && !this.#child.killed;
  }

  /** At the function's deadline the process is killed. */
  async invoke(event: unknown): Promise<unknown> {
    const { name } = this.#options;
    const answered = new Promise<Outcome>((resolve) => {
      this.#onAnswer = resolve;
    });
    const deadline = setTimeout(() => {
      void this.stop();
      this.#onAnswer({ error: timedOut(name) });
    }, FUNCTIONS[name].timeoutSeconds * 1000);
    this.#send({ kind: "event", event });
    const outcome = await answered;
    clearTimeout(deadline);
    return unpackOutcome(outcome);
  }

  async stop(): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.ended;
  }

  /** A message fails only if the process has ended, which `ended` tells. */
  #send(message: ToSandbox): void {
    this.#child.send(message, () => {});
  }

  async #receive(message: FromSandbox): Promise<void> {
    const { platform, notify } = this.#options;
    if (message.kind === "answer") this.#onAnswer(message.outcome);
    else if (message.kind !== "call") notify(message);
    else {
      const method = platform[message.method] as (...parameters: unknown[]) => Promise<unknown>;
      this.#send({ kind: "reply", id: message.id, outcome: await packOutcome(method(...message.parameters)) });
    }
  }
}

function watchForEnd(child: ChildProcess, name: string): Promise<Error> {
  let stderr = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(0, STDERR_KEPT);
  });
  return new Promise((resolve) => {
    child.on("error", resolve).on("close", (status, signal) => {
      const cause = stderr.includes("out of memory") ? "ran out of memory" : `ended with ${signal ?? status}`;
      resolve(Object.assign(awsError("Runtime.ExitError", `${name} ${cause}`), { stack: stderr }));
    });
  });
}
