import { appendFileSync, renameSync, statSync } from "node:fs";
import { OWNER_ONLY } from "./files.ts";
import type { LogEntry } from "./services.ts";

const MOST_BYTES = 16 * 2 ** 20;
const FLUSH_MILLISECONDS = 100;

/** A log of JSON lines. A full file is renamed to FILE.1, replacing the previous one. */
export class LogFile {
  readonly #file: string;
  #pending = "";

  constructor(file: string) {
    this.#file = file;
  }

  write({ by, level, message, fields }: LogEntry): void {
    if (this.#pending === "") setTimeout(() => this.flush(), FLUSH_MILLISECONDS).unref();
    const line = { time: new Date().toISOString(), level, function: by, message, ...fields };
    this.#pending += `${JSON.stringify(line, (_, value) => (value instanceof Error ? value.stack : value))}\n`;
  }

  flush(): void {
    const lines = this.#pending;
    this.#pending = "";
    if (lines === "") return;
    try {
      appendFileSync(this.#file, lines, { mode: OWNER_ONLY.file });
      if (statSync(this.#file).size > MOST_BYTES) renameSync(this.#file, `${this.#file}.1`);
    } catch {
      // A log that cannot be written is no reason to stop a round.
    }
  }
}
