import { type Fault, InputError } from "../support/input-error.ts";

export type Restater = (fault: Fault) => Fault;

/** The same error with each fault put in other words. */
export function restated(error: InputError, restate: Restater): InputError {
  // The last fault is repeated where the list was cut short, so that the new error says so too.
  const cutShort = error.message.endsWith("\nand more") ? error.faults.slice(-1) : [];
  return new InputError([...error.faults, ...cutShort].map(restate));
}

/** Does some work, and restates the faults of any InputError that it throws. */
export async function restating<T>(restate: Restater, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? restated(error, restate) : error;
  }
}
