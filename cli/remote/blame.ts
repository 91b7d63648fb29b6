import type { ServiceError } from "../../client/index.ts";
import { InputError } from "../../lib/support/input-error.ts";

const QUERY_OPTION =
  /(?<=[ (])(decimal|encoding|sheet|column|positive|matrix|transit|dateOrder|timeZone|onUnitChange)=(?:true\b)?/g;

function spellFlag(name: string): string {
  return `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** The service names an option as its query has it. */
function spellAsFlags(message: string): string {
  return message.replace(
    QUERY_OPTION,
    (_, name) => spellFlag(name) + (name === "transit" ? "" : name === "column" ? " " : "="),
  );
}

/** Throws the service's refusal under the flag at fault, or else as the readers would, to gain the file's name and row. */
export function blameFlagOrFile(error: ServiceError, flags: Readonly<Record<string, unknown>>): never {
  const faults = error.problem?.errors ?? [];
  if (faults.length === 0) throw new Error(spellAsFlags(error.message));
  for (const { place, message } of faults) {
    const name = place.replace(/^schedule\./, "");
    if (flags[name] !== undefined) throw new Error(`${spellFlag(name)}: ${message}`);
  }
  throw new InputError(faults.map(({ place, message }) => ({ place, message: spellAsFlags(message) })));
}
