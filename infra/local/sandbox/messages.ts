// What the server and a sandbox say to each other.
import type { FunctionName } from "../../settings.ts";
import type { Notice, Platform, Resources } from "../services.ts";

export type SandboxedFunction = Extract<FunctionName, "api" | "clearing" | "upload">;

/** An error loses its name on the way between two processes, so it travels as its fields. */
export type Outcome = { readonly value: unknown } | { readonly error: Pick<Error, "name" | "message" | "stack"> };

export type ToSandbox =
  | { readonly kind: "setup"; readonly name: SandboxedFunction; readonly resources: Resources }
  | { readonly kind: "event"; readonly event: unknown }
  | { readonly kind: "reply"; readonly id: number; readonly outcome: Outcome };

export type FromSandbox =
  | Notice
  | { readonly kind: "call"; readonly id: number; readonly method: keyof Platform; readonly parameters: unknown[] }
  | { readonly kind: "answer"; readonly outcome: Outcome };

export function packOutcome(work: Promise<unknown>): Promise<Outcome> {
  return work.then(
    (value) => ({ value }),
    ({ name, message, stack }: Error) => ({ error: { name, message, stack } }),
  );
}

export function unpackOutcome(outcome: Outcome): unknown {
  if ("value" in outcome) return outcome.value;
  const { name, message, stack } = outcome.error;
  throw Object.assign(new Error(message), { name, stack });
}
