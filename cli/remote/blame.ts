import type { ServiceError } from "../../client/index.ts";
import { InputError } from "../../lib/support/input-error.ts";

/** Throws the service's refusal under the flag at fault, or else as the readers would, to gain the file's name and row. */
export function blameFlagOrFile(error: ServiceError, flags: Readonly<Record<string, unknown>>): never {
  const faults = error.problem?.errors ?? [];
  if (faults.length === 0) throw error;
  for (const { place, message } of faults) {
    const name = place.replace(/^schedule\./, "");
    if (flags[name] !== undefined) throw new Error(`--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}: ${message}`);
  }
  const withFlags = (message: string): string => message.replace(/(?<= )(?:decimal|encoding|sheet)=/g, "--$&");
  throw new InputError(faults.map(({ place, message }) => ({ place, message: withFlags(message) })));
}
