import type { ReportBody } from "../lib/api/reports.ts";
import { limits } from "../lib/limits.ts";
import { listFaults, relocate } from "../lib/support/input-error.ts";
import { readFaults, ServiceError, toServiceError } from "./service-error.ts";

/** A link's capacity or, where nodes are the agents, a supply or a demand. */
export type ReportRow = ReportBody["reports"][number];

interface ReportPart {
  /** The index of its first row. */
  readonly start: number;
  readonly rows: readonly ReportRow[];
}

/** Cuts rows into parts that each fit in one request. The same rows always give the same parts. */
export function splitRows(rows: readonly ReportRow[]): ReportPart[] {
  const encoder = new TextEncoder();
  const starts = [0];
  let bytes = 0;
  rows.forEach((row, index) => {
    // A body reaches the Lambda as a string inside JSON, so it is measured with its quotes escaped.
    const size = encoder.encode(JSON.stringify(JSON.stringify(row))).length;
    bytes += size;
    if (bytes <= limits.partBytes && index - starts[starts.length - 1] < limits.rowsInReport) return;
    starts.push(index);
    bytes = size;
  });
  return starts.map((start, part) => ({ start, rows: rows.slice(start, starts[part + 1]) }));
}

/** The service counts a part's rows from 0. This counts them as the caller does. */
export function renumberFaults(start: number, error: unknown): unknown {
  if (!(error instanceof ServiceError) || error.problem?.errors === undefined) return error;
  const shift = relocate(([list, row, ...rest]) =>
    typeof row === "number" ? [list, start + row, ...rest] : undefined,
  );
  const errors = readFaults(error).map(shift);
  return toServiceError({ ...error.problem, detail: listFaults(errors), errors });
}

/** A page that is served over plain HTTP has no `crypto.randomUUID`. */
export function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}
