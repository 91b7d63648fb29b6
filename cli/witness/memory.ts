// What a witness remembers of one market: the last round that it accepted. Each step is a numbered file that only one
// process can create, so two witnesses with one memory cannot sign two histories, and a crash leaves no lock behind.
import { randomUUID } from "node:crypto";
import { link, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { errorCode, makeFolder, syncFolder, writeWhole } from "../../infra/local/files.ts";
import { readJson } from "../../lib/files/read-json.ts";
import { checkManifest } from "../../lib/signed/check-signatures.ts";
import { sha256 } from "../../lib/signed/hash.ts";
import { signedManifestSchema } from "../../lib/signed/manifest.ts";
import { publicKeySchema } from "../../lib/signed/statement.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { withFile } from "../input.ts";

const STEP_FILE = /^(\d+)\.json$/;

const positionSchema = z.strictObject({
  format: z.literal(1),
  /** The house's keys so far, oldest first. Only the last may sign new rounds. */
  houseKeys: z.array(publicKeySchema).min(1),
  /** With this witness's countersignature, unless the round's rows had been removed. */
  signed: signedManifestSchema,
});

export type Position = z.output<typeof positionSchema>;

export class Memory {
  readonly folder: string;
  position: Position | undefined;
  #step = 0;

  private constructor(folder: string) {
    this.folder = folder;
  }

  /** It goes by the market's id and not by the URL, so a house cannot begin afresh by moving. */
  static async open(root: string, market: string): Promise<Memory> {
    const memory = new Memory(join(root, sha256(market).slice(0, 32)));
    await makeFolder(memory.folder).catch((error) => {
      refuse(root, `cannot hold the witness's memory (${errorCode(error)}); choose another folder with --memory`);
    });
    memory.#step = Math.max(0, ...(await memory.#listSteps()));
    if (memory.#step > 0) memory.position = await withFile(memory.#fileAt(memory.#step), parsePosition);
    return memory;
  }

  /** Returns once the position is on disk. Only then may its countersignature leave this machine. */
  async advance(position: Position): Promise<void> {
    const step = this.#step + 1;
    const draft = join(this.folder, `draft-${randomUUID()}`);
    await writeWhole(draft, `${JSON.stringify(position)}\n`, this.folder);
    try {
      await link(draft, this.#fileAt(step));
    } catch (error) {
      throw errorCode(error) === "EEXIST" ? this.#sharedError() : error;
    } finally {
      await rm(draft);
    }
    await syncFolder(this.folder);
    const steps = await this.#listSteps();
    // Another process may be further on, and have deleted this step's file, which is why the name was free.
    if (steps.some((other) => other > step)) throw this.#sharedError();
    for (const old of steps.filter((other) => other < step)) await rm(this.#fileAt(old), { force: true });
    this.#step = step;
    this.position = position;
  }

  /** Saves the signed manifests that show a second history, and returns the file's name. */
  async keepEvidence(evidence: object): Promise<string> {
    const text = `${JSON.stringify(evidence, undefined, 2)}\n`;
    const file = join(this.folder, `conflict-${sha256(text).slice(0, 16)}.json`);
    await writeWhole(file, text, this.folder);
    return file;
  }

  async #listSteps(): Promise<number[]> {
    const names = await readdir(this.folder);
    return names.filter((name) => STEP_FILE.test(name)).map((name) => Number.parseInt(name, 10));
  }

  #fileAt(step: number): string {
    return join(this.folder, `${step}.json`);
  }

  #sharedError(): Error {
    return new Error(`another witness is using the memory in ${this.folder}; run one at a time`);
  }
}

/** A damaged memory is never taken for an empty one, with which the witness would sign any history. */
function parsePosition(bytes: Uint8Array): Position {
  try {
    const position = parseWith(positionSchema, readJson(bytes));
    checkManifest(position.signed);
    return position;
  } catch (error) {
    const cause = (error as Error).message.split("\n")[0];
    return refuse("", `the witness's memory is damaged, so nothing is signed; restore it from a copy (${cause})`);
  }
}
