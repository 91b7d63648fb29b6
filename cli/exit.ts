import { CommanderError } from "commander";
import { Rejection } from "../lib/proof/rejection.ts";
import { InputError, listFaults } from "../lib/support/input-error.ts";
import { printable } from "../lib/support/text.ts";
import { asFlag } from "./flags.ts";

export const CHECK_SAID_NO = 1;
const BAD_INPUT = 2;

/** Says on standard error why a command ended, never with a stack trace, and gives its exit status. */
export function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof Rejection) {
    process.stderr.write(`edgefair: the checker says no (${error.condition}): ${printable(error.message)}\n`);
    return CHECK_SAID_NO;
  }
  const plain = error instanceof Error ? error.message : String(error);
  const message = error instanceof InputError ? listFaults(error.details, asFlag) : plain;
  for (const line of message.split("\n")) process.stderr.write(`edgefair: ${printable(line)}\n`);
  return BAD_INPUT;
}
