// The local queue is in memory, and a crash empties it. So a message counts as sent only once ingest has stored it,
// and no report is acknowledged before it is on disk.
import type { Queue } from "../../lib/service/ports.ts";
import { FUNCTIONS } from "../settings.ts";
import { awsError } from "./role.ts";

const HOLD_SECONDS = FUNCTIONS.ingest.timeoutSeconds;

export class HeldQueue implements Queue {
  readonly #queue: Queue;
  /** By the message's id, which is new for each send. */
  readonly #releases = new Map<string, () => void>();

  constructor(queue: Queue) {
    this.#queue = queue;
  }

  async send(message: Parameters<Queue["send"]>[0]): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const stored = new Promise<void>((resolve, reject) => {
      this.#releases.set(message.id, resolve);
      const giveUp = (): void => reject(awsError("TimeoutError", `ingest stored nothing in ${HOLD_SECONDS} seconds`));
      timer = setTimeout(giveUp, HOLD_SECONDS * 1000).unref();
    });
    try {
      await Promise.all([stored, this.#queue.send(message)]);
    } finally {
      clearTimeout(timer);
      this.#releases.delete(message.id);
    }
  }

  stored(id: string): void {
    this.#releases.get(id)?.();
  }
}
