import type { Problem } from "../lib/api/common.ts";

/** A call that did not succeed. The message says why, one fault a line. */
export class ServiceError extends Error {
  override readonly name = "ServiceError";
  /** The HTTP status of a refusal. */
  readonly status: number | undefined;
  /** The service's own account of a refusal. */
  readonly problem: Problem | undefined;

  constructor(message: string, details: { status?: number; problem?: Problem; cause?: unknown } = {}) {
    super(message, { cause: details.cause });
    this.status = details.status;
    this.problem = details.problem;
  }
}

export function toServiceError(problem: Problem): ServiceError {
  const faults = problem.errors?.map(({ place, message }) => (place === "" ? message : `${place}: ${message}`)) ?? [];
  return new ServiceError(faults.length > 0 ? faults.join("\n") : problem.detail, { status: problem.status, problem });
}
