import type { ServiceError } from "../../client/index.ts";
import { readFaults } from "../../client/service-error.ts";
import { InputError } from "../../lib/support/input-error.ts";
import { word } from "../../lib/support/phrase.ts";
import { asFlag, spellFlag } from "../flags.ts";

/** Rethrows the service's refusal under the flag at fault, or else as an InputError, which gains the file's name and row. */
export function blameFlagOrFile(error: ServiceError, flags: Readonly<Record<string, unknown>>): never {
  const faults = readFaults(error);
  if (faults.length === 0) throw new Error(word(error.problem?.parts ?? error.message, asFlag));
  for (const { place, path = [place], message } of faults) {
    const [name] = path[0] === "schedule" && path.length > 1 ? path.slice(1) : path;
    if (flags[name] !== undefined && path.at(-1) === name) throw new Error(`${spellFlag(`${name}`)}: ${message}`);
  }
  throw new InputError(faults);
}
