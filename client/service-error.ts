import type { Problem } from "../lib/api/common.ts";
import { type DetailedFault, listFaults } from "../lib/support/input-error.ts";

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
  const message = listFaults(problem.errors ?? []) || problem.detail;
  return new ServiceError(message, { status: problem.status, problem });
}

/** A refusal's faults. A service of an earlier release sends no path, so that of a report's row is read from its place. */
export function readFaults({ problem }: ServiceError): DetailedFault[] {
  return (problem?.errors ?? []).map((fault) => {
    const [, row, field] = (fault.path === undefined && /^reports\[(\d+)\]\.(\w+)$/.exec(fault.place)) || [];
    return row === undefined ? fault : { ...fault, path: ["reports", Number(row), field] };
  });
}
